package calendar

import (
	"iter"
	"slices"
	"time"
)

// Trigger is what puts a service level in force.
type Trigger string

// The triggers of a level.
const (
	ByDefault    Trigger = "default"    // whenever nothing else is in force
	ByWindow     Trigger = "window"     // while one of its windows is open
	ByConstraint Trigger = "constraint" // while its constraints hold and its windows, if any, allow
	OnCall       Trigger = "on-call"    // when an operator switches to it
)

// Timing says when one level of a service is in force.
type Timing struct {
	Trigger Trigger  `json:"trigger"`
	Windows []Window `json:"windows,omitempty"`
}

// Schedule is the timing of each level of a service, in the contract's order.
// Its methods name a level by its index, or give NoLevel.
type Schedule []Timing

// NoLevel stands for no level being in force.
const NoLevel = -1

// Moment says which windows are open at some moment.
type Moment func(*Window) bool

// At is the Moment of an instant.
func At(instant time.Time) Moment {
	return func(w *Window) bool { return w.Open(instant) }
}

func (t Timing) anyOpen(open Moment) bool {
	for i := range t.Windows {
		if open(&t.Windows[i]) {
			return true
		}
	}
	return false
}

// Scheduled gives the level that the calendar alone puts in force: the last
// with an open window, or else the default.
func (s Schedule) Scheduled(now Moment) int {
	fallback := NoLevel
	for level, timing := range slices.Backward(s) {
		switch {
		case timing.Trigger == ByWindow && timing.anyOpen(now):
			return level
		case timing.Trigger == ByDefault:
			fallback = level
		}
	}
	return fallback
}

// Allows reports whether a service can be switched to a level: one on call, or one
// with constraints while its windows, if any, are open.
func (s Schedule) Allows(now Moment, level int) bool {
	timing := s[level]
	return timing.Trigger == OnCall || timing.Trigger == ByConstraint && (len(timing.Windows) == 0 || timing.anyOpen(now))
}

// InForce gives the level that a service has been switched to, if there is one and it
// is allowed, or else the scheduled one.
func (s Schedule) InForce(now Moment, switched int) int {
	if switched != NoLevel && s.Allows(now, switched) {
		return switched
	}
	return s.Scheduled(now)
}

// Neediest gives the level with the largest amount among those that could be
// in force: the scheduled one, those on call, and those whose constraints would
// be allowed to hold. A tie goes to the scheduled level.
func (s Schedule) Neediest(now Moment, amounts []int64) int {
	neediest := s.Scheduled(now)
	for level := range s {
		if (neediest == NoLevel || amounts[level] > amounts[neediest]) && s.Allows(now, level) {
			neediest = level
		}
	}
	return neediest
}

// Stretches cuts a period, from inclusive and until exclusive, into parts within
// which no window opens or closes. It yields the start and the end of each.
func (s Schedule) Stretches(from, until time.Time) iter.Seq2[time.Time, time.Time] {
	return func(yield func(time.Time, time.Time) bool) {
		for at := from.Unix(); at < until.Unix(); {
			next := until.Unix()
			for _, timing := range s {
				for i := range timing.Windows {
					next = min(next, timing.Windows[i].nextEdge(at))
				}
			}
			if !yield(time.Unix(at, 0).UTC(), time.Unix(next, 0).UTC()) {
				return
			}
			at = next
		}
	}
}

// AtAllHours has every level count at all hours within its dates. It is how
// storage counts, because data does not go away when a window closes or another
// level takes over.
func (s Schedule) AtAllHours() Schedule {
	kept := make(Schedule, len(s))
	for i, timing := range s {
		kept[i].Trigger = ByConstraint
		for _, window := range timing.Windows {
			window.Days = EveryDay
			window.From = 0
			window.To = EndOfDay
			kept[i].Windows = append(kept[i].Windows, window)
		}
	}
	return kept
}

// NextChange gives the first instant after the given one at which a term starts
// or ends or, within it, another level is scheduled. It gives false if none does.
func (s Schedule) NextChange(term Term, at time.Time) (time.Time, bool) {
	from, until := term.Span()
	if at.Unix() < from {
		return time.Unix(from, 0).UTC(), true
	}
	// Between the dates of windows the weeks repeat, but for the clock changes,
	// which a year and a bit takes in.
	const lookAhead = 60 * Week
	starts := []int64{at.Unix()}
	for _, timing := range s {
		for i := range timing.Windows {
			starts = timing.Windows[i].SeasonEdges(starts)
		}
	}
	slices.Sort(starts)
	now := s.Scheduled(At(at))
	for _, start := range starts {
		if start < at.Unix() {
			continue
		}
		for edge := range s.Stretches(time.Unix(start, 0), time.Unix(min(start+lookAhead, until), 0)) {
			if s.Scheduled(At(edge)) != now {
				return edge, true
			}
		}
	}
	return time.Unix(until, 0).UTC(), until != Forever && until > at.Unix()
}
