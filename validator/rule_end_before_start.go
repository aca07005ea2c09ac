package validator

import (
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
)

var endBeforeStart = &rule{
	name:     "end-before-start",
	severity: Error,
	check:    checkDateOrder,
	finds:    "A contract or a window whose last day is before its first.",
}

func checkDateOrder(a *audit) {
	check := func(at schema.Position, noun string, start, end calendar.Date) {
		if endsBeforeStart(start, end) {
			finding := a.report(at, "the %s ends on %s, before it starts on %s", noun, end, start)
			finding.Fix = "correct one of the dates"
		}
	}
	for _, contract := range a.Contracts {
		stated := contract.FirstTerm()
		noun := "contract"
		if contract.Renewal != nil {
			noun = "first term"
		}
		check(contract.EndAt, noun, stated.Start, stated.End)
	}
	for _, service := range a.servicesAndGrades() {
		for level, timing := range service.Schedule {
			for i, window := range timing.Windows {
				check(service.Levels[level].WindowsAt[i], "window", window.StartDate, window.EndDate)
			}
		}
	}
}

// hasSoundTerm reports whether a contract's dates can be relied on. If not, another rule reports them.
func hasSoundTerm(contract *model.Contract) bool {
	stated := contract.FirstTerm()
	return !contract.TermUnknown && !endsBeforeStart(stated.Start, stated.End)
}

// endsBeforeStart reports whether both dates are given, and are in the wrong order.
func endsBeforeStart(start, end calendar.Date) bool {
	return !start.IsZero() && !end.IsZero() && end.Before(start)
}
