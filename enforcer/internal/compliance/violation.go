package compliance

import (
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
			ServiceID: s.agreement.ServiceID,
			Objective: o,
			Party:     record.Nobody,
			Start:     s.evaluatedUntil,
			Open:      true,
			Target:    target,
			Worst:     achieved,
		}
		s.open[o] = v
	}
	v.End = s.evaluatedUntil
	v.Load = max(v.Load, s.PerSecond(s.recent.sum.Offered))
	if o.IsLimit() {
		v.Worst = max(v.Worst, achieved)
	} else {
		v.Worst = min(v.Worst, achieved)
	}
	if v.Party != party {
		v.Party = party
		s.observer.ViolationStarted(v)
	}
	s.observer.ViolationChanged(v)
}

// closeViolation ends an objective's violation, if one is open.
func (s *Service) closeViolation(o config.Objective) {
	v := s.open[o]
	if v == nil {
		return
	}
	delete(s.open, o)
	v.End = s.evaluatedUntil
	v.Open = false
	if o.Kind == config.Outage {
		v.Worst = v.End.Sub(v.Start).Seconds()
	}
	s.observer.ViolationChanged(v)
}

// CloseViolations ends all the open violations.
func (s *Service) CloseViolations() {
	for o := range s.open {
		s.closeViolation(o)
	}
}

// OpenViolation returns an objective's open violation, or nil.
func (s *Service) OpenViolation(o config.Objective) *record.Violation { return s.open[o] }

// Violating returns the number of open violations that are the provider's or the customer's.
func (s *Service) Violating() (count int) {
	for _, v := range s.open {
		if v.Party != record.Nobody {
			count++
		}
	}
	return count
}
