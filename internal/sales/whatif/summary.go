package whatif

import (
	"cmp"
	"fmt"

	"example.com/esla/enforcer/simulate"
	"example.com/esla/internal/records/record"
)

// summaryTable has a row for each outcome.
func (r *Report) summaryTable() *table {
	const revenueColumn, payoffColumn = 1, 2
	t := newTable(1, "", "Revenue/s", "Payoff/s", "Least utility",
		"Served/s", "Turned away/s", "Promises kept", "Violations", "Alarms")
	for _, o := range r.Outcomes {
		var served, turnedAway float64
		for _, s := range o.Services {
			served += s.Served.Mean
			turnedAway += s.Refused.Mean + s.Capped.Mean + s.Failed.Mean
		}
		utility := ""
		if o.Utility != nil {
			utility = formatNumber(simulate.Estimate{Mean: *o.Utility, Margin: o.UtilityMargin})
		}
		t.addRow(
			r.Name(o),
			formatNumber(simulate.Estimate{Mean: o.Revenue, Margin: o.RevenueMargin}),
			formatNumber(simulate.Estimate{Mean: o.Payoff, Margin: o.PayoffMargin}),
			utility,
			cmp.Or(formatNumber(simulate.Estimate{Mean: served}), "0"),
			formatNumber(simulate.Estimate{Mean: turnedAway}),
			promisesKept(o),
			formatNumber(simulate.Estimate{Mean: providerViolations(o)}),
			formatNumber(simulate.Estimate{Mean: o.Alarms}),
		)
	}
	// Where some outcome earns money, one that earns none says so.
	for _, column := range []int{revenueColumn, payoffColumn} {
		if t.isEmptyColumn(column) {
			continue
		}
		for _, row := range t.Rows {
			row[column] = cmp.Or(row[column], "0")
		}
	}
	return t.trimmed()
}

// promisesKept says how many promises were kept in every run. Those whose misses have a price of their own are
// left to the money.
func promisesKept(o Outcome) string {
	var kept, promises int
	for _, s := range o.Services {
		for _, p := range s.Promises {
			if p.Priced() {
				continue
			}
			promises++
			if p.Kept == 1 {
				kept++
			}
		}
	}
	if promises == 0 {
		return ""
	}
	return fmt.Sprintf("%d of %d", kept, promises)
}

// providerViolations returns the provider's mean number of violations in a run, of the promises that promisesKept
// counts.
func providerViolations(o Outcome) (count float64) {
	for _, s := range o.Services {
		for _, v := range s.Violations {
			if v.Party == string(record.Provider) && !v.Priced() {
				count += v.Count.Mean
			}
		}
	}
	return count
}
