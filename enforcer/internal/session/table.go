// Package session decides which user sessions a dispatcher accepts on one pool, and follows each to its end.
//
// A Table has no clock, lock or goroutine. Its caller passes in the time and serialises the calls.
package session

import (
	"container/list"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
)

// Table holds the open sessions of all the services on one pool.
type Table struct {
	pool      *config.Pool
	scheduler *queue.Scheduler
	services  []*Service
	byID      map[uint64]*Session
	// successors maps the ID of a finished session to the session that the same client opened next.
	successors map[uint64]*Session
	lastID     uint64

	// lastUpdate is the latest computation of the services' limits to have been started. It is nil if there has
	// been none for the present set of services.
	lastUpdate *LimitUpdate
	updates    int
}

// NewTable returns a table with no services.
func NewTable(pool *config.Pool, scheduler *queue.Scheduler) *Table {
	return &Table{pool: pool, scheduler: scheduler, byID: map[uint64]*Session{}, successors: map[uint64]*Session{}}
}

// Service is a service whose clients are admitted by the session.
type Service struct {
	table *Table
	// index is the service's place in table.services, or -1 once it is closed.
	index int
	terms config.Sessions
	queue *queue.Service
	onEnd func(meanWait time.Duration)

	// active lists the sessions that are sending requests. idle lists those that have paused for too long to count
	// as load. Both are in order of their latest request.
	active, idle list.List
	offered      arrivalRate
	billable     int

	// limit is the policy's limit for the service: a number of sessions for the threshold policy, and a load for
	// the lending policy. limitUpdate is the number of the update that set it, or 0.
	limit       float64
	limitUpdate int
}

// Add adds a service. onEnd is called as each of its billable sessions ends.
func (t *Table) Add(terms config.Sessions, queues *queue.Service, now time.Time, onEnd func(time.Duration)) *Service {
	s := &Service{
		table:   t,
		index:   len(t.services),
		terms:   terms,
		queue:   queues,
		onEnd:   onEnd,
		offered: arrivalRate{at: now},
	}
	t.services = append(t.services, s)
	t.lastUpdate = nil
	return s
}

// Billable returns the number of open sessions that will be charged for when they end.
func (s *Service) Billable() int { return s.billable }

// Close ends the service's sessions, and makes it refuse new ones.
func (s *Service) Close(now time.Time) {
	for _, sessions := range []*list.List{&s.active, &s.idle} {
		for sessions.Len() > 0 {
			oldest(sessions).expire(now)
		}
	}
	t := s.table
	t.services = slices.DeleteFunc(t.services, func(other *Service) bool { return other == s })
	t.lastUpdate = nil
	s.index = -1
	for i, other := range t.services {
		other.index = i
	}
}

// Open returns a new session whose first request has begun, or nil to refuse it. The caller must call Offer first.
// previous is the ID of the client's finished session, or 0. Other requests that present that ID join the new session.
func (s *Service) Open(previous uint64, now time.Time) *Session {
	t := s.table
	if s.index < 0 || !t.admits(s, now) {
		return nil
	}
	if t.Full() {
		t.evictIdle()
	}
	if t.Full() {
		return nil
	}
	t.lastID++
	session := &Session{ID: t.lastID, service: s, previous: previous}
	t.byID[session.ID] = session
	if previous != 0 {
		t.successors[previous] = session
	}
	session.begin(now)
	return session
}

// Resume begins another request of a session. It returns nil if the session has had all its requests, or has expired.
func (s *Service) Resume(id uint64, now time.Time) *Session {
	session := s.table.byID[id]
	if session == nil || session.list == nil {
		session = s.table.successors[id]
	}
	if session == nil || session.service != s || session.list == nil {
		return nil
	}
	session.begin(now)
	return session
}

// sessionLength returns how long a session lasts at its agreed rate.
func (s *Service) sessionLength() time.Duration {
	return time.Duration(float64(s.terms.Requests) / s.terms.Rate.PerSecond() * float64(time.Second))
}

// Expire marks the sessions that have paused as idle, and ends those that have timed out.
func (t *Table) Expire(now time.Time) {
	// A session that keeps to its rate pauses for this many mean gaps only once in three thousand requests.
	const idleGaps = 8
	for _, s := range t.services {
		timeout := time.Duration(s.terms.Timeout)
		idleAfter := min(s.sessionLength()/time.Duration(s.terms.Requests)*idleGaps, timeout)
		for s.active.Len() > 0 && now.Sub(oldest(&s.active).lastRequest) > idleAfter {
			oldest(&s.active).moveTo(&s.idle, now)
		}
		for s.idle.Len() > 0 && now.Sub(oldest(&s.idle).lastRequest) > timeout {
			oldest(&s.idle).expire(now)
		}
	}
}

// Full reports whether the table holds as many sessions as the pool's SessionLimit allows.
func (t *Table) Full() bool { return len(t.byID) >= t.pool.SessionLimit }

// evictIdle expires the session that has been idle for longest, if any is idle.
func (t *Table) evictIdle() {
	var victim *Session
	for _, s := range t.services {
		if s.idle.Len() == 0 {
			continue
		}
		candidate := oldest(&s.idle)
		if victim == nil || candidate.lastRequest.Before(victim.lastRequest) {
			victim = candidate
		}
	}
	if victim != nil {
		victim.expire(victim.lastRequest)
	}
}

// oldest returns the first session of a list that is not empty.
func oldest(sessions *list.List) *Session { return sessions.Front().Value.(*Session) }
