package render

import (
	"slices"

	"example.com/esla/model"
	"example.com/esla/model/clause"
)

// addDefinitions adds a section with those definitions that the contract's terms rely on, if there are any.
func (a *Agreement) addDefinitions(contract *model.Contract) {
	var guarantees, priorities, bandwidth, sizes, transfer bool
	for i := range contract.Services {
		service := &contract.Services[i]
		priorities = priorities || showsPriority(service)
		countsBytes := func(allowance model.Allowance) bool { return allowance.Of != clause.Requests }
		transfer = transfer || service.CommittedRate != nil ||
			slices.ContainsFunc(contract.AllowancesOf(service), countsBytes)
		for j := range service.Levels {
			level := &service.Levels[j]
			guarantees = guarantees || level.Bandwidth.Given() || level.Throughput.Given()
			bandwidth = bandwidth || level.Bandwidth.Given() || level.MaximumBandwidth.Given() ||
				level.StreamBandwidth.Given()
			sizes = sizes || level.Storage.Given()
		}
	}
	definitions := []string{
		joinNonEmpty(" ",
			onlyIf(guarantees, "A guarantee is available whenever the service asks for it. "+
				"Above its guarantee, and up to any maximum, a service may use what the Provider has spare."),
			onlyIf(priorities, "Spare capacity goes first to the services with the lowest priority number."),
		),
		joinNonEmpty(
			" ",
			onlyIf(
				bandwidth,
				"Bandwidth is the data that the servers send to users or, for a backup, that they receive.",
			),
			onlyIf(bandwidth || transfer, "Data is counted without the headers of network packets."),
			onlyIf(bandwidth || transfer || sizes, "A kilobyte (kB) is 1,000 bytes, and each of a megabyte (MB), "+
				"a gigabyte (GB) and a terabyte (TB) is 1,000 times the one before. A byte is 8 bits."),
		),
		onlyIf(guarantees, "A guarantee is judged by samples. "+
			"A sample scores the share that was delivered of what was asked for, "+
			"counting no more than the guarantee as asked for. A sample in which nothing was asked for scores 100%."),
	}
	definitions = slices.DeleteFunc(definitions, func(text string) bool { return text == "" })
	if len(definitions) == 0 {
		return
	}
	s := a.addSection("What the promises mean")
	for _, definition := range definitions {
		s.addClause(definition)
	}
}

// onlyIf returns a text if it is needed, and otherwise "".
func onlyIf(needed bool, text string) string {
	if !needed {
		return ""
	}
	return text
}
