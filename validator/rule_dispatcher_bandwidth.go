package validator

import (
	"cmp"
	"slices"

	"example.com/esla/model"
)

var dispatcherBandwidth = &rule{
	name: "dispatcher-bandwidth", severity: Error,
	check: checkLimits(func(site *model.Site) []*Limit { return dispatcherLimits(site, false) }),
	finds: "An instant at which the guarantees on a dispatcher add up to more than its `NdBandwidth`. A contract on several counts evenly for each.",
}

// dispatcherLimits lists the dispatchers that state their bandwidth or, if asked, all.
func dispatcherLimits(site *model.Site, all bool) (limits []*Limit) {
	carried := carriedBy(site)
	for _, d := range site.Farm.Dispatchers {
		if !d.Address.Given() || !d.Bandwidth.Given() && !all {
			continue
		}
		sum := dispatcherTally(site, carried[d.Address.Value], "")
		limit := newLimit(site, "dispatcher", d.Address.Value, plain(cmp.Or(d.Bandwidth, site.Farm.Bandwidth)), sum)
		limit.Stated, limits = d.Bandwidth.Given(), append(limits, limit)
	}
	return limits
}

// carriedBy has the contracts of each dispatcher, by its address.
func carriedBy(site *model.Site) map[string][]*model.Contract {
	carried := map[string][]*model.Contract{}
	for _, contract := range site.Contracts {
		for _, address := range site.Dispatchers(contract) {
			carried[address] = append(carried[address], contract)
		}
	}
	return carried
}

// dispatcherTally adds up one dispatcher's part of its contracts, when the named
// other dispatcher, if any, is lost.
func dispatcherTally(site *model.Site, contracts []*model.Contract, lost string) *tally {
	const divisibleUpToTwelve = 27720
	sum := newTally(Bandwidth)
	if slices.ContainsFunc(contracts, func(c *model.Contract) bool { return len(site.Dispatchers(c)) > 1 }) {
		sum.grain = divisibleUpToTwelve
	}
	for _, contract := range contracts {
		carriers := site.Dispatchers(contract)
		ways := int64(len(carriers))
		if lost != "" && slices.Contains(carriers, lost) {
			ways--
		}
		for i := range contract.Services {
			sum.add(contract, &contract.Services[i], 1, ways)
		}
	}
	return sum
}
