package compliance

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/constraint"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// levelState holds the level that a service is at, and what may switch it to another.
type levelState struct {
	// agreement is the latest version of the service's terms, and termsID is the ledger's ID for it.
	agreement *config.Agreement
	termsID   int64
	schedule  calendar.Schedule
	// operatorLevel is the level that an operator has switched to, or "".
	operatorLevel string
	triggers      []*trigger
	inForce       config.Level
	// lastChange is the latest change of level.
	lastChange record.LevelChange
}

// trigger is the constraints of one level. It changes state only once they have all held, or one has failed, for
// the level's hold time.
type trigger struct {
	// level is an index into the agreement's levels.
	level       int
	constraints []constraint.Condition
	active      bool
	// agreedAt is the last time at which the constraints agreed with active. It is zero before the first update.
	agreedAt time.Time
}

func newLevelState(a *config.Agreement, termsID int64, last record.LevelChange) levelState {
	state := levelState{agreement: a, termsID: termsID, schedule: a.Schedule(), lastChange: last}
	if last.Cause == record.ByOperator {
		state.operatorLevel = last.Level
	}
	for i, level := range a.Levels {
		if len(level.Constraints) == 0 {
			continue
		}
		t := &trigger{level: i, active: last.Cause == record.ByConstraint && last.Level == level.Name}
		for _, text := range level.Constraints {
			compiled, _ := constraint.Compile(text) // config.Load has checked it
			t.constraints = append(t.constraints, compiled)
		}
		state.triggers = append(state.triggers, t)
	}
	return state
}

// revise moves to another version of the terms. An operator's switch stays, and so does the trigger of each level that
// both versions have.
func (state *levelState) revise(a *config.Agreement, termsID int64) {
	revised := newLevelState(a, termsID, state.lastChange)
	revised.operatorLevel = state.operatorLevel
	for _, t := range revised.triggers {
		for _, old := range state.triggers {
			if state.agreement.Levels[old.level].Name == a.Levels[t.level].Name {
				t.active = old.active
				t.agreedAt = old.agreedAt
			}
		}
	}
	*state = revised
}

// Level returns the level in force, as of the last call to UpdateLevel.
func (s *Service) Level() config.Level { return s.levels.inForce }

// LastChange returns the change that put that level in force.
func (s *Service) LastChange() record.LevelChange { return s.levels.lastChange }

// SetOperatorLevel switches the service to a level at the next UpdateLevel. An empty name releases the switch.
func (s *Service) SetOperatorLevel(name string) { s.levels.operatorLevel = name }

// UpdateLevel decides which level is in force. It reports whether the level, its cause or the version of the terms
// differs from that of LastChange, which it then replaces.
func (s *Service) UpdateLevel(now time.Time) (changed bool) {
	switched, cause := s.chooseLevel(now)
	level, running := s.levels.agreement.LevelAt(now, switched)
	s.levels.inForce = level
	if !running {
		cause = record.ByTerm
		s.levels.operatorLevel = ""
	}
	last := &s.levels.lastChange
	if last.Terms == s.levels.termsID && last.Level == level.Name && last.Cause == cause {
		return false
	}
	*last = record.LevelChange{
		Terms:     s.levels.termsID,
		ServiceID: s.levels.agreement.ServiceID,
		At:        now,
		Level:     level.Name,
		Cause:     cause,
	}
	return true
}

// chooseLevel returns the level that the service should be switched to, or "" to follow the calendar. An operator's
// switch comes first, and then the last level whose trigger is active.
func (s *Service) chooseLevel(now time.Time) (level string, cause record.Cause) {
	state := &s.levels
	s.updateTriggers(now)
	if state.operatorLevel != "" {
		i := s.levels.agreement.Index(state.operatorLevel)
		if i != calendar.NoLevel && state.schedule.Allows(calendar.At(now), i) {
			return state.operatorLevel, record.ByOperator
		}
		state.operatorLevel = ""
	}
	for _, t := range slices.Backward(state.triggers) {
		if t.active && state.schedule.Allows(calendar.At(now), t.level) {
			return s.levels.agreement.Levels[t.level].Name, record.ByConstraint
		}
	}
	return "", record.ByCalendar
}

// updateTriggers tests each level's constraints against the recent measurements. Triggers keep their state while
// the samples are out of date.
func (s *Service) updateTriggers(now time.Time) {
	if len(s.levels.triggers) == 0 {
		return
	}
	measured := s.measurements()
	for _, t := range s.levels.triggers {
		holds := !slices.ContainsFunc(t.constraints, func(c constraint.Condition) bool { return !c.Holds(measured) })
		if holds == t.active || t.agreedAt.IsZero() {
			t.agreedAt = now
		}
		if !s.IsCurrent(now) {
			t.agreedAt = now
		} else if now.Sub(t.agreedAt) >= time.Duration(s.levels.agreement.Levels[t.level].Hold) {
			t.active = holds
			t.agreedAt = now
		}
	}
}

func (s *Service) measurements() constraint.Measurements {
	usage := s.recent.sum
	return constraint.Measurements{
		Bandwidth:    s.PerSecond(usage.Sent),
		Throughput:   s.PerSecond(usage.Offered),
		Connections:  float64(s.load.inProgress),
		ServiceTime:  usage.MeanServiceTime(),
		ResponseTime: usage.MeanResponse(),
		ErrorRate:    float64(usage.Failed+usage.Refused) / float64(max(usage.Offered, 1)),
		Availability: s.Availability(),
	}
}

// SwitchableLevels lists the levels that an operator may switch to. Those are the levels that the validator has
// counted against the farm for this time.
func (s *Service) SwitchableLevels(now time.Time) []string {
	names := []string{}
	for i, level := range s.levels.agreement.Levels {
		if s.levels.lastChange.Cause != record.ByTerm && s.levels.schedule.Allows(calendar.At(now), i) {
			names = append(names, level.Name)
		}
	}
	return names
}
