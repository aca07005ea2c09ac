package validator

import "example.com/esla/model"

var badRate = &rule{
	name:     "bad-rate",
	severity: Error,
	check:    checkRates,
	finds:    "A price for a unit of nothing, in the farm's rate card or in a contract's own rates.",
}

func checkRates(a *audit) {
	if a.Farm != nil {
		checkRateUnits(a, a.Farm.Rates)
	}
	for _, contract := range a.Contracts {
		checkRateUnits(a, contract.Price.Rates)
	}
}

func checkRateUnits(a *audit, card *model.RateCard) {
	if card == nil {
		return
	}
	units := []model.Stated[int64]{asInt64(card.Bandwidth.Per), asInt64(card.Throughput.Per), asInt64(card.Storage.Per)}
	for _, per := range units {
		if per.Given() && per.Value == 0 {
			finding := a.report(per.At, "this price is for a unit of 0")
			finding.Fix = "write the amount that the price buys"
		}
	}
}
