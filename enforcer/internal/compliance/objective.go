package compliance

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/internal/records/record"
)

// objectiveState holds the running interval of one objective.
type objectiveState struct {
	objective config.Objective
	promise   config.Promise
	// promised is false if the terms do not have the objective. A dispatcher with older files may still score it.
	promised bool
	// all has every event. unexcused leaves out those that came while the customer exceeded the agreed load.
	all, unexcused window[record.Score]
	// expected is the number of events in a whole interval, for an objective that is sampled at fixed times. Events
	// that are still to come, or were not measured, count as good.
	expected float64
	// pending is the score that waits for the next evaluation.
	pending record.Score
}

// setTerms sets the objective's target and the length of its running interval.
func (o *objectiveState) setTerms(a *config.Agreement) {
	o.promise = a.Promise(o.objective)
	o.promised = slices.Contains(a.Requests.Objectives(), o.objective)
	o.all.length = max(o.promise.Window, time.Second)
	o.unexcused.length = o.all.length
	o.expected = 0
	if o.promise.Every > 0 {
		o.expected = monitor.Million * float64(len(a.Dispatchers)) * float64(o.promise.Window/o.promise.Every)
	}
}

// Value returns what a score amounts to, in the objective's own unit: a mean, or the share of good events.
func Value(o config.Objective, score record.Score) float64 { return value(o, score, 0) }

func value(o config.Objective, score record.Score, expected float64) float64 {
	if score.Events == 0 {
		return 1
	}
	if o.IsMean() {
		return float64(score.Good) / float64(score.Events)
	}
	return 1 - float64(score.Events-score.Good)/max(float64(score.Events), expected)
}

// Misses reports whether a value, in the objective's own unit, falls short of a target.
func Misses(o config.Objective, value, target float64) bool {
	const rounding = 1e-9
	if o.IsLimit() {
		return value > target+rounding
	}
	return value < target-rounding
}

// judge returns the value of a score, and whether it misses the target. A score with no events misses nothing.
func (o *objectiveState) judge(score record.Score, expected float64) (achieved float64, missed bool) {
	achieved = value(o.objective, score, expected)
	return achieved, score.Events != 0 && Misses(o.objective, achieved, o.promise.Target)
}

// findObjective returns an objective's place in s.objectives, or the place where it belongs.
func (s *Service) findObjective(o config.Objective) (index int, found bool) {
	return slices.BinarySearchFunc(s.objectives, o, func(state *objectiveState, o config.Objective) int {
		return state.objective.Compare(o)
	})
}

// objective returns an objective's state, which it makes on first use.
func (s *Service) objective(o config.Objective) *objectiveState {
	i, found := s.findObjective(o)
	if found {
		return s.objectives[i]
	}
	state := &objectiveState{objective: o}
	state.setTerms(s.agreement)
	s.objectives = slices.Insert(s.objectives, i, state)
	return state
}

// evaluateObjective adds the latest score to an objective's running interval, and opens, extends or closes its
// violation. The violation is the provider's if the unexcused events alone miss the target.
func (s *Service) evaluateObjective(state *objectiveState, score record.Score) {
	excused := state.promise.Excusable && s.isExcused()
	if !state.promised || s.isThrottled() && (excused || s.isCausedByThrottle(state)) {
		score = record.Score{}
	}
	state.all.add(s.evaluatedUntil, score)
	if excused {
		state.unexcused.add(s.evaluatedUntil, record.Score{})
	} else {
		state.unexcused.add(s.evaluatedUntil, score)
	}

	party := record.Provider
	achieved, missed := state.judge(state.unexcused.sum, state.expected)
	if !missed {
		party = record.Customer
		achieved, missed = state.judge(state.all.sum, state.expected)
	}
	// A violation starts only on a bad score, never just because good events have left the running interval.
	_, latestMissed := state.judge(score, 0)
	open := s.open[state.objective]
	continues := open != nil && open.Party == party && !s.suspended[state.objective]
	if party == record.Customer && s.isThrottled() && !continues {
		missed = false
	}
	if missed && (latestMissed || continues) {
		s.recordViolation(state.objective, party, state.promise.Target, achieved)
	} else if !s.mayResume(state) {
		s.closeViolation(state.objective)
	}
}

// RestoreScore adds a score from the ledger to an objective's running interval. The score was counted under the
// given version of the terms. Scores must come oldest first.
func (s *Service) RestoreScore(under *config.Agreement, at time.Time, o config.Objective, score record.Score) {
	if !s.isEvaluated(o) {
		return
	}
	if factor := eventFactor(o, under, s.agreement); factor != 1 {
		score = scale(score, factor)
	}
	state := s.objective(o)
	state.all.add(at, score)
	// The ledger does not say which events were excused, only whose violation they led to.
	if open := s.open[o]; open == nil || open.Party != record.Customer {
		state.unexcused.add(at, score)
	}
}

// Availability returns the lower score of the bandwidth and throughput guarantees of the level in force, each over
// its running interval.
func (s *Service) Availability() float64 {
	lowest := 1.0
	for _, kind := range []string{config.BandwidthObjective, config.ThroughputObjective} {
		if i, found := s.findObjective(config.Objective{Kind: kind, Level: s.levels.inForce.Name}); found {
			state := s.objectives[i]
			lowest = min(lowest, value(state.objective, state.all.sum, state.expected))
		}
	}
	return lowest
}

// leaveLevel closes the violations of a level that is no longer in force, and drops its running intervals.
// The level's scores from the second of the change go to the ledger, but are not evaluated.
func (s *Service) leaveLevel(name string) {
	if name == "" {
		return
	}
	for o := range s.open {
		if o.Level == name {
			s.closeViolation(o)
		}
	}
	s.objectives = slices.DeleteFunc(s.objectives, func(state *objectiveState) bool {
		return state.objective.Level == name
	})
}
