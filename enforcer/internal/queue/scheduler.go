// Package queue is a dispatcher's request scheduler and load balancer for one pool of backend servers. It decides which
// waiting request goes next, and to which server.
//
// A slot is room for one request in progress on one server. A flow is the queue of one class of one service.
// Guaranteed throughput uses a token bucket, so it holds from the first request. Spare slots are shared among flows by
// weighted fair queueing. Once in each cycle the scheduler sends the manager a Report, and gets back a Plan with its
// slots, the flows' shares and the servers' weights.
//
// The package has no clock, lock or goroutine. The caller passes in the time, so real traffic and the simulator can
// drive the same code.
package queue

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
)

// Verdict is the scheduler's decision on a request.
type Verdict int

// The verdicts.
const (
	Started  Verdict = iota // the request has a slot on its Server
	Queued                  // the request waits, and its callback will get another verdict
	Full                    // the queue of the request's class has no room for it
	OverRate                // the request is over the admitted rate of a service with surge terms
	NoServer                // the request has tried every server
)

// Request is the scheduler's record of one HTTP request, or of one relayed TCP connection.
type Request struct {
	Flow *Flow
	// ClientPriority orders the requests within a flow. The lowest number goes first.
	ClientPriority int
	// Notify is called when the scheduler starts or evicts a queued request. The call comes from inside another call to
	// the scheduler, so it must not block or call the scheduler.
	Notify func(Verdict)

	// Server is the index of the server on which the request has its slot.
	Server int
	// Answered is set by the caller, which needs no lock for it, once the server has begun to respond. From then on, a
	// long time in the slot is no sign that the request has hung.
	Answered atomic.Bool

	arrived, started time.Time
	// tried lists the servers of earlier attempts. It is nil on the first attempt.
	tried []int
	// charged is the estimate, in slot-seconds, that the flow's virtual time was charged when the request started.
	charged float64
	// uncontended is true if the server had at most one other request from this dispatcher when this one started.
	uncontended bool
	// runningIndex is the request's index in Scheduler.running.
	runningIndex int
}

func (r *Request) isRetry() bool { return r.tried != nil }

// Scheduler holds one dispatcher's queues for one pool.
//
// A free slot goes first to a request that is within its service's guarantee, and next to a request of an accepted
// user session. Otherwise it goes to the flow that has had the least slot time for its share. So shares hold to any
// fraction of a slot, and no slot is idle while a request could use it (but see mustLeaveHeadroom).
//
// A Scheduler, with its Services, Flows and Requests, is not safe for concurrent use. request.Pool's lock guards
// them all.
type Scheduler struct {
	pool    *config.Pool
	servers []server

	// backlogged holds the flows that have requests waiting.
	backlogged []*Flow
	// active holds the flows that have had a request waiting or running in this cycle.
	active  []*Flow
	running []*Request
	// virtualTime is the clock of weighted fair queueing: the highest virtual time at which a flow has been given a
	// slot for its share, and not for a guarantee.
	virtualTime float64
	// guaranteed holds the services that have a guarantee or surge terms at some level.
	guaranteed []*Service
	// inFlight counts the requests that are waiting or running.
	inFlight     int
	peakInFlight recentPeak

	// planNumber, planCycle and flowPlans come from the last plan.
	planNumber int
	planCycle  int
	flowPlans  map[config.ClassID]FlowPlan
	lastReport Report
	// epoch is when the scheduler was created, and cycleStart when it last took measurements.
	epoch, cycleStart time.Time
}

// New returns a scheduler for a pool. A server that states its concurrency has no slots until a plan grants some.
func New(pool *config.Pool, now time.Time) *Scheduler {
	s := &Scheduler{pool: pool, epoch: now, cycleStart: now}
	for _, cfg := range pool.Servers {
		srv := server{onStandby: cfg.Standby, defaultWeight: float64(cmp.Or(cfg.Concurrency, 1))}
		if cfg.Concurrency == 0 {
			srv.slots = NoLimit
		}
		s.servers = append(s.servers, srv)
	}
	return s
}

// Arrive starts, queues or refuses a new request.
func (s *Scheduler) Arrive(r *Request, now time.Time) Verdict {
	r.arrived = now
	admitted := r.Flow.service.admit(now)
	if !admitted {
		return OverRate
	}
	s.activate(r.Flow)
	r.Flow.stats.Arrived++
	return s.startOrEnqueue(r, now)
}

