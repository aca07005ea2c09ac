package dispatcher

import (
	"cmp"
	"context"
	"crypto/rand"
	"io"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/pace"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// Service is a service on one dispatcher.
type Service struct {
	terms
	dispatcher string

	pacer *pace.Pacer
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
	// calls counts its requests since the last report.
	calls atomic.Int64

	state atomic.Pointer[state]
	life  context.Context
	end   context.CancelFunc

	// The dispatcher's lock guards the rest.
	reader       monitor.Reader
	sampledLevel string
	// idle counts the samples for which it has been retired, with no request.
	idle     int
	rate     float64
	demand   policy.Demand
	reported quantity.Bandwidth
}

type state struct {
	level    config.Level
	admitted *config.AdmittedLevel
	running  bool
}

// newService takes over the bandwidth and the open connections of any that it replaces.
func (d *Dispatcher) newService(t terms, before *Service, l *loading) *Service {
	cfg := t.Service
	admitted := t.admitted
	s := &Service{terms: t, dispatcher: d.name, pacer: d.pacer, quota: cmp.Or(l.quotas[t.ServiceID], l.before[t.ServiceID], &quota{}), pool: d.pools[t.Pool], epoch: time.Now()}
	if before != nil && before.life.Err() == nil {
		s.life = before.life
		s.end = before.end
		s.lane = before.lane
		s.demand = before.demand
		s.rate = before.rate
	} else {
		s.life, s.end = context.WithCancel(d.life)
	}
	s.targets = sync.OnceValue(func() (targets []string) {
		for _, server := range s.pool.servers {
			targets = append(targets, server.For(cfg.Listen.Port()))
		}
		return targets
	})
	s.meter = monitor.New(admitted)
	s.reader.Meter = s.meter
	l.accountants[t.ServiceID] = cmp.Or(l.accountants[t.ServiceID], s.meter)
	s.meter.AccountTo(l.accountants[t.ServiceID])
	s.pool.mu.Lock()
	s.queues = s.pool.scheduler.Add(cfg, admitted)
	if admitted.Sessions.Given() {
		s.sessions = s.pool.book.Add(admitted.Sessions, s.queues, s.epoch, s.meter.AddSession)
		s.key = []byte(rand.Text())
	}
	s.pool.mu.Unlock()
	s.followCalendar(s.epoch, d.switched[t.ServiceID])
	s.applyTerms(d.parts)
	return s
}

// settle ends its sessions, its samples and its surge interval, for good.
func (s *Service) settle() {
	s.pool.mu.Lock()
	s.pool.scheduler.Remove(s.queues)
	if s.sessions != nil {
		s.sessions.Close(time.Now())
	}
	s.pool.mu.Unlock()
	s.meter.SetLevel(config.AdmittedLevel{})
}

// Classes lists the service's classes.
func (s *Service) Classes() []config.Class { return s.admitted.Classes }

// DefaultClass gives the index of the class of the requests that no other takes.
func (s *Service) DefaultClass() int { return len(s.admitted.Classes) }

// IdleTimeout is how long a connection may carry nothing.
func (s *Service) IdleTimeout() time.Duration { return time.Duration(s.admission.IdleTimeout) }

// Context ends when the service's connections must be cut: at the end of its
// contract, or of the dispatcher.
func (s *Service) Context() context.Context { return s.life }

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
		s.meter.SetOverdue(s.queues.Overdue(now))
		s.meter.CheckUptime(func(class int) bool { return s.pool.scheduler.Serves(s.queues.Flow(class), now) })
	}
}

func (s *Service) read() wire.Reading {
	owing := 0
	if s.sessions != nil {
		s.pool.mu.Lock() // under which a session is settled too
		defer s.pool.mu.Unlock()
		owing = s.sessions.Billable()
	}
	reading := s.reader.Read(owing)
	reading.ServiceID = s.ServiceID
	reading.Level = s.state.Load().level.Name
	reading.InProgress = int(s.visits.Load())
	return reading
}

// callRate gives its recent requests a second, some time after it was last asked.
func (s *Service) callRate(elapsed time.Duration) float64 {
	const memory, least = 1.0, 0.01 // seconds; a second
	seconds := max(elapsed.Seconds(), 1e-3)
	s.rate += (float64(s.calls.Swap(0))/seconds - s.rate) * (1 - math.Exp(-seconds/memory))
	if s.rate < least {
		s.rate = 0
	}
	return s.rate
}

// part gives the manager's for the level in force, or else an even split.
func (s *Service) part(parts map[config.ServiceID]wire.Part) wire.Part {
	state := s.state.Load()
	if part, granted := parts[s.ServiceID]; granted && state.running && part.Level == state.level.Name && s.SharedBy > 1 {
		return part
	}
	even := policy.TermsOf(state.level, s.Priority).Split(s.SharedBy)
	return wire.Part{Guarantee: even.Guarantee, Maximum: even.Maximum, Cap: 1 / float64(s.SharedBy), Load: 1 / float64(s.SharedBy)}
}

func (s *Service) applyTerms(parts map[config.ServiceID]wire.Part) {
	part := s.part(parts)
	terms := policy.Terms{Guarantee: part.Guarantee, Maximum: part.Maximum, Priority: s.Priority}
	s.quota.set(s.dispatcher, part, s.SharedBy)
	if s.lane == nil {
		s.lane = s.pacer.NewLane(terms)
	}
	s.lane.SetTerms(terms)
}

// Pace gives a reader that yields what r does, no faster than the service may
// send it. A wait ends with ctx.
func (s *Service) Pace(ctx context.Context, r io.Reader) io.Reader { return s.lane.Reader(ctx, r) }
