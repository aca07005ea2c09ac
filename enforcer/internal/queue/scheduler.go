// Package queue decides which of a dispatcher's requests goes next, and to which
// of a pool's servers.
//
// A Scheduler has no clock, lock or goroutine. Its caller says what time it is, so
// real traffic and a simulation can drive the same code.
package queue

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
)

// Verdict is what becomes of a request.
type Verdict int

// The verdicts.
const (
	Started   Verdict = iota // it has a slot on its Server
	Queued                   // it will be woken with another verdict
	Full                     // its class's queue has no room for it
	Unplanned                // it is past the rate that is planned for its service
	NoServer                 // it has tried every server
)

// Request is one request, or one TCP connection.
type Request struct {
	Flow *Flow
	// ClientPriority is the priority of its user's type.
	ClientPriority int
	// Wake is called, within some other call to the scheduler, when it leaves the queue.
	Wake func(Verdict)

	// Server is where it has its slot. The caller sets Answered once that has begun
	// to answer, after which a long stay is no sign that it has hung.
	Server   int
	Answered atomic.Bool

	arrived, started time.Time
	tried            []int
	// charged is the slot-seconds that its flow has paid for it.
	charged float64
	alone   bool
	// place is its index among those that run.
	place int
}

// Scheduler is one dispatcher's queues for one pool.
//
// Whenever a slot is free, a request that is within its service's guarantee gets
// it, or else one of an accepted user session. Failing that, the flow that has had least slot-time for its share does, so
// shares hold to any fraction, and no slot is idle while a request could use it.
type Scheduler struct {
	pool    *config.Pool
	servers []server

	// backlog has the flows that have requests waiting, and active all that are not idle.
	backlog, active []*Flow
	running         []*Request
	// virtual is that of the last flow to be served for its share.
	virtual float64
	// guarded has the services with a guarantee or surge terms.
	guarded []*Service
	present int
	peak    recentPeak

	plan, cycle       int
	reported          Report
	planned           map[config.ClassID]FlowPlan
	epoch, measuredAt time.Time
}

// New makes a scheduler. A server that states its concurrency gives it no slot
// until a plan does.
func New(pool *config.Pool, now time.Time) *Scheduler {
	s := &Scheduler{pool: pool, epoch: now, measuredAt: now}
	for _, cfg := range pool.Servers {
		s.servers = append(s.servers, server{resting: cfg.Standby, weight: float64(cmp.Or(cfg.Concurrency, 1))})
		if cfg.Concurrency == 0 {
			s.servers[len(s.servers)-1].slots = NoLimit
		}
	}
	return s
}

// Arrive takes a new request.
func (s *Scheduler) Arrive(r *Request, now time.Time) Verdict {
	r.arrived = now
	if !r.Flow.service.admit(now) {
		return Unplanned
	}
	s.wake(r.Flow).Arrived++
	return s.enter(r, now)
}

// Retry takes a request whose attempt has been finished, for another server. It
// goes to the head of its queue, which it has been through once.
func (s *Scheduler) Retry(r *Request, now time.Time) Verdict {
	r.tried = append(r.tried, r.Server)
	if len(r.tried) == len(s.servers) {
		return NoServer
	}
	s.wake(r.Flow)
	return s.enter(r, now)
}

func (s *Scheduler) enter(r *Request, now time.Time) Verdict {
	f := r.Flow
	if f.waiting == 0 {
		f.virtual = max(f.virtual, s.virtual) // an idle flow saves nothing up
	}
	// No waiting request can use a slot that is free, or it would have.
	if f.waiting == 0 || r.tried != nil {
		if server, free := s.pick(r, now); free {
			s.count(f, +1)
			s.start(r, server, now)
			return Started
		}
	}
	if f.waiting >= s.pool.QueueLength && r.tried == nil && !f.service.assured() {
		last := f.last()
		if last.ClientPriority <= r.ClientPriority {
			return Full
		}
		s.Leave(last)
		last.Wake(Full)
	}
	if line := f.line(r); r.tried == nil {
		*line = append(*line, r)
	} else {
		*line = slices.Insert(*line, 0, r)
	}
	f.waiting++
	if f.waiting == 1 {
		s.backlog = append(s.backlog, f)
	}
	f.use.Waited++
	s.count(f, +1)
	return Queued
}

func (s *Scheduler) count(f *Flow, by int) {
	s.present += by
	f.service.present += by
	s.peak.note(s.present)
	f.service.peak.note(f.service.present)
}

// Leave takes out a request that is still waiting, and reports whether it was.
func (s *Scheduler) Leave(r *Request) bool {
	waiting := s.dequeue(r)
	if waiting {
		s.count(r.Flow, -1)
	}
	return waiting
}

