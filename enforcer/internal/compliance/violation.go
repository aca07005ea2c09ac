package compliance

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// recordViolation opens a violation or extends the open one. An outage is nobody's until it passes its limit, and
// then becomes the provider's. When the fault moves between the provider and the customer, a new violation starts.
func (s *Service) recordViolation(o config.Objective, party record.Party, target, achieved float64) {
	if v := s.open[o]; v != nil && v.Party != party && v.Party != record.Nobody {
		s.closeViolation(o)
	}
	v := s.open[o]
	if v == nil {
		s.evaluator.lastViolation++
		v = &record.Violation{
			ID:        s.evaluator.lastViolation,
			Terms:     s.termsID,
			ServiceID: s.levels.agreement.ServiceID,
			Objective: o,
			Party:     record.Nobody,
			Start:     s.evaluatedUntil,
			Open:      true,
			Target:    target,
			Worst:     achieved,
		}
		s.open[o] = v
	}
	delete(s.suspended, o)
	v.End = s.evaluatedUntil
	v.Load = max(v.Load, s.PerSecond(s.recent.sum.Offered))
	if o.IsLimit() {
		v.Worst = max(v.Worst, achieved)
	} else {
		v.Worst = min(v.Worst, achieved)
	}
	if v.Party != party {
		v.Party = party
		v.Target = target // An edit may have changed an outage's limit since the outage began.
		s.observer.ViolationStarted(v)
	}
	s.observer.ViolationChanged(v)
}

// closeViolation ends an objective's violation, if one is open. A suspended violation ended when maintenance began.
func (s *Service) closeViolation(o config.Objective) {
	v := s.open[o]
	if v == nil {
		return
	}
	if !s.suspended[o] {
		s.moveEnd(v)
	}
	delete(s.open, o)
	delete(s.suspended, o)
	v.Open = false
	s.observer.ViolationChanged(v)
}

// moveEnd extends an open violation to the present.
func (s *Service) moveEnd(v *record.Violation) {
	if v.Kind == config.Outage {
		v.Worst = s.outageLength(v)
	}
	if s.evaluatedUntil.After(v.End) {
		v.End = s.evaluatedUntil
	}
}

// CloseViolations ends all the open violations.
func (s *Service) CloseViolations() {
	for o := range s.open {
		s.closeViolation(o)
	}
}

// OpenViolation returns an objective's open violation, or nil.
func (s *Service) OpenViolation(o config.Objective) *record.Violation { return s.open[o] }

// Violating returns the number of open violations that are the provider's or the customer's, and are not suspended.
func (s *Service) Violating(now time.Time) (count int) {
	for _, v := range s.open {
		if v.Party != record.Nobody && !s.IsSuspended(v, now) {
			count++
		}
	}
	return count
}
