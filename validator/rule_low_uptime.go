package validator

import "example.com/esla/model/quantity"

var lowUptime = &rule{
	name:     "low-uptime",
	severity: Warning,
	check:    checkUptimeTargets,
	finds:    "A promised uptime of less than 50%, which is probably mistyped.",
}

func checkUptimeTargets(a *audit) {
	const lowest = quantity.One / 2
	for uptime := range a.uptimes() {
		target := uptime.Target
		if target >= lowest {
			continue
		}
		finding := a.report(uptime.TargetAt, "an uptime of %s lets the service be down for %.1f days in 30",
			target.Percent(), uptime.AllowedIn30Days().Hours()/24)
		finding.Fix = "write the share of the month for which the service is up, such as 99.9%"
		if meant := 100 * target; lowest <= meant && meant <= quantity.One {
			finding.Fix = "did you mean " + meant.Percent() + "?"
		}
	}
}