// Retry starts or queues a request for a server that it has not tried. The caller must have called Finish for the
// previous attempt. The request goes to the head of its queue, because it has already waited once.
func (s *Scheduler) Retry(r *Request, now time.Time) Verdict {
	r.tried = append(r.tried, r.Server)
	if len(r.tried) == len(s.servers) {
		return NoServer
	}
	s.activate(r.Flow)
	return s.startOrEnqueue(r, now)
}

func (s *Scheduler) startOrEnqueue(r *Request, now time.Time) Verdict {
	f := r.Flow
	if f.waiting == 0 {
		f.virtualTime = max(f.virtualTime, s.virtualTime) // a flow earns no credit while it has nothing waiting
	}
	// If the flow has requests waiting, they cannot use any free slot, and nor can a new request behind them.
	if f.waiting == 0 || r.isRetry() {
		if n, ok := s.pickServer(r, now); ok {
			s.addInFlight(f, +1)
			s.start(r, n, now)
			return Started
		}
	}
	if f.waiting >= s.pool.QueueLength && !r.isRetry() && !f.service.hasSessions() {
		// The queue is full. The request gets in only by evicting a request of a lower priority.
		last := f.tail()
		if last.ClientPriority <= r.ClientPriority {
			return Full
		}
		s.Cancel(last)
		last.Notify(Full)
	}
	s.enqueue(r)
	s.addInFlight(f, +1)
	return Queued
}

func (s *Scheduler) addInFlight(f *Flow, delta int) {
	s.inFlight += delta
	s.peakInFlight.observe(s.inFlight)
	f.service.inFlight += delta
	f.service.peakInFlight.observe(f.service.inFlight)
}

// Cancel removes a request from its queue, and reports whether the request was still waiting there.
func (s *Scheduler) Cancel(r *Request) bool {
	wasWaiting := s.dequeue(r)
	if wasWaiting {
		s.addInFlight(r.Flow, -1)
	}
	return wasWaiting
}

func (s *Scheduler) enqueue(r *Request) {
	f := r.Flow
	queue := f.queueOf(r)
	if r.isRetry() {
		*queue = slices.Insert(*queue, 0, r)
	} else {
		*queue = append(*queue, r)
	}
	f.waiting++
	if f.waiting == 1 {
		s.backlogged = append(s.backlogged, f)
	}
	f.stats.Waited++
}

// dequeue removes a request from its queue, and reports whether it was there.
func (s *Scheduler) dequeue(r *Request) bool {
	f := r.Flow
	queue := f.queueOf(r)
	i := slices.Index(*queue, r)
	if i < 0 {
		return false
	}
	// Shifting a short queue keeps its array for reuse. A long queue is resliced, which copies nothing.
	const maxShift = 64
	if i == 0 && len(*queue) > maxShift {
		(*queue)[0] = nil
		*queue = (*queue)[1:]
	} else {
		*queue = slices.Delete(*queue, i, i+1)
	}
	f.waiting--
	if f.waiting == 0 {
		s.backlogged = slices.DeleteFunc(s.backlogged, func(other *Flow) bool { return other == f })
	}
	return true
}

// start gives a request a slot on server n.
func (s *Scheduler) start(r *Request, n int, now time.Time) {
	f := r.Flow
	server := &s.servers[n]
	if f.service.withinGuarantee(now) {
		f.service.guaranteeBucket.tokens--
	} else {
		s.virtualTime = max(s.virtualTime, f.virtualTime)
	}
	r.Server = n
	r.started = now
	r.uncontended = server.busy <= 1
	// The flow is charged an estimate now, and Finish corrects the charge.
	r.charged = f.hold.seconds()
	f.virtualTime += r.charged / f.effectiveShare()

	r.runningIndex = len(s.running)
	s.running = append(s.running, r)
	server.busy++
	f.running++
	f.startTimeSum += now.Sub(s.epoch).Seconds()
	f.service.running++
	f.stats.Cells[n].Started++
}

// AttemptResult is how a request's attempt on a server ended.
type AttemptResult int

// The results of an attempt.
const (
	Succeeded   AttemptResult = iota
	Failed                    // the server broke off, or answered with an error of its own
	Unreachable               // no connection could be made
	Abandoned                 // the client left, which says nothing about the server
)

// Finish frees a request's slot, and starts any waiting request that can use it. serviceTime is the part of the
// request's time in the slot that was spent waiting for the server, and not for the client or for bandwidth.
func (s *Scheduler) Finish(r *Request, result AttemptResult, serviceTime time.Duration, now time.Time) {
	s.freeSlot(r, now)
	s.recordAttempt(r, result, serviceTime, now)
	s.dispatch(now)
}

