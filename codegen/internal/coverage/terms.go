package coverage

import (
	"slices"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/model/clause"
)

// A table has to name the clauses in this file. A table that was written without them in mind may end in "*: states",
// which would not be true of them.

// meteredClauses lists the clauses that are settled from a month's measurements.
var meteredClauses = unlessNamed(inexpressible,
	newProperty("monthly-uptime", "is promised an uptime for each billing month",
		func(s subject) bool { return s.MonthlyUptime != nil }),
	newProperty("shortest-outage", "has a monthly uptime that ignores short outages",
		func(s subject) bool { return s.MonthlyUptime != nil && s.MonthlyUptime.ShortestOutage > 0 }),
	newProperty("uptime-credits", "is credited for a month that misses its uptime",
		func(s subject) bool { return s.MonthlyUptime != nil && s.MonthlyUptime.Credit != "" }),
	newProperty("maintenance", "has maintenance windows",
		func(s subject) bool { return len(s.Maintenance) > 0 }),
	newProperty("transfer-allowance", "has or shares an allowance of bytes",
		anyAllowance(func(a view.Allowance) bool { return a.Of != clause.Requests })),
	newProperty("request-allowance", "has or shares an allowance of requests",
		anyAllowance(func(a view.Allowance) bool { return a.Of == clause.Requests })),
	newProperty("committed-rate", "has percentile billing",
		func(s subject) bool { return s.CommittedRate != nil }),
	newProperty("lower-maximum", "gets a lower maximum once an allowance is used",
		anyAllowance(func(a view.Allowance) bool { return a.ThenBandwidth != nil || a.ThenThroughput != nil })),
)

// paperClauses lists the clauses that ask nothing of a proxy or a monitor. They are ignored and not inexpressible, so
// that writing a price into a contract does not make a strict run fail.
var paperClauses = slices.Concat(
	unlessNamed(&row{verdict: Ignores, note: "esla statement applies it."},
		newProperty("monthly-price", "is in a contract with a negotiated monthly price",
			func(s subject) bool { return s.contract.Price.Monthly != nil }),
		newProperty("signed-rates", "is in a contract with rates of its own",
			func(s subject) bool { return s.contract.Price.Rates != nil }),
		newProperty("setup-fee", "is in a contract with a setup fee of its own",
			func(s subject) bool { return s.contract.Price.SetupFee != nil }),
		newProperty("discount", "is in a contract with a discount",
			func(s subject) bool { return s.contract.Price.Discount > 0 }),
		newProperty("tax", "is in a contract with tax",
			func(s subject) bool { return s.contract.Price.Tax > 0 }),
		newProperty("yearly-rise", "is in a contract whose price rises each year",
			func(s subject) bool { return s.contract.Price.YearlyRise > 0 }),
		newProperty("billing-month", "is in a contract whose billing months are not calendar months",
			func(s subject) bool { return s.contract.BillingDay > 1 }),
	),
	unlessNamed(&row{verdict: Ignores, note: "The contract counts as having no last day, until notice is given."},
		newProperty("renewal", "is in a contract that renews automatically",
			func(s subject) bool { return s.contract.Renewal != nil }),
	),
	unlessNamed(&row{verdict: Ignores, note: "Free text is only printed, in the agreement."},
		newProperty("free-clauses", "is in a contract with clauses in free text",
			func(s subject) bool { return len(s.contract.Clauses) > 0 }),
	),
)

// unlessNamed returns some clauses, with the verdict that each gets from a table that does not name it.
func unlessNamed(verdict *row, some ...property) []property {
	for i := range some {
		some[i].unnamed = verdict
	}
	return some
}

func anyAllowance(test func(view.Allowance) bool) func(subject) bool {
	return func(s subject) bool { return slices.ContainsFunc(s.Allowances, test) }
}
