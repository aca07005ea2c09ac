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
// Its methods name a level by its index, or return NoLevel.
type Schedule []Timing

// NoLevel stands for no level being in force.
const NoLevel = -1

// Moment reports whether a window is open at some point in time.
type Moment func(*Window) bool

// At returns the Moment of an instant.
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

// Scheduled returns the level that the calendar alone puts in force: the last level with an open window, or else the
// default level.
func (s Schedule) Scheduled(now Moment) int {
	defaultLevel := NoLevel
	for level, timing := range slices.Backward(s) {
		switch {
		case timing.Trigger == ByWindow && timing.anyOpen(now):
			return level
		case timing.Trigger == ByDefault:
			defaultLevel = level
		}
	}
	return defaultLevel
}

// Allows reports whether a service can be switched to a level. A level on call is always allowed. A level with
// constraints is allowed while one of its windows is open, or always if it has none.
func (s Schedule) Allows(now Moment, level int) bool {
	timing := s[level]
	if timing.Trigger == ByConstraint {
		return len(timing.Windows) == 0 || timing.anyOpen(now)
	}
	return timing.Trigger == OnCall
}

// InForce returns the level that a service has been switched to, if that level is allowed. Otherwise, or if switched is
// NoLevel, it returns the scheduled level.
func (s Schedule) InForce(now Moment, switched int) int {
	if switched != NoLevel && s.Allows(now, switched) {
		return switched
	}
	return s.Scheduled(now)
}

// Neediest returns the level with the largest amount among those that could be in force: the scheduled level, and every
// level that the service could be switched to. A tie goes to the scheduled level.
func (s Schedule) Neediest(now Moment, amounts []int64) int {
	largest := s.Scheduled(now)
	for level := range s {
		if (largest == NoLevel || amounts[level] > amounts[largest]) && s.Allows(now, level) {
			largest = level
		}
	}
	return largest
}

// Stretches splits a period, from inclusive and until exclusive, into intervals within which no window opens or closes.
// It yields the start and the end of each interval.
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

// AtAllHours returns a schedule in which every level could be in force at all hours within its dates. Storage is
// counted that way, because data does not go away when a window closes or another level takes over.
func (s Schedule) AtAllHours() Schedule {
	widened := make(Schedule, len(s))
	for i, timing := range s {
		widened[i].Trigger = ByConstraint
		for _, window := range timing.Windows {
			window.Days = EveryDay
			window.From = 0
			window.To = EndOfDay
			widened[i].Windows = append(widened[i].Windows, window)
		}
	}
	return widened
}

// NextChange returns the first instant after at when the term starts or ends or, within the term, another level is
// scheduled. It returns false if there is no such instant.
func (s Schedule) NextChange(term Term, at time.Time) (time.Time, bool) {
	from, until := term.Span()
	if at.Unix() < from {
		return time.Unix(from, 0).UTC(), true
	}
	// Between the windows' start and end dates every week is the same, except for daylight saving changes. A little
	// over a year covers those.
	const lookAhead = 60 * Week
	starts := []int64{at.Unix()}
	for _, timing := range s {
		for i := range timing.Windows {
			starts = timing.Windows[i].SeasonEdges(starts)
		}
	}
	slices.Sort(starts)
	current := s.Scheduled(At(at))
	for _, start := range starts {
		if start < at.Unix() {
			continue
		}
		for edge := range s.Stretches(time.Unix(start, 0), time.Unix(min(start+lookAhead, until), 0)) {
			if s.Scheduled(At(edge)) != current {
				return edge, true
			}
		}
	}
	return time.Unix(until, 0).UTC(), until != Forever && until > at.Unix()
}
