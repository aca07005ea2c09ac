package compliance

import (
	"iter"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// A maintenance window suspends each open violation: the violation's End stays at the window's start, and it does not
// count as broken. If the fault is still there after the window, the same violation resumes, so one fault earns one
// credit. Otherwise the violation is closed with that End.

// recurrenceTime is how long after a maintenance window a suspended violation waits for a sign of its fault.
const recurrenceTime = time.Minute

// InMaintenance reports whether one of a service's maintenance windows is open at an instant.
func InMaintenance(a *config.Agreement, at time.Time) bool {
	for i := range a.Billing.Maintenance {
		if a.Billing.Maintenance[i].Open(at) {
			return true
		}
	}
	return false
}

// splitByMaintenance divides a time at the edges of a service's maintenance windows. It yields each part, and whether
// the part is in a window.
func splitByMaintenance(a *config.Agreement, from, until time.Time) iter.Seq2[record.Run, bool] {
	return func(yield func(record.Run, bool) bool) {
		for start, end := range (calendar.Schedule{{Windows: a.Billing.Maintenance}}).Stretches(from, until) {
			if !yield(record.Run{Start: start, End: end}, InMaintenance(a, start)) {
				return
			}
		}
	}
}

// MaintenanceWithin returns how much of the time between two instants is in a service's maintenance windows.
func MaintenanceWithin(a *config.Agreement, from, until time.Time) (sum time.Duration) {
	if len(a.Billing.Maintenance) == 0 {
		return 0
	}
	for part, inWindow := range splitByMaintenance(a, from, until) {
		if inWindow {
			sum += part.End.Sub(part.Start)
		}
	}
	return sum
}

// IsWaived reports whether maintenance cancels a score that was reported in a sample. It cancels the score of an
// objective or a penalty if any of the time that the score measures is in a window. It never cancels a charge for what
// was served.
func IsWaived(a *config.Agreement, o config.Objective, sample record.Run) bool {
	if len(a.Billing.Maintenance) == 0 || o.Kind == config.SessionCharges || o.Kind == config.SurgeRewards {
		return false
	}
	from := sample.End.Add(-scoringPeriod(a, o))
	if sample.Start.Before(from) {
		from = sample.Start
	}
	return MaintenanceWithin(a, from, sample.End) > 0
}

// scoringPeriod returns the time for which a dispatcher collects an objective's events before it reports their score.
// It is 0 if each event is reported at once.
func scoringPeriod(a *config.Agreement, o config.Objective) time.Duration {
	if o.Kind == config.NormalThroughput {
		return time.Duration(a.Requests.Level(o.Level).Surge.Interval)
	}
	return a.Promise(o).Every
}

// passMaintenance moves the present to the end of a time in a window, and suspends the open violations.
func (s *Service) passMaintenance(until time.Time) {
	for o, v := range s.open {
		if !s.suspended[o] {
			s.moveEnd(v)
			s.suspended[o] = true
			s.observer.ViolationChanged(v)
		}
	}
	s.evaluatedUntil = until
	s.maintainedUntil = until
}

// mayResume reports whether an objective has a suspended violation whose fault may still be there: the window has only
// just closed, or the events that the running interval has so far miss the target.
func (s *Service) mayResume(state *objectiveState) bool {
	if !s.suspended[state.objective] {
		return false
	}
	// The first score after a window is waived, because it measures a part of the window.
	wait := recurrenceTime + 2*scoringPeriod(s.agreement, state.objective)
	_, missedSoFar := state.judge(state.all.sum, 0)
	return missedSoFar || s.evaluatedUntil.Sub(s.maintainedUntil) < wait
}

// IsSuspended reports whether a violation is open only in case its fault outlasts a maintenance window.
func (s *Service) IsSuspended(v *record.Violation, now time.Time) bool {
	open := s.open[v.Objective]
	return open != nil && open.ID == v.ID && (s.suspended[v.Objective] || InMaintenance(s.levels.agreement, now))
}