// freeSlot undoes start, and charges the flow for the time that the request really held its slot.
func (s *Scheduler) freeSlot(r *Request, now time.Time) {
	last := s.running[len(s.running)-1]
	last.runningIndex = r.runningIndex
	s.running[r.runningIndex] = last
	s.running = s.running[:len(s.running)-1]
	s.servers[r.Server].busy--

	f := r.Flow
	f.running--
	f.startTimeSum -= r.started.Sub(s.epoch).Seconds()
	if f.running == 0 {
		f.startTimeSum = 0 // drops accumulated rounding errors
	}
	f.service.running--
	s.addInFlight(f, -1)
	held := now.Sub(r.started)
	f.virtualTime += (held.Seconds() - r.charged) / f.effectiveShare()
}

// recordAttempt adds a finished attempt to the cycle's measurements, the flow's estimates and the server's state.
func (s *Scheduler) recordAttempt(r *Request, result AttemptResult, serviceTime time.Duration, now time.Time) {
	f := r.Flow
	server := &s.servers[r.Server]
	cell := &f.stats.Cells[r.Server]
	held := now.Sub(r.started)
	cell.SlotTime += min(held, now.Sub(s.cycleStart))
	if result != Unreachable {
		server.stats.Finished++
	}
	switch result {
	case Succeeded:
		responseTime := r.started.Sub(r.arrived) + serviceTime
		cell.Succeeded++
		cell.Held += held
		if serviceTime > f.lateAfter() {
			cell.Late++
		}
		f.stats.Response += responseTime
		f.lastSuccess = now
		f.service.work.observe(held)
		f.observeHold(held)
		f.observeResponse(responseTime)
		server.down = false
		if r.uncontended {
			server.stats.Uncontended++
			server.stats.UncontendedTime += held
		}
	case Failed:
		cell.Failed++
		f.lastFailure = now
	case Unreachable:
		server.down = true
	case Abandoned:
		f.observeHold(held)
		if serviceTime > f.lateAfter() {
			cell.Overdue++
			f.lastFailure = now
		}
	}
}

// dispatch starts waiting requests until no more can be started.
func (s *Scheduler) dispatch(now time.Time) {
	var blocked []*Flow // the flows whose first request cannot use any free slot
	for len(blocked) < len(s.backlogged) && slices.ContainsFunc(s.servers, server.hasFreeSlot) {
		f := s.nextFlow(blocked, now)
		r := f.head()
		n, ok := s.pickServer(r, now)
		if !ok {
			blocked = append(blocked, f)
			continue
		}
		s.dequeue(r)
		s.start(r, n, now)
		r.Notify(Started)
	}
}

// nextFlow returns the backlogged flow whose turn it is, leaving out the blocked flows.
func (s *Scheduler) nextFlow(blocked []*Flow, now time.Time) *Flow {
	var best *Flow
	for _, f := range s.backlogged {
		if (best == nil || s.precedes(f, best, now)) && !slices.Contains(blocked, f) {
			best = f
		}
	}
	return best
}

// precedes reports whether flow a should get a slot before flow b. Both flows have requests waiting.
func (s *Scheduler) precedes(a, b *Flow, now time.Time) bool {
	aGuaranteed := a.service.withinGuarantee(now)
	bGuaranteed := b.service.withinGuarantee(now)
	byPriority := s.pool.Scheduling == config.ByPriority
	switch {
	case aGuaranteed != bGuaranteed:
		return aGuaranteed
	case aGuaranteed && a.service != b.service:
		// If guarantees compete with each other, a service with heavy requests must not crowd out the rest.
		return a.service.slotsPerGuarantee() < b.service.slotsPerGuarantee()
	case aGuaranteed && a.rank() != b.rank():
		return a.outranks(b)
	case a.service.hasSessions() != b.service.hasSessions():
		return a.service.hasSessions()
	case byPriority && a.rank() != b.rank():
		return a.outranks(b)
	case byPriority && a.lateAfter() != b.lateAfter():
		return a.lateAfter() < b.lateAfter()
	case s.pool.Scheduling != config.Shares || a.service.hasSessions():
		return a.head().arrived.Before(b.head().arrived)
	case (a.share == 0 || b.share == 0) && a.rank() != b.rank():
		return a.outranks(b) // until a plan has given both flows a share
	}
	return a.virtualTime < b.virtualTime
}
