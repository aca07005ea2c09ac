package request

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
	// RateLimited is set when the service is past its maximum throughput.
	RateLimited bool
	// CloseConnection is set when the service could not use the client's connection for a later request either.
	CloseConnection bool

	// byContract is set when the contract's own limits refuse the request. That is no fault of the provider's,
	// whereas a refusal for lack of capacity counts against the service's objectives.
	byContract bool
}

// Error returns the reason.
func (r *Refusal) Error() string { return r.Reason }

func (r *Refusal) outcome() monitor.Outcome {
	if r.byContract {
		return monitor.Capped
	}
	return monitor.Refused
}

// refusal returns a refusal for lack of capacity.
func (s *Service) refusal(reason string) *Refusal {
	return &Refusal{Reason: reason, RetryAfter: time.Duration(s.Admission.RetryAfter)}
}

// AdmitConnection returns nil if the service's bandwidth has room for a connection. An established connection,
// which the service has served before, is refused only when no bytes may pass at all.
func (s *Service) AdmitConnection(established bool) *Refusal {
	level := s.Level()
	switch {
	case !level.Running:
		return s.connectionRefusal("the service's contract is not in force", true)
	case level.Limit() == 0:
		return s.connectionRefusal("the service's maximum bandwidth is 0", true)
	case established || s.BandwidthLoad == nil:
		return nil
	}
	load := s.BandwidthLoad()
	if policy.Admit(load, s.Admission.MinimumConnectionBandwidth) {
		return nil
	}
	// A service with no guarantee that is well below its maximum is short only because others took the bandwidth.
	nearMaximum := load.Rate >= level.Limit()/quantity.Bandwidth(2*s.Config.SharedBy)
	return s.connectionRefusal("the service is using all of its bandwidth", level.Guarantee > 0 || nearMaximum)
}

// waitsForThrottle reports whether the service's responses are waiting for bandwidth that a throttle withholds. They
// hold their slots meanwhile, so the service's queue is long by no fault of the provider's.
func (s *Service) waitsForThrottle() bool {
	level := s.Level()
	throttled := level.Throttle.Bandwidth != nil && *level.Throttle.Bandwidth == level.Limit()
	return throttled && s.BandwidthLoad != nil && s.BandwidthLoad().Waiting > 0
}

func (s *Service) connectionRefusal(reason string, byContract bool) *Refusal {
	refusal := s.refusal(reason)
	refusal.CloseConnection = true
	refusal.byContract = byContract
	return refusal
}

// admit runs the admission checks in order: bandwidth, the maximum throughput and streams, then user sessions.
func (r *Request) admit(arrival Arrival, now time.Time) *Refusal {
	s := r.service
	r.resumeSession(arrival.Session, now)
	if refusal := s.AdmitConnection(arrival.Established || r.IsStream() || r.InSession()); refusal != nil {
		return refusal
	}
	if refusal := s.Quota.take(r.level, r.InSession(), time.Duration(s.Admission.RetryAfter), now); refusal != nil {
		return refusal
	}
	r.holdsStream = r.IsStream()
	if s.sessions == nil || r.InSession() {
		return nil
	}
	return r.openSession(arrival.Session, now)
}

// resumeSession puts the request in the client's session, or in the session that followed it, if either is open.
func (r *Request) resumeSession(id uint64, now time.Time) {
	s := r.service
	if s.sessions == nil || id == 0 {
		return
	}
	now = s.pool.lock(now)
	defer s.pool.mu.Unlock()
	r.session = s.sessions.Resume(id, now)
}

// openSession starts a session for the request. previous is the ID of the client's finished session, or 0.
func (r *Request) openSession(previous uint64, now time.Time) *Refusal {
	s := r.service
	now = s.pool.lock(now)
	defer s.pool.mu.Unlock()

	// Whenever the lock has been free, another request from the same client may have opened the session.
	r.session = s.sessions.Resume(previous, now)
	if r.InSession() {
		return nil
	}
	if update := s.sessions.Offer(now); update != nil {
		// The policy's limits take milliseconds to compute, so the pool's other requests go on meanwhile.
		s.pool.mu.Unlock()
		update.Compute()
		now = s.pool.lock(now)
		update.Apply(now)
		r.session = s.sessions.Resume(previous, now)
	}
	if !r.InSession() {
		r.session = s.sessions.Open(previous, now)
	}

	if r.InSession() {
		return nil
	}
	if s.pool.sessions.Full() {
		return s.refusal("the dispatcher has as many user sessions as its SessionLimit allows")
	}
	refusal := s.refusal("the service is taking no more user sessions for now")
	refusal.byContract = true
	return refusal
}
