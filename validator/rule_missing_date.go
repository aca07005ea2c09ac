package validator

var missingDate = &rule{
	name:     "missing-date",
	severity: Error,
	check:    checkDatesGiven,
	finds: "An automatic renewal with no last day to renew after; " +
		"or a yearly rise, or billing months from the start day, with no first day to count from.",
}

func checkDatesGiven(a *audit) {
	for _, contract := range a.Contracts {
		if contract.TermUnknown {
			continue
		}
		if renewal := contract.Renewal; renewal != nil && renewal.FirstEnd.IsZero() {
			finding := a.report(
				renewal.At,
				"the contract renews for %s after its last day, but has no last day",
				renewal.For,
			)
			finding.Fix = "give the last day of the first term, or delete the renewal"
		}
		if !contract.Term.Start.IsZero() {
			continue
		}
		if price := &contract.Price; price.YearlyRise > 0 {
			finding := a.report(price.YearlyRiseAt,
				"the price rises by %s on each anniversary of the first day, but the contract has no first day",
				price.YearlyRise.Percent())
			finding.Fix = "give the first day, or delete the rise"
		}
		if fromStart := contract.MonthsFromStart; fromStart.Value {
			finding := a.report(
				fromStart.At,
				"billing months run from the start day, but the contract has no first day",
			)
			finding.Fix = "give the first day, or bill by calendar month"
		}
	}
}
