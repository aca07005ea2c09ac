package calendar

import "time"

// Term is the time that a contract runs: from the first instant of Start to
// the last of End, in Zone. A zero date leaves that side open.
type Term struct {
	Start Date `json:"start,omitzero"`
	End   Date `json:"end,omitzero"`
	Zone  Zone `json:"zone"`
}

// Span returns the term as Unix times, from inclusive and until exclusive. An open start is -Forever, and an open end
// is Forever.
func (t Term) Span() (from, until int64) {
	from = -Forever
	until = Forever
	if !t.Start.IsZero() {
		from = t.Start.Start(t.Zone).Unix()
	}
	if !t.End.IsZero() {
		until = t.End.Add(0, 1).Start(t.Zone).Unix()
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
