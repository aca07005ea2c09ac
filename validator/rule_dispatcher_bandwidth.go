package validator

import (
	"iter"
	"slices"

	"example.com/esla/model"
)

var dispatcherBandwidth = &rule{
	name: "dispatcher-bandwidth", severity: Error, check: checkDispatcherBandwidth,
	finds: "An instant at which the guarantees on a dispatcher add up to more than its `NdBandwidth`. A contract on several counts evenly for each.",
}

func checkDispatcherBandwidth(a *audit) {
	for dispatcher, contracts := range a.limitedDispatchers() {
		a.checkLimit(a.dispatcherTally(contracts, ""), "dispatcher", dispatcher.Address.Value, plain(dispatcher.Bandwidth))
	}
}

// limitedDispatchers yields each dispatcher that states its bandwidth, with the
// contracts that it carries.
func (a *audit) limitedDispatchers() iter.Seq2[model.Dispatcher, []*model.Contract] {
	return func(yield func(model.Dispatcher, []*model.Contract) bool) {
		if a.Farm == nil {
			return
		}
		carried := map[string][]*model.Contract{}
		for _, contract := range a.Contracts {
			for _, address := range a.Dispatchers(contract) {
				carried[address] = append(carried[address], contract)
			}
		}
		for _, d := range a.Farm.Dispatchers {
			if d.Address.Given() && d.Bandwidth.Given() && !yield(d, carried[d.Address.Value]) {
				return
			}
		}
	}
}

// dispatcherTally adds up one dispatcher's part of its contracts, when the named
// other dispatcher, if any, is lost.
func (a *audit) dispatcherTally(contracts []*model.Contract, lost string) *tally {
	const divisibleUpToTwelve = 27720
	sum := newTally(Bandwidth)
	if slices.ContainsFunc(contracts, func(c *model.Contract) bool { return len(a.Dispatchers(c)) > 1 }) {
		sum.grain = divisibleUpToTwelve
	}
	for _, contract := range contracts {
		carriers := a.Dispatchers(contract)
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
