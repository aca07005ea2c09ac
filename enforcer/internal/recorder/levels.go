package recorder

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/constraint"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// levels is where a ward stands among its own.
type levels struct {
	schedule calendar.Schedule
	// ordered is the level that an operator has switched to, or "".
	ordered    string
	conditions []*condition
	// level is the one in force, since a change.
	level  config.Level
	change record.LevelChange
}

// condition is all of one level's constraints.
type condition struct {
	level int
	all   []constraint.Condition
	// holds is what has been so for the hold time, and since is when it last agreed with that.
	holds bool
	since time.Time
}

func (w *ward) resumeLevels(last record.LevelChange) {
	w.schedule = w.Schedule()
	w.change = last
	if last.Cause == record.ByOperator {
		w.ordered = last.Level
	}
	for i, level := range w.Levels {
		c := &condition{level: i, holds: last.Cause == record.ByConstraint && last.Level == level.Name, since: w.steward.now}
		for _, text := range level.Constraints {
			compiled, _ := constraint.Compile(text) // config.Load has checked it
			c.all = append(c.all, compiled)
		}
		if c.all != nil {
			w.conditions = append(w.conditions, c)
		}
	}
	w.followLevels()
}

func (w *ward) measurements() constraint.Measurements {
	u := w.recent.sum
	return constraint.Measurements{
		Bandwidth: w.rate(u.Sent), Throughput: w.rate(u.Offered), Connections: float64(w.inProgress),
		ServiceTime: each(u.Service, u), ResponseTime: each(u.Response, u),
		ErrorRate: float64(u.Failed+u.Refused) / float64(max(u.Offered, 1)), Availability: w.availability(),
	}
}

// wanted gives the level that the service should be switched to, or "". An operator's
// comes first, and then the last whose conditions hold.
func (w *ward) wanted() (level string, cause record.Cause) {
	now := w.steward.now
	if i := w.Index(w.ordered); i == calendar.NoLevel || !w.schedule.Allows(calendar.At(now), i) {
		w.ordered = ""
	}
	level = ""
	cause = record.ByCalendar
	for _, c := range w.conditions {
		measured := w.measurements()
		if holds := !slices.ContainsFunc(c.all, func(one constraint.Condition) bool { return !one.Holds(measured) }); holds == c.holds || !w.current() {
			c.since = now
		} else if now.Sub(c.since) >= time.Duration(w.Levels[c.level].Hold) {
			c.holds = holds
			c.since = now
		}
		if c.holds && w.schedule.Allows(calendar.At(now), c.level) {
			level = w.Levels[c.level].Name
			cause = record.ByConstraint
		}
	}
	if w.ordered != "" {
		return w.ordered, record.ByOperator
	}
	return level, cause
}

// followLevels reports whether the level that it is switched to has changed.
func (w *ward) followLevels() bool {
	now := w.steward.now
	before := w.change
	switched, cause := w.wanted()
	level, running := w.LevelAt(now, switched)
	w.level = level
	if !running {
		cause = record.ByTerm
		w.ordered = ""
	}
	if before.Terms == w.terms && before.Level == level.Name && before.Cause == cause {
		return false
	}
	w.change = record.LevelChange{Terms: w.terms, ServiceID: w.ServiceID, At: now, Level: level.Name, Cause: cause}
	w.steward.batch.Changes = append(w.steward.batch.Changes, w.change)
	if before.Cause != "" && (before.Level != level.Name || (before.Cause == record.ByTerm) == running) {
		w.log.Info("level changed", "from", before.Level, "to", level.Name, "cause", cause)
		w.noteChange(before)
	}
	return before.Switched() != w.change.Switched()
}
