package validator

import (
	"maps"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
)

var dispatcherLoss = &rule{
	name:     "dispatcher-loss",
	severity: Warning,
	check:    checkDispatcherLoss,
	finds: "A dispatcher that would be overloaded by its larger part of shared contracts " +
		"if one other dispatcher were lost.",
}

func checkDispatcherLoss(a *audit) {
	if a.Farm == nil {
		return
	}
	carried := contractsByDispatcher(a.Site)
	for _, limit := range dispatcherLimits(a.Site, false) {
		partners := a.partners(limit.Name, carried[limit.Name])
		if partners == nil || !limit.sum.addsUp() {
			continue
		}
		// Losing a partner at most doubles the load, and an overload without any loss is already an error.
		normal := limit.Measure(a.from)
		if normal.Peak > normal.Limit || normal.Peak <= normal.Limit/2 {
			continue
		}
		var worst Capacity
		var worstGroup []string
		for _, group := range partners {
			limit.sum = dispatcherTally(a.Site, carried[limit.Name], group[0])
			if !limit.sum.addsUp() {
				continue
			}
			if c := limit.Measure(a.from); c.Peak > max(c.Limit, worst.Peak) {
				worst = c
				worstGroup = group
			}
		}
		if worstGroup == nil {
			continue
		}
		excess := worst.Format(worst.Peak - worst.Limit)
		finding := a.report(limit.stated.At,
			"if dispatcher %s were lost, guarantees would exceed dispatcher %s's %s by %s",
			spelling.Join(worstGroup, "or"), limit.Name, worst.Format(worst.Limit), excess)
		finding.Details = worst.levelTable()
		finding.Fix = "add " + excess + " to this dispatcher, or spread these contracts over more dispatchers"
	}
}

// partners returns the dispatchers that share contracts with the named dispatcher. Those that share the same
// contracts are in one group, because losing any of them has the same effect.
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
		sharesTheSame := func(group []string) bool { return slices.Equal(shared[group[0]], shared[other]) }
		if i := slices.IndexFunc(groups, sharesTheSame); i >= 0 {
			groups[i] = append(groups[i], other)
		} else {
			groups = append(groups, []string{other})
		}
	}
	return groups
}
