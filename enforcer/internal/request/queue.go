package request

import (
	"errors"
	"math"
	"time"

	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/queue"
)

// ErrNoServer is returned by Dequeue when the request has failed on every server.
var ErrNoServer = errors.New("every server has been tried")

// NoTimeout is the queue timeout of a request that must be served however long it waits.
const NoTimeout = time.Duration(math.MaxInt64)

// Enqueue asks for a slot on a server that the request has not tried. If queued is false, the driver calls Dequeue
// at once. Otherwise it calls Dequeue when OnReady's function has run or QueueTimeout has passed, or Cancel if the
// client leaves first.
func (r *Request) Enqueue(now time.Time) (queued bool) {
	pool := r.service.pool
	now = pool.lock(now)
	defer pool.mu.Unlock()
	r.attempts++
	if r.attempts == 1 {
		r.verdict = pool.scheduler.Arrive(&r.entry, now)
	} else {
		r.verdict = pool.scheduler.Retry(&r.entry, now)
	}
	if r.verdict == queue.OverRate {
		r.result.AboveNormal = r.service.queues.AdmitsNormalRate()
	}
	if r.verdict != queue.Queued {
		return false
	}
	r.waiting = true
	r.queuedAt = now
	r.wake = nil
	r.entry.Notify = r.setVerdict
	return true
}

// setVerdict is called by the scheduler, under the pool's lock, when the request leaves the queue.
func (r *Request) setVerdict(verdict queue.Verdict) {
	r.verdict = verdict
	if r.wake != nil {
		r.wake()
	}
}

// OnReady has wake called once, when the queued request gets a slot or is pushed out of the queue. If that has
// already happened, wake is called at once. wake runs under the pool's lock, so it must not block or call this package.
func (r *Request) OnReady(wake func()) {
	pool := r.service.pool
	pool.mu.Lock()
	defer pool.mu.Unlock()
	if r.verdict == queue.Queued {
		r.wake = wake
	} else {
		wake()
	}
}

// QueueTimeout returns how long the request may still wait. The pool's timeout covers all of its attempts.
func (r *Request) QueueTimeout() time.Duration {
	if r.InSession() {
		return NoTimeout
	}
	return max(time.Duration(r.service.pool.Config.QueueTimeout)-r.result.Wait, 0)
}

// Dequeue ends the request's wait, and returns the index of the server on which it has a slot. The error is a
// *Refusal or ErrNoServer, and the driver must then call End. A request that is still in the queue has timed out.
func (r *Request) Dequeue(now time.Time) (server int, err error) {
	r.leaveQueue(now)
	var reason string
	switch r.verdict {
	case queue.Started:
		r.RestartServiceTime(now)
		return r.entry.Server, nil
	case queue.NoServer:
		return 0, ErrNoServer
	case queue.Full:
		reason = "the service's queue is full"
	case queue.OverRate:
		reason = "the service is past the rate that its servers are planned for"
	case queue.Queued:
		reason = "the service's servers have been busy for too long"
	}
	refusal := r.service.refusal(reason)
	refusal.byContract = r.service.waitsForThrottle()
	r.Refuse(refusal)
	return 0, refusal
}

// Cancel ends the wait of a request whose client has left. The driver must then call End.
func (r *Request) Cancel(now time.Time) {
	r.leaveQueue(now)
	if r.service.waitsForThrottle() {
		r.result.Outcome = monitor.Capped
	}
}

// leaveQueue takes the request out of the queue if it is still there. After that its verdict cannot change.
func (r *Request) leaveQueue(now time.Time) {
	if r.waiting {
		pool := r.service.pool
		now = pool.lock(now)
		if r.verdict == queue.Queued {
			pool.scheduler.Cancel(&r.entry)
		}
		pool.mu.Unlock()
		r.waiting = false
		r.result.Wait += now.Sub(r.queuedAt)
	}
	r.holdsSlot = r.verdict == queue.Started
}
