package validator

import (
	"maps"
	"slices"

	"example.com/esla/internal/spelling"
	"example.com/esla/model"
)

var dispatcherLoss = &rule{
	name: "dispatcher-loss", severity: Warning, check: checkDispatcherLoss,
	finds: "A dispatcher that would be overloaded by its larger part of shared contracts if one other dispatcher were lost.",
}

func checkDispatcherLoss(a *audit) {
	for dispatcher, contracts := range a.limitedDispatchers() {
		name, limit := dispatcher.Address.Value, int64(dispatcher.Bandwidth.Value)
		partners := a.partners(name, contracts)
		if partners == nil {
			continue
		}
		// A loss at most doubles a part, and an overload is already an error.
		if whole, ok := a.measure(a.dispatcherTally(contracts, ""), limit); !ok || whole.Peak > limit || whole.Peak <= limit/2 {
			continue
		}
		var worst Capacity
		var culprits []string
		for _, alike := range partners {
			if c, ok := a.measure(a.dispatcherTally(contracts, alike[0]), limit); ok && c.Peak > max(limit, worst.Peak) {
				worst, culprits = c, alike
			}
		}
		if culprits != nil {
			excess := worst.Format(worst.Peak - limit)
			finding := a.report(dispatcher.Bandwidth.At, "if dispatcher %s were lost, guarantees would exceed dispatcher %s's %s by %s",
				spelling.Join(culprits, "or"), name, worst.Format(limit), excess)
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
