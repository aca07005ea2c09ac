package compliance

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
)

// rateWindow is the time over which a service's rates are measured.
const rateWindow = 10 * time.Second

// Observer is told what the evaluation of one service finds. The violation that it is passed keeps changing for as
// long as it is open.
type Observer interface {
	// ViolationStarted is called when a violation becomes the provider's or the customer's.
	ViolationStarted(*record.Violation)
	// ViolationChanged is called each time that a violation is opened, extended or closed. That includes outages
	// which are still within their limit, and so are nobody's.
	ViolationChanged(*record.Violation)
	// UptimeLost is called with the score of a time in which none of the service's dispatchers ran. No sample has it.
	UptimeLost(from time.Time, objective config.Objective, score record.Score)
}

// History is what a service continues from, after a restart. It is zero for a new service.
type History struct {
	// Level is the service's latest change of level.
	Level record.LevelChange
	// Open has the violations that had not ended, under any version of the terms.
	Open []record.Violation
	// EvaluatedUntil is the end of the latest sample that was evaluated.
	EvaluatedUntil time.Time
}

// Service is the compliance of one service.
type Service struct {
	evaluator *Evaluator
	// agreement is the version of the terms that samples are judged by, and termsID is the ledger's ID for it. A
	// violation carries the ID of the version that it began under.
	agreement *config.Agreement
	termsID   int64
	// revisions has the later versions that the samples have not reached yet, oldest first.
	revisions []*record.Terms
	observer  Observer

	// evaluatedFrom and evaluatedUntil bound the samples evaluated so far. evaluatedUntil is the present for
	// violations and running intervals.
	evaluatedFrom, evaluatedUntil time.Time
	pending                       pendingSamples
	// dispatchers has the latest reading from each dispatcher.
	dispatchers []dispatcherState
	// sampledLevel is the level that the dispatchers were at in those readings.
	sampledLevel string

	recent window[record.Usage]
	load   customerLoad
	// objectives is sorted by Objective.Compare, since violations are numbered in the order that they are found.
	objectives []*objectiveState
	open       map[config.Objective]*record.Violation
	// suspended marks the open violations that a maintenance window has interrupted. maintainedUntil is the end of
	// the latest time that was evaluated in a window.
	suspended       map[config.Objective]bool
	maintainedUntil time.Time
	throttle        wire.Throttle

	levels levelState
}

// pendingSamples is what has been added since the last evaluation. The scores wait in each objectiveState.
type pendingSamples struct {
	// from is the start of the earliest sample, or zero if there is none.
	from  time.Time
	usage record.Usage
}

// dispatcherState is a service's state on one dispatcher, as of the end of a sample.
type dispatcherState struct {
	name       string
	at         time.Time
	inProgress int
	// down lists the classes that had no healthy server.
	down []string
}

// NewService returns a service to be passed to SetServices. The caller must call UpdateLevel before anything else.
func (e *Evaluator) NewService(a *config.Agreement, termsID int64, history History, observer Observer) *Service {
	s := &Service{
		evaluator:      e,
		agreement:      a,
		termsID:        termsID,
		observer:       observer,
		evaluatedUntil: history.EvaluatedUntil,
		sampledLevel:   history.Level.Level,
		recent:         window[record.Usage]{length: rateWindow},
		open:           map[config.Objective]*record.Violation{},
		suspended:      map[config.Objective]bool{},
		levels:         newLevelState(a, termsID, history.Level),
	}
	for _, v := range history.Open {
		s.open[v.Objective] = &v
		if MaintenanceWithin(a, v.End, history.EvaluatedUntil) > 0 {
			s.suspended[v.Objective] = true
			s.maintainedUntil = history.EvaluatedUntil
		}
		if v.Party == record.Customer {
			s.load.overGuaranteeAt = v.End
			s.load.overMaximumAt = v.End
		}
		// An objective that is scored needs its state, or nothing would close its violation while it is idle.
		if v.Kind != config.Outage && v.Kind != config.MaximumThroughput {
			s.objective(v.Objective)
		}
	}
	return s
}

// isDue reports whether samples are waiting to be evaluated.
func (s *Service) isDue() bool { return !s.pending.from.IsZero() }