func (s *Scheduler) dequeue(r *Request) bool {
	f := r.Flow
	line := r.Flow.line(r)
	i := slices.Index(*line, r)
	if i < 0 {
		return false
	}
	if i == 0 && len(*line) > 64 { // too long to move up
		(*line)[0], *line = nil, (*line)[1:]
	} else {
		*line = slices.Delete(*line, i, i+1)
	}
	f.waiting--
	if f.waiting == 0 {
		s.backlog = slices.DeleteFunc(s.backlog, func(other *Flow) bool { return other == f })
	}
	return true
}

func (s *Scheduler) start(r *Request, n int, now time.Time) {
	f := r.Flow
	server := &s.servers[n]
	if f.service.covered(now) {
		f.service.owed.tokens--
	} else {
		s.virtual = max(s.virtual, f.virtual)
	}
	r.Server = n
	r.started = now
	r.place = len(s.running)
	r.alone = server.busy <= 1
	r.charged = f.hold.seconds()
	f.virtual += r.charged / s.shareOf(f)
	s.running = append(s.running, r)
	server.busy++
	f.running++
	f.startedSum += now.Sub(s.epoch).Seconds()
	f.service.running++
	f.use.Cells[n].Started++
}

// shareOf gives one slot for a flow that no plan has seen.
func (s *Scheduler) shareOf(f *Flow) float64 { return cmp.Or(f.share, 1) }

// AttemptResult is how a request's attempt on a server ended.
type AttemptResult int

// The outcomes.
const (
	Succeeded   AttemptResult = iota
	Failed                    // the server broke off, or answered with its own error
	Unreachable               // no connection could be made
	Abandoned                 // the user left, which says nothing of the server
)

// Finish frees a request's slot. served is the part of its time there that was the server's.
func (s *Scheduler) Finish(r *Request, outcome AttemptResult, served time.Duration, now time.Time) {
	f := r.Flow
	server := &s.servers[r.Server]
	held := now.Sub(r.started)
	moved := s.running[len(s.running)-1]
	s.running[r.place] = moved
	moved.place = r.place
	s.running = s.running[:len(s.running)-1]
	server.busy--
	f.running -= 1
	f.startedSum -= r.started.Sub(s.epoch).Seconds()
	if f.running == 0 {
		f.startedSum = 0 // with its rounding errors
	}
	f.service.running--
	s.count(f, -1)
	f.virtual += (held.Seconds() - r.charged) / s.shareOf(f)

	cell := &f.use.Cells[r.Server]
	if outcome != Unreachable {
		server.use.Finished++
	}
	cell.Resident += min(held, now.Sub(s.measuredAt))
	switch outcome {
	case Succeeded:
		response := r.started.Sub(r.arrived) + served
		cell.Committed++
		cell.Held += held
		f.use.Response += response
		f.committedAt = now
		f.service.work.note(held)
		f.observe(held, response)
		if served > f.patience() {
			cell.Late++
		}
		server.down = false
		if r.alone {
			server.use.Alone++
			server.use.AloneTime += held
		}
	case Failed:
		cell.Failed++
		f.lostAt = now
	case Unreachable:
		server.down = true
	case Abandoned:
		f.observe(held, 0)
		if served > f.patience() {
			cell.Overdue++
			f.lostAt = now
		}
	}
	s.dispatch(now)
}

// dispatch starts waiting requests for as long as any can be.
func (s *Scheduler) dispatch(now time.Time) {
	var stuck []*Flow
	for len(stuck) < len(s.backlog) && slices.ContainsFunc(s.servers, server.free) {
		f := s.next(stuck, now)
		r := f.head()
		n, free := s.pick(r, now)
		if !free {
			stuck = append(stuck, f)
			continue
		}
		s.dequeue(r)
		s.start(r, n, now)
		r.Wake(Started)
	}
}

// next picks the flow whose turn it is.
func (s *Scheduler) next(stuck []*Flow, now time.Time) (best *Flow) {
	for _, f := range s.backlog {
		if (best == nil || s.precedes(f, best, now)) && !slices.Contains(stuck, f) {
			best = f
		}
	}
	return best
}

func (s *Scheduler) precedes(a, b *Flow, now time.Time) bool {
	covered := a.service.covered(now)
	switch {
	case covered != b.service.covered(now):
		return covered
	case covered && a.service != b.service:
		// If guarantees themselves contend, one with heavy requests does not crowd out the rest.
		return float64(a.service.running)/a.service.Guarantee() < float64(b.service.running)/b.service.Guarantee()
	case covered && a.rank() != b.rank():
		return a.rank().Compare(b.rank()) < 0
	case a.service.assured() != b.service.assured():
		return a.service.assured()
	case s.pool.Scheduling == config.ByPriority && a.rank() != b.rank():
		return a.rank().Compare(b.rank()) < 0
	case s.pool.Scheduling == config.ByPriority && a.patience() != b.patience():
		return a.patience() < b.patience()
	case s.pool.Scheduling != config.Shares || a.service.assured():
		return a.head().arrived.Before(b.head().arrived)
	case (a.share == 0 || b.share == 0) && a.rank() != b.rank():
		return a.rank().Compare(b.rank()) < 0 // until a plan has seen both
	}
	return a.virtual < b.virtual
}
