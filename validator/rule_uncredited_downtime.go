package validator

import (
	"slices"

	"example.com/esla/model/clause"
)

var uncreditedDowntime = &rule{
	name:     "uncredited-downtime",
	severity: Warning,
	check:    checkFirstTier,
	finds:    "A gap between the promised uptime and the first tier, in which a broken promise earns no credit.",
}

func checkFirstTier(a *audit) {
	for uptime := range a.uptimes() {
		if len(uptime.Tiers) == 0 {
			continue
		}
		first := uptime.Tiers[0]
		outOfOrder := slices.ContainsFunc(uptime.Tiers, func(t clause.Tier) bool { return t.Below > first.Below })
		if first.Below >= uptime.Target || outOfOrder {
			continue
		}
		target := uptime.Target.Percent()
		finding := a.report(
			uptime.TiersAt[0],
			"a month between %s and the promised %s breaks the promise, and earns no credit",
			first.Below.Percent(),
			target,
		)
		finding.Fix = "start the first tier at " + target + ", or promise " + first.Below.Percent()
	}
}