// addSample records that one of the service's dispatchers ran for the time of a sample. A sample leaves out the
// readings of idle services, so the service counts as idle there until addReading says otherwise.
func (s *Service) addSample(sample *wire.Sample) {
	if !s.isCarriedBy(sample.Dispatcher) {
		return
	}
	s.setDispatcher(dispatcherState{name: sample.Dispatcher, at: sample.End})
	if sample.End.After(s.evaluatedUntil) && (!s.isDue() || sample.Start.Before(s.pending.from)) {
		s.pending.from = sample.Start
	}
}

// addReading adds the service's counts from a sample. It ignores a reading for a time that was evaluated long ago,
// from the samples of the service's other dispatchers.
func (s *Service) addReading(sample *wire.Sample, r *wire.Reading) {
	if r.Retired || s.evaluatedUntil.Sub(sample.End) > rateWindow {
		return
	}
	s.setDispatcher(dispatcherState{name: sample.Dispatcher, at: sample.End, inProgress: r.InProgress, down: r.Down})
	s.pending.usage = s.pending.usage.Plus(r.Usage, 1)
	if r.Level != s.sampledLevel && sample.End.After(s.evaluatedUntil) {
		s.leaveLevel(s.sampledLevel)
		s.sampledLevel = r.Level
	}
	for _, scored := range r.Scores {
		if s.isEvaluated(scored.Objective) && !IsWaived(s.agreement, scored.Objective, sample.Run) {
			state := s.objective(scored.Objective)
			state.pending = state.pending.Plus(scored.Score, 1)
		}
	}
}

// isEvaluated is false for what is only counted for its price, and for the objectives of levels that are not in force.
func (s *Service) isEvaluated(o config.Objective) bool {
	_, isCharge := s.agreement.Requests.Price(o)
	return !isCharge && (o.Level == "" || o.Level == s.sampledLevel)
}

func (s *Service) setDispatcher(state dispatcherState) {
	i := slices.IndexFunc(s.dispatchers, func(d dispatcherState) bool { return d.name == state.name })
	if i < 0 {
		s.dispatchers = append(s.dispatchers, state)
	} else {
		s.dispatchers[i] = state
	}
}

// isReporting reports whether a dispatcher's latest sample is recent enough to describe the present.
func (s *Service) isReporting(d dispatcherState) bool {
	return s.evaluatedUntil.Sub(d.at) <= 2*time.Second
}

// evaluate judges the pending samples, which end at until.
func (s *Service) evaluate(until time.Time) {
	s.closeAfterLongGap()
	for len(s.revisions) > 0 && s.revisions[0].Since.Before(until) {
		s.addDowntime(s.revisions[0].Since)
		s.applyRevision()
	}
	s.addDowntime(s.pending.from)
	if s.evaluatedFrom.IsZero() {
		s.evaluatedFrom = s.pending.from
	}

	inMaintenance := InMaintenance(s.agreement, until.Add(-time.Second))
	if inMaintenance {
		s.passMaintenance(until)
	}
	s.evaluatedUntil = until
	s.recent.add(until, s.pending.usage)
	s.measureLoad()
	if inMaintenance {
		s.ageObjectives()
	} else {
		s.evaluateObjectives()
	}
	s.pending = pendingSamples{}
}

func (s *Service) evaluateObjectives() {
	s.evaluateMaximum()
	for _, state := range s.objectives {
		s.evaluateObjective(state, state.pending)
		state.pending = record.Score{}
	}
	s.evaluateOutages()
}

// ageObjectives moves the running intervals on to the present, and scores nothing.
func (s *Service) ageObjectives() {
	for _, state := range s.objectives {
		state.all.add(s.evaluatedUntil, record.Score{})
		state.unexcused.add(s.evaluatedUntil, record.Score{})
		state.pending = record.Score{}
	}
}

// IsCurrent reports whether the service's samples have been evaluated up to within a few seconds of now.
func (s *Service) IsCurrent(now time.Time) bool { return now.Sub(s.evaluatedUntil) <= rateWindow/2 }

// RecentUsage returns the usage of the last ten seconds that were evaluated.
func (s *Service) RecentUsage() record.Usage { return s.recent.sum }

// PerSecond turns one of RecentUsage's counts into a rate.
func (s *Service) PerSecond(count int64) float64 {
	measured := min(rateWindow, s.evaluatedUntil.Sub(s.evaluatedFrom))
	return float64(count) / max(measured.Seconds(), 1)
}
