package validator

import (
	"slices"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

var longMaintenance = &rule{
	name:     "long-maintenance",
	severity: Warning,
	check:    checkMaintenanceLength,
	finds:    "Maintenance windows that together take more than a fifth of a billing month.",
}

func checkMaintenanceLength(a *audit) {
	for contract, service := range a.servicesAndGrades() {
		if len(service.Maintenance) == 0 || !a.live(contract) {
			continue
		}
		windows := service.MaintenanceWindows()
		for _, month := range a.monthsToCheck(contract, windows) {
			open := timeOpen(windows, month)
			length := month.End.Sub(month.Start)
			if 5*open <= length {
				continue
			}
			finding := a.report(service.Maintenance[0].At,
				"maintenance suspends the service's promises for %s of the %s from %s to %s, which is %.0f%%",
				quantity.FormatDuration(open), quantity.FormatDuration(length), month.First, month.Last,
				100*open.Seconds()/length.Seconds())
			finding.Fix = "shorten the windows, or name fewer days"
			if slices.ContainsFunc(windows, func(w calendar.Window) bool { return w.To < w.From }) {
				finding.Fix += "; a window whose end is before its start runs into the next day"
			}
			break
		}
	}
}

// monthsToCheck returns the first billing month that is still to run, and each later month that has a dated window.
func (a *audit) monthsToCheck(contract *model.Contract, windows []calendar.Window) []calendar.Month {
	cycle := contract.BillingCycle()
	start, _ := contract.Term.Span()
	from := time.Unix(max(start, a.from.Unix()), 0)
	months := []calendar.Month{cycle.MonthOf(from)}
	for _, w := range windows {
		if w.StartDate.IsZero() {
			continue
		}
		opens := w.StartDate.At(w.From, w.Zone)
		if month := cycle.MonthOf(opens); opens.After(from) && !slices.Contains(months, month) {
			months = append(months, month)
		}
	}
	return months
}

// timeOpen returns the time within a month for which any of the windows is open.
func timeOpen(windows []calendar.Window, month calendar.Month) time.Duration {
	schedule := calendar.Schedule{{Trigger: calendar.ByWindow, Windows: windows}}
	var open time.Duration
	for from, until := range schedule.Stretches(month.Start, month.End) {
		if schedule.Scheduled(calendar.At(from)) != calendar.NoLevel {
			open += until.Sub(from)
		}
	}
	return open
}
