package statement

import (
	"maps"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/billing/metered"
	"example.com/esla/internal/records/record"
)

// addPromises adds one service's violations, and a Promise for each objective that was scored or violated.
func (a *Account) addPromises(versions []*version, p period) {
	promises := map[config.Objective]*Promise{}
	promiseFor := func(objective config.Objective) *Promise {
		if promises[objective] == nil {
			promises[objective] = &Promise{Service: versions[0].Service, Objective: objective}
		}
		return promises[objective]
	}
	totals := map[config.Objective]record.Score{}
	for _, v := range versions {
		for objective, score := range v.scores {
			if _, priced := v.Requests.Price(objective); priced || score.Events <= 0 {
				continue
			}
			total := totals[objective].Plus(score, 1)
			totals[objective] = total
			promise := promiseFor(objective)
			promise.Target = v.Promise(objective).Target
			promise.Achieved = float64(total.Good) / float64(total.Events)
		}
		for _, violation := range v.violations {
			promiseFor(violation.Objective).addViolation(violation, p)
			if violation.Party != record.Nobody {
				a.Violations = append(a.Violations, violation)
				a.noteMaintenance(violation, v)
			}
		}
	}
	for _, objective := range slices.SortedFunc(maps.Keys(promises), config.Objective.Compare) {
		a.Promises = append(a.Promises, *promises[objective])
	}
}

// noteMaintenance records how much of a violation was in maintenance, by the terms of the version that lists it.
func (a *Account) noteMaintenance(violation record.Violation, v *version) {
	if len(v.Billing.Maintenance) == 0 {
		return
	}
	whole := record.Interval{Start: violation.Start.Unix(), End: violation.End.Unix()}
	a.maintained[violation.ID] = metered.Open(v.Billing.Maintenance, whole).Seconds()
}

// addViolation counts a violation against its party, if it started in the period.
// A limit that is not a mean has no scores, so its Achieved comes from its worst violation.
func (p *Promise) addViolation(violation record.Violation, billed period) {
	p.Target = violation.Target
	switch {
	case violation.Kind == config.Outage:
		p.Achieved = max(p.Achieved, float64(billed.partOf(violation).Seconds()))
	case violation.IsLimit() && !violation.IsMean():
		p.Achieved = max(p.Achieved, violation.Worst)
	}
	if violation.Party == record.Nobody || !billed.hasStartOf(violation) {
		return
	}
	if violation.Party == record.Provider {
		p.Provider++
	} else {
		p.Customer++
	}
}
