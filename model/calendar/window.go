package calendar

import "time"

// Week is the length of a week on the wall clock, in seconds.
const Week = 7 * secondsPerDay

// Window is a period of wall-clock time that recurs on some days of the week.
// From is inclusive and To exclusive. If To is before From the window runs past
// midnight, and Days, StartDate and EndDate name the day on which it opens.
type Window struct {
	Days      Days  `json:"days"`
	From      Clock `json:"from"`
	To        Clock `json:"to"`
	Zone      Zone  `json:"zone"`
	StartDate Date  `json:"startDate,omitzero"`
	EndDate   Date  `json:"endDate,omitzero"`
}

// Open reports whether the clocks of the window's zone show a time inside it.
// An hour that they skip is never open; an hour that they repeat is open twice.
func (w *Window) Open(at time.Time) bool {
	return w.InSeason(at.Unix()) && w.OpenWeekly(int64(w.Zone.wall(at.Unix())))
}

// length returns the seconds from opening to closing.
func (w *Window) length() int64 {
	if w.To < w.From {
		return (EndOfDay - w.From + w.To).seconds()
	}
	return (w.To - w.From).seconds()
}

// OpenWeekly reports whether the window's days and hours include a wall time, ignoring its dates. The wall time is in
// seconds after 1970-01-01 00:00, and the result repeats every Week.
func (w *Window) OpenWeekly(wall int64) bool {
	sinceFirst := IntoWeek(wall - w.From.seconds())
	return sinceFirst%secondsPerDay < w.length() && w.Days.Has(weekdayOf(sinceFirst/secondsPerDay))
}

// WeeklyEdges appends the wall times within a Week at which OpenWeekly can change.
func (w *Window) WeeklyEdges(edges []int64) []int64 {
	for day := range int64(7) {
		if w.Days.Has(weekdayOf(day)) {
			opens := day*secondsPerDay + w.From.seconds()
			edges = append(edges, opens%Week, (opens+w.length())%Week)
		}
	}
	return edges
}

// nextEdge returns a Unix time after at, before which Open cannot change.
func (w *Window) nextEdge(at int64) int64 {
	offset, next := w.Zone.Offset(at)
	for _, edge := range w.WeeklyEdges(make([]int64, 0, 14)) {
		next = min(next, at+1+IntoWeek(edge-(at+1+offset)))
	}
	return next
}

// InSeason reports whether a Unix time is between the window's StartDate and EndDate.
func (w *Window) InSeason(at int64) bool {
	if w.StartDate.IsZero() && w.EndDate.IsZero() {
		return true
	}
	wall := w.Zone.wall(at)
	return (w.StartDate.IsZero() || wall >= w.firstOpening()) && (w.EndDate.IsZero() || wall < w.lastClosing())
}

// SeasonEdges appends the Unix times at which InSeason changes.
func (w *Window) SeasonEdges(edges []int64) []int64 {
	if !w.StartDate.IsZero() {
		edges = append(edges, w.Zone.crossings(w.firstOpening())...)
	}
	if !w.EndDate.IsZero() {
		edges = append(edges, w.Zone.crossings(w.lastClosing())...)
	}
	return edges
}

func (w *Window) firstOpening() wallTime { return w.StartDate.midnight() + wallTime(w.From.seconds()) }

func (w *Window) lastClosing() wallTime {
	return w.EndDate.midnight() + wallTime(w.From.seconds()+w.length())
}

// IntoWeek returns seconds modulo Week. The result is never negative, even before 1970.
func IntoWeek(seconds int64) int64 { return (seconds%Week + Week) % Week }

// weekdayOf returns the weekday of a day counted from 1970-01-01.
func weekdayOf(day int64) time.Weekday { return (time.Thursday + time.Weekday(day)) % 7 }
