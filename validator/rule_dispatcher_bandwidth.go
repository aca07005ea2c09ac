package validator

import (
	"cmp"
	"slices"

	"example.com/esla/model"
)

var dispatcherBandwidth = &rule{
	name:     "dispatcher-bandwidth",
	severity: Error,
	check:    checkLimits(func(site *model.Site) []*Limit { return dispatcherLimits(site, false) }),
	finds: "An instant at which the guarantees on a dispatcher add up to more than its `NdBandwidth`. " +
		"A contract on several counts evenly for each.",
}

// dispatcherLimits returns the limits of the dispatchers that state their bandwidth. If all is set, it includes the
// other dispatchers too, with the farm's bandwidth as their limit.
func dispatcherLimits(site *model.Site, all bool) (limits []*Limit) {
	carried := contractsByDispatcher(site)
	for _, d := range site.Farm.Dispatchers {
		if !d.Address.Given() || !d.Bandwidth.Given() && !all {
			continue
		}
		sum := dispatcherTally(site, carried[d.Address.Value], "")
		limit := newLimit(site, "dispatcher", d.Address.Value, asInt64(cmp.Or(d.Bandwidth, site.Farm.Bandwidth)), sum)
		limit.Stated = d.Bandwidth.Given()
		limits = append(limits, limit)
	}
	return limits
}

// contractsByDispatcher returns the contracts of each dispatcher, keyed by the dispatcher's address.
func contractsByDispatcher(site *model.Site) map[string][]*model.Contract {
	carried := map[string][]*model.Contract{}
	for _, contract := range site.Contracts {
		for _, address := range site.Dispatchers(contract) {
			carried[address] = append(carried[address], contract)
		}
	}
	return carried
}

// dispatcherTally adds up one dispatcher's share of its contracts. If lost is not empty, the shares are those after
// that other dispatcher has failed.
func dispatcherTally(site *model.Site, contracts []*model.Contract, lost string) *tally {
	const divisibleUpToTwelve = 27720 // the least common multiple of 1 to 12
	sum := newTally(Bandwidth)
	if slices.ContainsFunc(contracts, func(c *model.Contract) bool { return len(site.Dispatchers(c)) > 1 }) {
		sum.resolution = divisibleUpToTwelve
	}
	for _, contract := range contracts {
		dispatchers := site.Dispatchers(contract)
		shares := int64(len(dispatchers))
		if lost != "" && slices.Contains(dispatchers, lost) {
			shares--
		}
		for i := range contract.Services {
			sum.add(contract, &contract.Services[i], 1, shares)
		}
	}
	return sum
}
