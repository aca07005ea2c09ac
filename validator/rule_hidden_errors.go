package validator

import "example.com/esla/model/clause"

var hiddenErrors = &rule{
	name:     "hidden-errors",
	severity: Warning,
	check:    checkErrorsVisible,
	finds:    "Uptime that is measured by error rate or by bad minutes, for a web site whose TLS is passed through.",
}

func checkErrorsVisible(a *audit) {
	if a.Layout == nil || a.Layout.Faulty {
		return
	}
	for contract, service := range a.Services() {
		uptime := service.Uptime
		if uptime == nil || uptime.Measure == clause.ByTime || !a.live(contract) {
			continue
		}
		if service.TLS && a.Certificate(contract, service) == nil {
			finding := a.report(
				uptime.At,
				"uptime is measured by %s, but TLS that is passed through hides the site's requests and errors",
				measureNames[uptime.Measure],
			)
			finding.Fix = "give the site a certificate in the layout, or measure its uptime by time"
		}
	}
}

// measureNames has the words that follow "measured by".
var measureNames = map[clause.Measure]string{
	clause.ByTime:       "time",
	clause.ByErrorRate:  "error rate",
	clause.ByBadMinutes: "bad minutes",
}
