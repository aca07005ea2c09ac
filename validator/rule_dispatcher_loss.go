package validator

import (
	"maps"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
)

var dispatcherLoss = &rule{
	name: "dispatcher-loss", severity: Warning, check: checkDispatcherLoss,
	finds: "A dispatcher that would be overloaded by its larger part of shared contracts if one other dispatcher were lost.",
}

func checkDispatcherLoss(a *audit) {
	if a.Farm == nil {
		return
	}
	carried := carriedBy(a.Site)
	for _, limit := range dispatcherLimits(a.Site, false) {
		partners := a.partners(limit.Name, carried[limit.Name])
		if partners == nil || !limit.sum.addsUp() {
			continue
		}
		// A loss at most doubles a part, and an overload is already an error.
		if whole := limit.Measure(a.from); whole.Peak > whole.Limit || whole.Peak <= whole.Limit/2 {
			continue
		}
		var worst Capacity
		var culprits []string
		for _, alike := range partners {
			limit.sum = dispatcherTally(a.Site, carried[limit.Name], alike[0])
			if !limit.sum.addsUp() {
				continue
			}
			if c := limit.Measure(a.from); c.Peak > max(c.Limit, worst.Peak) {
				worst = c
				culprits = alike
			}
		}
		if culprits != nil {
			excess := worst.Format(worst.Peak - worst.Limit)
			finding := a.report(limit.stated.At, "if dispatcher %s were lost, guarantees would exceed dispatcher %s's %s by %s",
				spelling.Join(culprits, "or"), limit.Name, worst.Format(worst.Limit), excess)
			finding.Details = worst.explain()
			finding.Fix = "add " + excess + " to this dispatcher, or spread these contracts over more dispatchers"
		}
	}
}

// partners lists the dispatchers that share contracts with the named one, in
// groups that share the same ones, and whose loss therefore has the same effect.
func (a *audit) partners(name string, contracts []*model.Contract) [][]string {
	shared := map[string][]*model.Contract{}
	for _, contract := range contracts {
		for _, other := range a.Dispatchers(contract) {
			if other != name && other != "" {
				shared[other] = append(shared[other], contract)
			}
		}
	}
	var groups [][]string
	for _, other := range slices.Sorted(maps.Keys(shared)) {
		if i := slices.IndexFunc(groups, func(group []string) bool { return slices.Equal(shared[group[0]], shared[other]) }); i >= 0 {
			groups[i] = append(groups[i], other)
		} else {
			groups = append(groups, []string{other})
		}
	}
	return groups
}
