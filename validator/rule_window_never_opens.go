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
	name: "window-never-opens", severity: Error, check: checkWindowsOpen,
	finds: "A window whose days, hours and dates leave no moment within the contract's term.",
}

func checkWindowsOpen(a *audit) {
	for w := range a.windows() {
		switch {
		case w.shows(a.from, nil):
		case w.From == w.To:
			a.report(w.at, "the window never opens: it runs from %s to %s", w.From, w.To).Fix = "for the whole day, leave out From and To"
		default:
			a.report(w.at, "the window never opens: its days and hours do not come round within its dates and the contract's term").
				Fix = "widen its days or dates, or delete it"
		}
	}
}

// placedWindow is a window with what surrounds it.
type placedWindow struct {
	calendar.Window
	at       schema.Position
	contract *model.Contract
	service  *model.Service
	level    int
}

// windows yields the windows that no other fault puts in doubt.
func (a *audit) windows() iter.Seq[placedWindow] {
	return func(yield func(placedWindow) bool) {
		for contract, service := range a.servicesAndGrades() {
			if service.ScheduleUnknown || contract.TermUnknown || backwards(contract.Term.Start, contract.Term.End) {
				continue
			}
			for level, timing := range service.Schedule {
				for i, window := range timing.Windows {
					placed := placedWindow{window, service.Levels[level].WindowsAt[i], contract, service, level}
					if !backwards(window.StartDate, window.EndDate) && !yield(placed) {
						return
					}
				}
			}
		}
	}
}

// shows reports whether the window is ever open, within the term, while none of
// the rivals is. The past counts: a window that has had its day is no fault.
func (w placedWindow) shows(now time.Time, rivals []calendar.Window) bool {
	from, until := w.contract.Term.Span()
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
	peak, _ := timeline.Peak([]timeline.Demand{{
		From: from, Until: until, Amounts: []int64{1, 0},
		Schedule: calendar.Schedule{
			{Trigger: calendar.ByWindow, Windows: []calendar.Window{w.Window}},
			{Trigger: calendar.ByWindow, Windows: rivals},
		},
	}}, time.Unix(from, 0))
	return peak > 0
}
