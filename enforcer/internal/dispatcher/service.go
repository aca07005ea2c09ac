package dispatcher

import (
	"context"
	"io"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/pace"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// Service is a service on one dispatcher.
type Service struct {
	*config.Service
	admission *config.Admission
	lane      *pace.Lane
	state     atomic.Pointer[state]
	life      context.Context
	end       context.CancelFunc

	// Only the dispatcher's Run touches these.
	demand   policy.Demand
	reported quantity.Bandwidth
}

type state struct {
	level   config.Level
	running bool
}

func newService(ctx context.Context, cfg *config.Service, admission *config.Admission, pacer *pace.Pacer) *Service {
	s := &Service{Service: cfg, admission: admission}
	s.life, s.end = context.WithCancel(ctx)
	s.followCalendar(time.Now())
	s.lane = pacer.NewLane(s.terms(nil))
	return s
}

// Life ends when the service's connections must be cut: at the end of its
// contract, or of the dispatcher.
func (s *Service) Life() context.Context { return s.life }

// Running reports whether the service's contract is in its term.
func (s *Service) Running() bool { return s.state.Load().running }

func (s *Service) followCalendar(now time.Time) (current *state, changed bool) {
	level, running := s.LevelAt(now)
	before := s.state.Load()
	if before != nil && before.running == running && before.level.Name == level.Name {
		return before, false
	}
	current = &state{level, running}
	s.state.Store(current)
	if s.Term.Ended(now) {
		s.end()
	}
	return current, true
}

// terms gives the manager's part for the level in force, or else an even split.
func (s *Service) terms(parts map[config.ServiceID]control.Part) policy.Terms {
	state := s.state.Load()
	if part, granted := parts[s.ServiceID]; granted && state.running && part.Level == state.level.Name {
		return policy.Terms{Guarantee: part.Guarantee, Maximum: part.Maximum, Priority: s.Priority}
	}
	return policy.TermsOf(state.level, s.Priority).Split(s.SharedBy)
}

func (s *Service) applyTerms(parts map[config.ServiceID]control.Part) {
	s.lane.SetTerms(s.terms(parts))
}

// Refusal is the reason for turning a connection away.
type Refusal struct {
	Reason     string
	RetryAfter time.Duration
}

func (r *Refusal) Error() string { return r.Reason }

// Admit decides whether the service takes a connection, and gives nil if so. One
// that it has served before is refused only when nothing at all may pass.
func (s *Service) Admit(servedBefore bool) *Refusal {
	var reason string
	switch state := s.state.Load(); {
	case !state.running:
		reason = "the service's contract is not in force"
	case state.level.Limit() == 0:
		reason = "the service's maximum bandwidth is 0"
	case !servedBefore && !policy.Admit(s.lane.Load(), s.admission.MinimumConnectionBandwidth):
		reason = "the service is using all of its bandwidth"
	default:
		return nil
	}
	return &Refusal{reason, time.Duration(s.admission.RetryAfter)}
}

// Pace gives a reader that yields what r does, no faster than the service may
// send it. A wait ends with ctx.
func (s *Service) Pace(ctx context.Context, r io.Reader) io.Reader { return s.lane.Reader(ctx, r) }
