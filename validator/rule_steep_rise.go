package validator

import "example.com/esla/model/quantity"

var steepRise = &rule{
	name:     "steep-rise",
	severity: Warning,
	check:    checkYearlyRise,
	finds:    "A yearly rise of 25% or more, which may be a percentage without its sign: 0.5 means 50%.",
}

func checkYearlyRise(a *audit) {
	const steep = quantity.One / 4
	for _, contract := range a.Contracts {
		rise := contract.Price.YearlyRise
		if rise < steep {
			continue
		}
		finding := a.report(contract.Price.YearlyRiseAt, "the price rises by %s every year", rise.Percent())
		finding.Fix = "if you meant " + (rise / 100).Percent() + ", write it with the per cent sign"
	}
}
