package validator

import (
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

var badMaintenance = &rule{
	name:     "bad-maintenance",
	severity: Error,
	check:    checkMaintenance,
	finds:    "A maintenance window that never opens, or that has both days of the week and a date.",
}

func checkMaintenance(a *audit) {
	for contract, service := range a.servicesAndGrades() {
		for _, window := range service.Maintenance {
			checkMaintenanceWindow(a, contract, window)
		}
	}
}

func checkMaintenanceWindow(a *audit, contract *model.Contract, w model.Maintenance) {
	dated := !w.StartDate.IsZero()
	switch {
	case dated && w.DaysStated:
		finding := a.report(w.At, "the maintenance window has both the days %s and the date %s", w.Days, w.StartDate)
		finding.Fix = "keep the days for a weekly window, or the date for a single one"
	case w.From == w.To || w.From == calendar.EndOfDay && w.To == 0:
		finding := a.report(w.At, "the maintenance window never opens: it runs from %s to %s", w.From, w.To)
		finding.Fix = "correct the hours; a whole day is from 00:00 to 24:00"
	case dated && !everOpen(w.Window, calendar.Term{}, a.from, nil):
		finding := a.report(w.At, "the maintenance window never opens: on %s, the clocks in %s skip from %s to %s",
			w.StartDate, w.Zone, w.From, w.To)
		finding.Fix = "choose other hours, or another day"
	case !dated && hasSoundTerm(contract) && !everOpen(w.Window, contract.Term, a.from, nil):
		finding := a.report(
			w.At,
			"the maintenance window never opens: %s from %s to %s is not within the term, %s to %s",
			w.Days,
			w.From,
			w.To,
			contract.Term.Start,
			contract.Term.End,
		)
		finding.Fix = "choose other days, or delete the window"
	}
}
