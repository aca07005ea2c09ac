package request

import (
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
)

// Arrival is what the dispatcher knows of a request and its sender on arrival.
type Arrival struct {
	// Class is an index into the service's AllClasses.
	Class int
	// Priority is that of the client's user type.
	Priority int
	// Established is set if the connection has had a response from the service before.
	Established bool
	// Session is the ID of the user session that the client presented, or 0.
	Session uint64
}

// Request is one HTTP request or one TCP connection, from its admission to its end. The driver provides the
// memory, so that it can embed or reuse it. One goroutine drives a Request; only RestartServiceTime,
// AddServiceTime and AddStall may be called from others.
type Request struct {
	service *Service
	// level is the level that was in force when the request began.
	level *config.AdmittedLevel
	// session is nil unless the request belongs to an accepted user session.
	session *session.Session
	// result is what End gives the meter.
	result monitor.Request

	// entry, verdict and wake are guarded by the pool's lock while the request is queued.
	entry   queue.Request
	verdict queue.Verdict
	wake    func()
	// waiting is set from when Enqueue queues the request, at queuedAt, until Dequeue or Cancel.
	waiting  bool
	queuedAt time.Time

	attempts int
	// resent is set once the request has been sent again after getting no answer.
	resent bool
	// answered is set once a server has begun its response, which ends the attempts.
	answered    bool
	holdsSlot   bool
	holdsStream bool

	// sentAt is when the server's time began, in nanoseconds since the service's epoch.
	sentAt       atomic.Int64
	serviceTime  atomic.Int64
	longestStall atomic.Int64
}

// Begin starts r as a request to a service, and admits or refuses it. A refused request has been counted, and
// needs nothing more. An admitted request must be ended with End.
func (r *Request) Begin(s *Service, arrival Arrival, now time.Time) *Refusal {
	*r = Request{
		service: s,
		level:   s.Level().Requests,
		entry:   queue.Request{Flow: s.queues.Flow(arrival.Class), ClientPriority: arrival.Priority},
		// A request that ends before anything else happens to it was abandoned by its client.
		result: monitor.Request{Class: arrival.Class, Outcome: monitor.Abandoned},
	}
	s.inProgress.Add(1)
	refusal := r.admit(arrival, now)
	if refusal != nil {
		r.Refuse(refusal)
		r.End(now)
	}
	return refusal
}

// Streams returns the stream terms of the request's level, which are zero if the request is not a stream.
func (r *Request) Streams() config.Streams { return r.level.Streams }

// IsStream reports whether the request counts as one of the service's streams.
func (r *Request) IsStream() bool { return r.level.Streams.Most > 0 }

// InSession reports whether the request belongs to an accepted user session, and so must be served.
func (r *Request) InSession() bool { return r.session != nil }

// SessionID returns the ID of the request's user session, or 0.
func (r *Request) SessionID() uint64 {
	if r.session == nil {
		return 0
	}
	return r.session.ID
}

// Refuse records that an admitted request was turned away after all.
func (r *Request) Refuse(refusal *Refusal) { r.result.Outcome = refusal.outcome() }

// End frees what the request holds, counts it, and returns what was counted.
func (r *Request) End(now time.Time) monitor.Request {
	s := r.service
	if r.answered {
		r.releaseSlot(r.attemptResult(), now)
	} else {
		r.releaseUnusedSlot(now)
	}
	if r.holdsStream {
		s.Quota.endStream()
	}
	if r.InSession() {
		billable := r.result.Outcome == monitor.Served || r.result.Outcome == monitor.Abandoned
		s.pool.mu.Lock()
		r.session.End(r.result.Wait, billable)
		s.pool.mu.Unlock()
	}
	r.result.Service = time.Duration(r.serviceTime.Load())
	r.result.Stall = time.Duration(r.longestStall.Load())
	s.Meter.AddRequest(r.result)
	s.inProgress.Add(-1)
	return r.result
}
