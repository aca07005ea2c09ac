package validator

import "example.com/esla/model"

var badRate = &rule{
	name: "bad-rate", severity: Error, check: checkRates,
	finds: "A price for a unit of nothing.",
}

func checkRates(a *audit) {
	if a.Farm == nil || a.Farm.Rates == nil {
		return
	}
	card := a.Farm.Rates
	for _, per := range []model.Stated[int64]{plain(card.Bandwidth.Per), plain(card.Throughput.Per), plain(card.Storage.Per)} {
		if per.Given() && per.Value == 0 {
			a.report(per.At, "this price is for a unit of 0").Fix = "write the amount that the price buys"
		}
	}
}
