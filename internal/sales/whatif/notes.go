package whatif

import (
	"fmt"
	"slices"
	"sort"

	"example.com/esla/enforcer/simulate"
	"example.com/esla/model"
)

// notesOn says where a workload does less than its author is likely to think.
func notesOn(sites []*model.Site, w simulate.Workload) (notes []string) {
	note := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	end := w.WarmUp + w.Duration
	for _, load := range w.Loads {
		steps := slices.Concat(load.Arrivals, load.Users, load.Sessions)
		if i := slices.IndexFunc(steps, func(s simulate.Step) bool { return s.For == 0 }); i >= 0 && i < len(steps)-1 {
			note("step %d of the load of %s has no For, so those after it never come", i+1, load.Service)
		}
		if used := sort.Search(len(load.Log), func(i int) bool { return load.Log[i].At > end }); used < len(load.Log) {
			note("a run ends after %d of the %d requests in the log of %s, which is replayed from its earliest", used, len(load.Log), load.Service)
		}
	}
	for _, contract := range sites[0].Contracts {
		name := contract.Name.Value
		loaded := slices.ContainsFunc(w.Loads, func(load simulate.Load) bool { return load.Service.Contract == name })
		drafted := !slices.ContainsFunc(sites[len(sites)-1].Contracts, func(c *model.Contract) bool { return c.File == contract.File })
		if start, _ := contract.Term.Span(); (loaded || drafted) && start >= w.Start.Add(end).Unix() {
			note("%s starts only on %s: simulate that day with --at", name, contract.Term.Start)
		} else if drafted && !loaded {
			note("the workload has no load for %s", name)
		}
	}
	return notes
}
