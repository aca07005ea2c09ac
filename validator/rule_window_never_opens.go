package validator

import (
	"iter"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
	"example.com/esla/validator/internal/timeline"
)

var windowNeverOpens = &rule{
	name:     "window-never-opens",
	severity: Error,
	check:    checkWindowsOpen,
	finds:    "A window whose days, hours and dates leave no moment within the contract's term.",
}

func checkWindowsOpen(a *audit) {
	for w := range a.windows() {
		switch {
		case everOpen(w.Window, w.contract.Term, a.from, nil):
		case w.From == w.To:
			finding := a.report(w.at, "the window never opens: it runs from %s to %s", w.From, w.To)
			finding.Fix = "for the whole day, leave out From and To"
		default:
			finding := a.report(w.at,
				"the window never opens: its days and hours do not come round within its dates and the contract's term")
			finding.Fix = "widen its days or dates, or delete it"
		}
	}
}

// levelWindow is a window with the level, service and contract that it belongs to.
type levelWindow struct {
	calendar.Window
	at       schema.Position
	contract *model.Contract
	service  *model.Service
	level    int
}

// windows yields every window, except those whose term, schedule or dates have a fault that another rule reports.
func (a *audit) windows() iter.Seq[levelWindow] {
	return func(yield func(levelWindow) bool) {
		for contract, service := range a.servicesAndGrades() {
			if service.ScheduleUnknown || !hasSoundTerm(contract) {
				continue
			}
			for level, timing := range service.Schedule {
				for i, window := range timing.Windows {
					if endsBeforeStart(window.StartDate, window.EndDate) {
						continue
					}
					at := service.Levels[level].WindowsAt[i]
					if !yield(levelWindow{Window: window, at: at, contract: contract, service: service, level: level}) {
						return
					}
				}
			}
		}
	}
}

// everOpen reports whether a window is ever open within a term, at a time when none of the overriding windows is
// open. The past counts too, so a window whose dates have gone by is not a fault.
func everOpen(w calendar.Window, term calendar.Term, now time.Time, overriding []calendar.Window) bool {
	from, until := term.Span()
	season := w.SeasonEdges(nil)
	if !w.EndDate.IsZero() {
		until = min(until, season[len(season)-1])
	}
	if !w.StartDate.IsZero() {
		from = max(from, season[0])
	}
	if from == -calendar.Forever {
		const year = 53 * calendar.Week
		from = min(now.Unix(), until-year)
	}
	// The later level wins and needs nothing, so the peak is 1 only if the window is ever open by itself.
	peak, _ := timeline.Peak([]timeline.Demand{{
		From:    from,
		Until:   until,
		Amounts: []int64{1, 0},
		Schedule: calendar.Schedule{
			{Trigger: calendar.ByWindow, Windows: []calendar.Window{w}},
			{Trigger: calendar.ByWindow, Windows: overriding},
		},
	}}, time.Unix(from, 0))
	return peak > 0
}
