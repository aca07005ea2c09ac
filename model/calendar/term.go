package calendar

import "time"

// Term is the time that a contract runs: from the first instant of Start to
// the last of End, in Zone. A zero date leaves that side open.
type Term struct {
	Start Date `json:"start,omitzero"`
	End   Date `json:"end,omitzero"`
	Zone  Zone `json:"zone"`
}

// Span gives the term as Unix times, from inclusive and until exclusive. An
// open side is Forever away.
func (t Term) Span() (from, until int64) {
	from, until = -Forever, Forever
	if !t.Start.IsZero() {
		from = t.Zone.crossings(t.Start.midnight())[0]
	}
	if !t.End.IsZero() {
		until = t.Zone.crossings(t.End.midnight() + secondsPerDay)[0]
	}
	return from, until
}

// Covers reports whether the term is running at an instant.
func (t Term) Covers(at time.Time) bool {
	from, until := t.Span()
	return from <= at.Unix() && at.Unix() < until
}

// Ended reports whether the term is over at an instant.
func (t Term) Ended(at time.Time) bool {
	_, until := t.Span()
	return until <= at.Unix()
}
