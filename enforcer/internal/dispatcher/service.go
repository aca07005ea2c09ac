package dispatcher

import (
	"context"
	"crypto/rand"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/pace"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
	"example.com/esla/model/quantity"
)

// Service is a service on one dispatcher.
type Service struct {
	*config.Service
	admission *config.Admission
	admitted  *config.AdmittedService

	lane  *pace.Lane
	quota *quota
	pool  *pool
	// targets has the address of each of the pool's servers, for this service.
	targets func() []string
	queues  *queue.Service
	// sessions is nil if it has none, and key signs their tokens.
	sessions *session.Service
	key      []byte
	meter    *monitor.Meter
	epoch    time.Time
	visits   atomic.Int32

	state atomic.Pointer[state]
	life  context.Context
	end   context.CancelFunc

	// Only the dispatcher's Run touches these.
	demand   policy.Demand
	reported quantity.Bandwidth
}

type state struct {
	level    config.Level
	admitted *config.AdmittedLevel
	running  bool
}

func (d *Dispatcher) newService(ctx context.Context, cfg *config.Service, admission *config.Admission, admitted *config.AdmittedService) *Service {
	s := &Service{
		Service: cfg, admission: admission, admitted: admitted, quota: &quota{}, pool: d.pools[cfg.Pool],
		queues: d.pools[cfg.Pool].scheduler.Add(cfg, admitted), epoch: time.Now(),
	}
	s.life, s.end = context.WithCancel(ctx)
	s.targets = sync.OnceValue(func() (targets []string) {
		for _, server := range s.pool.servers {
			targets = append(targets, server.For(cfg.Listen.Port()))
		}
		return targets
	})
	if s.meter = monitor.New(admitted); admitted.Sessions.Given() {
		s.sessions, s.key = s.pool.book.Add(admitted.Sessions, s.queues, s.epoch, s.meter.NoteSession), []byte(rand.Text())
	}
	s.followCalendar(s.epoch, "")
	s.lane = d.pacer.NewLane(s.terms(nil))
	return s
}

// Classes lists the service's classes.
func (s *Service) Classes() []config.Class { return s.admitted.Classes }

// UsualClass gives the index of the class of the requests that no other takes.
func (s *Service) UsualClass() int { return len(s.admitted.Classes) }

// IdleTimeout is how long a connection may carry nothing.
func (s *Service) IdleTimeout() time.Duration { return time.Duration(s.admission.IdleTimeout) }

// Life ends when the service's connections must be cut: at the end of its
// contract, or of the dispatcher.
func (s *Service) Life() context.Context { return s.life }

// Running reports whether the service's contract is in its term.
func (s *Service) Running() bool { return s.state.Load().running }

func (s *Service) followCalendar(now time.Time, switched string) (changed bool) {
	level, running := s.LevelAt(now, switched)
	before := s.state.Load()
	if before != nil && before.running == running && before.level.Name == level.Name {
		return false
	}
	current := &state{level, s.admitted.Level(level.Name), running}
	s.meter.SetLevel(*current.admitted)
	s.pool.mu.Lock()
	s.queues.SetTerms(*current.admitted)
	s.pool.mu.Unlock()
	s.state.Store(current)
	if s.Term.Ended(now) {
		s.end()
	}
	return true
}

// look tells the meter of a backlog, and whether each class that is promised a server has one.
func (s *Service) look(now time.Time) {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	if s.Running() {
		s.meter.NoteOverdue(s.queues.Overdue(now))
		s.meter.NoteUptime(func(class int) bool { return s.pool.scheduler.Serves(s.queues.Flow(class)) })
	}
}

// Counts gives those of the service's meter, and its requests or connections in progress.
func (s *Service) Counts() (monitor.Counts, int) { return s.meter.Counts(), int(s.visits.Load()) }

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

// Pace gives a reader that yields what r does, no faster than the service may
// send it. A wait ends with ctx.
func (s *Service) Pace(ctx context.Context, r io.Reader) io.Reader { return s.lane.Reader(ctx, r) }
