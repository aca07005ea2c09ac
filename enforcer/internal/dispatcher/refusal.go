package dispatcher

import (
	"time"

	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// Refusal is the reason for turning a request or a connection away.
type Refusal struct {
	Reason     string
	RetryAfter time.Duration
	// TooMany says that the service is past its maximum throughput, and Crowded
	// that it has no use for the connection either.
	TooMany, Crowded bool

	// agreed says that the contract itself refuses it, and not a lack of room.
	agreed bool
}

func (r *Refusal) Error() string { return r.Reason }

func (r *Refusal) fate() monitor.Outcome {
	if r.agreed {
		return monitor.Capped
	}
	return monitor.Refused
}

func (s *Service) busy(reason string) *Refusal {
	return &Refusal{Reason: reason, RetryAfter: time.Duration(s.admission.RetryAfter)}
}

// Admit decides whether the service's bandwidth takes a connection, and gives nil
// if so. One that it has served before is refused only when nothing at all may pass.
func (s *Service) Admit(servedBefore bool) *Refusal {
	var reason string
	agreed := true
	switch state := s.state.Load(); {
	case !state.running:
		reason = "the service's contract is not in force"
	case state.level.Limit() == 0:
		reason = "the service's maximum bandwidth is 0"
	case !servedBefore && !policy.Admit(s.lane.Load(), s.admission.MinimumConnectionBandwidth):
		reason = "the service is using all of its bandwidth"
		// With no guarantee, and short of its maximum, it has only been left too little.
		agreed = state.level.Guarantee > 0 || s.lane.Load().Rate >= state.level.Limit()/quantity.Bandwidth(2*s.SharedBy)
	default:
		return nil
	}
	refusal := s.busy(reason)
	refusal.Crowded = true
	refusal.agreed = agreed
	return refusal
}
