package validator

import (
	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/schema"
)

var badUptimeCredit = &rule{
	name:     "bad-uptime-credit",
	severity: Error,
	check:    checkUptimeCredits,
	finds: "Credit tiers that are out of order or repeated, a tier above the promised uptime, " +
		"a deeper tier with a smaller credit, or more than one of tiers, steps and pro rata.",
}

func checkUptimeCredits(a *audit) {
	for uptime := range a.uptimes() {
		checkOneKindOfCredit(a, uptime)
		for i := range uptime.Tiers {
			checkTier(a, uptime, i)
		}
	}
}

func checkOneKindOfCredit(a *audit, uptime *model.MonthlyUptime) {
	var kinds []string
	var last schema.Position
	if len(uptime.Tiers) > 0 {
		kinds = append(kinds, "by tiers")
	}
	if uptime.Steps != nil {
		kinds = append(kinds, "in steps")
		last = uptime.StepsAt
	}
	if uptime.ProRata > 0 {
		kinds = append(kinds, "pro rata")
		last = uptime.ProRataAt
	}
	if len(kinds) > 1 {
		finding := a.report(last, "the same downtime is credited %s", spelling.Join(kinds, "and"))
		finding.Fix = "keep one kind of credit"
	}
}

// checkTier reports the first fault of the tier at an index, against the target and the tier before it.
func checkTier(a *audit, uptime *model.MonthlyUptime, index int) {
	tier := uptime.Tiers[index]
	at := uptime.TiersAt[index]
	below := tier.Below.Percent()
	if tier.Below > uptime.Target {
		finding := a.report(at, "the tier below %s gives a credit for months that keep the promised %s",
			below, uptime.Target.Percent())
		finding.Fix = "lower the tier to " + uptime.Target.Percent() + " or less, or promise " + below
		return
	}
	if index == 0 {
		return
	}
	previous := uptime.Tiers[index-1]
	there := citeLine(uptime.TiersAt[index-1])
	switch {
	case tier.Below == previous.Below:
		finding := a.report(at, "there is already a tier below %s%s", below, there)
		finding.Fix = "give this tier a lower uptime, or delete it"
	case tier.Below > previous.Below:
		finding := a.report(at, "the tiers are out of order: below %s comes after below %s%s",
			below, previous.Below.Percent(), there)
		finding.Fix = "list the tiers from the highest uptime to the lowest"
	case tier.Credit < previous.Credit:
		finding := a.report(at, "a worse month earns less: the credit is %s below %s, but %s below %s%s",
			tier.Credit.Percent(), below, previous.Credit.Percent(), previous.Below.Percent(), there)
		finding.Fix = "raise this credit to at least " + previous.Credit.Percent() +
			": only the deepest tier applies, so credits do not add up"
	}
}
