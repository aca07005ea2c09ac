package schema_test

import (
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
)

// contractWithTerm returns a valid contract, with an element added where it belongs.
func contractWithTerm(element string) string {
	const service = `<HTTPService Name="web">{at 127.0.0.1 80}<Event Value="Initial"><ResourceList/></Event>`
	contract := testkit.Expand("{contract Shop 2027-01-01 2027-12-31}" + service + "</HTTPService>{end}")
	end := "</HTTPService>"
	if strings.HasPrefix(element, "<Renewal") {
		end = "</Duration>"
	}
	return strings.Replace(contract, end, element+end, 1)
}

func uptimeWith(attribute string) string { return `<MonthlyUptime Target="99.9%" ` + attribute + `/>` }

func stepsWith(attributes string) string {
	return `<MonthlyUptime Target="99.9%"><Steps Credit="5%" ` + attributes + `/></MonthlyUptime>`
}

func TestABadValueOfAMonthlyTermHasItsCauseAndAFix(t *testing.T) {
	const (
		periodFix   = "; write it like 1 year, 3 months, 6 weeks or 30 days"
		intervalFix = " is not whole minutes that divide an hour; write it like 5 min"
	)
	for element, want := range map[string]string{
		`<Renewal For="12" Notice="1 month"/>`:        `For: "12" is not a period` + periodFix,
		`<Renewal For="1.5 years" Notice="1 month"/>`: `For: "1.5 years" is not a period` + periodFix,
		`<Renewal For="1 year" Notice="48 h"/>`:       `Notice: "48 h" is not a period` + periodFix,
		`<Renewal For="1 year" Notice="-1 month"/>`:   `Notice: "-1 month" is not a period` + periodFix,
		`<Renewal For="0 months" Notice="1 month"/>`: `For: "0 months" is no time at all; ` +
			`write a term of at least a day, like 1 year`,

		uptimeWith(`ShortestOutage="1500 ms"`): `ShortestOutage: "1500 ms" is not whole seconds; write it like 5 min`,
		stepsWith(`Length="1 h" After="0.5"`):  `After: "0.5" is not whole seconds; write it like 5 min`,
		stepsWith(`Length="0 min"`):            `Length: "0 min" is not whole seconds above 0; write it like 30 min`,
		uptimeWith(`ErrorInterval="7 min"`):    `ErrorInterval: "7 min"` + intervalFix,
		uptimeWith(`ErrorInterval="90 s"`):     `ErrorInterval: "90 s"` + intervalFix,
		uptimeWith(`ErrorInterval="2 h"`):      `ErrorInterval: "2 h"` + intervalFix,
		uptimeWith(`ErrorInterval="0"`):        `ErrorInterval: "0"` + intervalFix,
		uptimeWith(`Measure="errors"`):         `Measure: "errors" is not one of time, error-rate or bad-minutes`,
		`<MonthlyUptime Target="99.9"/>`:       `Target: "99.9" is more than the whole; write it like 0.95 or 99.9%`,

		`<TransferAllowance Included="1 TB" Per="0 GB"/>`: `Per: "0 GB" is nothing at all; ` +
			`write more than 0, like 100 GB`,
		`<TransferAllowance Included="1 TB"><TransferBand Next="0" Price="1"/></TransferAllowance>`: `Next: "0" ` +
			`is nothing at all; write more than 0, like 100 GB`,
		`<CommittedRate Bandwidth="1 Gbit/s" Price="1" Per="0 Mbit/s"/>`: `Per: "0 Mbit/s" is nothing at all; ` +
			`write more than 0, like 10 Mbit/s`,
		`<RequestAllowance Included="5" Per="0"/>`: `Per: "0" is not a number of requests above 0; ` +
			`write it like 1000000`,
		`<RequestAllowance Included="2 million"/>`: `Included: "2 million" is not a number of requests; ` +
			`write it like 2000000`,
		`<RequestAllowance Included="1,000"/>`: `Included: "1,000" could be 1000 or 1; write the one you mean`,
	} {
		faults := schema.Read("", []byte(contractWithTerm(element)), nil).Faults
		if len(faults) != 1 || faults[0].Rule != schema.RuleValue {
			t.Errorf("%s has the faults %v, want one bad value", element, faults)
			continue
		}
		if got := strings.TrimSuffix(faults[0].Message+"; "+faults[0].Fix, "; "); got != want {
			t.Errorf("%s gives\n%s\nwant\n%s", element, got, want)
		}
	}
}

func TestTheValuesAtTheEdgeOfAMonthlyTermAreAccepted(t *testing.T) {
	for _, element := range []string{
		`<Renewal For="1 day" Notice="0 days"/>`,
		`<Renewal For="2 Years" Notice="6 weeks"/>`,
		uptimeWith(`ErrorInterval="1 min" ShortestOutage="0"`),
		uptimeWith(`ErrorInterval="1 h" ShortestOutage="1.5 min"`),
		stepsWith(`Length="1 s" After="0 min"`),
		`<TransferAllowance Included="0" Per="1 B"/>`,
		`<RequestAllowance Included="0" Per="1"/>`,
		`<RequestAllowance Included="2,000,000"/>`,
	} {
		if faults := schema.Read("", []byte(contractWithTerm(element)), nil).Faults; faults != nil {
			t.Errorf("%s has the faults %v", element, faults)
		}
	}
}
