// Package session decides which user sessions a dispatcher takes on one pool, and
// follows each to its end. Like a queue.Scheduler, it has no clock, lock or goroutine.
package session

import (
	"container/list"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
)

// Table has the sessions on one pool.
type Table struct {
	pool      *config.Pool
	scheduler *queue.Scheduler
	services  []*Service
	table     map[uint64]*Session
	// successors has the sessions that were opened with a spent token, by that one's ID.
	successors map[uint64]*Session
	lastID     uint64

	// limits are the pool's policy's for each service, as of a time and some slots.
	limits    []float64
	limitedAt time.Time
	slots     int
}

// NewTable makes one with no services.
func NewTable(pool *config.Pool, scheduler *queue.Scheduler) *Table {
	return &Table{pool: pool, scheduler: scheduler, table: map[uint64]*Session{}, successors: map[uint64]*Session{}}
}

// Service is one that has sessions.
type Service struct {
	book   *Table
	index  int
	terms  config.Sessions
	queue  *queue.Service
	settle func(meanWait time.Duration)

	// active has the sessions that are sending, and dormant those that have paused
	// for too long to count as load. Each has the last one heard from last.
	active, dormant list.List
	offered         arrivals
	owing           int
}

// Billable counts the sessions that will be charged for, and have not ended.
func (s *Service) Billable() int { return s.owing }

// Add takes a service. settle is called as each of its sessions ends, unless none of its requests was served.
func (b *Table) Add(terms config.Sessions, service *queue.Service, now time.Time, settle func(meanWait time.Duration)) *Service {
	s := &Service{book: b, index: len(b.services), terms: terms, queue: service, settle: settle, offered: arrivals{at: now}}
	b.services = append(b.services, s)
	b.slots = 0 // so that the limits are found again
	return s
}

// Close ends a service's sessions, and takes no more.
func (s *Service) Close(now time.Time) {
	for _, among := range []*list.List{&s.active, &s.dormant} {
		for oldest := first(among); oldest != nil; oldest = first(among) {
			oldest.move(nil, now)
			oldest.closeIfDone()
		}
	}
	b := s.book
	b.services = slices.DeleteFunc(b.services, func(other *Service) bool { return other == s })
	b.slots = 0
	s.index = -1
	for i, other := range b.services {
		other.index = i
	}
}

// Session is one that was accepted.
type Session struct {
	ID      uint64
	service *Service

	follows uint64
	served  bool

	begun, ended int
	waited       time.Duration
	heardAt      time.Time
	// among is the list that it is in, or nil once it will take no more requests.
	among *list.List
	place *list.Element
}

// Open gives a new session with its first request begun, or nil to refuse it. spent is the
// ID of the user's last one, or 0. Other requests that show that ID then join the new one.
func (s *Service) Open(spent uint64, now time.Time) *Session {
	b := s.book
	b.Expire(now)
	s.offered.note(now, s.length())
	if s.index < 0 || !b.admits(s, now) || b.Full() && !b.evict() {
		return nil
	}
	b.lastID++
	session := &Session{ID: b.lastID, service: s, follows: spent}
	b.table[session.ID] = session
	if spent != 0 {
		b.successors[spent] = session
	}
	session.begin(now)
	return session
}

// Resume begins another request of a session. It gives nil if that has had them
// all, or has expired.
func (s *Service) Resume(id uint64, now time.Time) *Session {
	session := s.book.table[id]
	if session == nil || session.among == nil {
		session = s.book.successors[id]
	}
	if session == nil || session.service != s || session.among == nil {
		return nil
	}
	session.begin(now)
	return session
}

func (s *Session) begin(now time.Time) {
	s.begun++
	s.heardAt = now
	if s.begun == s.service.terms.Requests {
		s.move(nil, now)
	} else {
		s.move(&s.service.active, now)
	}
}

// End ends one of the session's requests.
func (s *Session) End(wait time.Duration, served bool) {
	if served && !s.served {
		s.service.owing++
	}
	s.ended++
	s.waited += wait
	s.served = s.served || served
	s.closeIfDone()
}

func (s *Session) closeIfDone() {
	b := s.service.book
	if s.among != nil || s.ended < s.begun {
		return
	}
	if b.successors[s.follows] == s {
		delete(b.successors, s.follows)
	}
	delete(b.table, s.ID)
	if s.served {
		s.service.owing--
		s.service.settle(s.waited / time.Duration(s.ended))
	}
}

func (s *Session) move(to *list.List, now time.Time) {
	from := s.among
	active := &s.service.active
	if from == to && to != nil {
		to.MoveToBack(s.place)
		return
	}
	if from != nil {
		from.Remove(s.place)
	}
	s.among = to
	if to != nil {
		s.place = to.PushBack(s)
	}
	if from == active || to == active {
		s.service.book.allot(now)
	}
}

func first(of *list.List) *Session {
	if of.Len() == 0 {
		return nil
	}
	return of.Front().Value.(*Session)
}

func (s *Service) length() time.Duration {
	return time.Duration(float64(s.terms.Requests) / s.terms.Rate.PerSecond() * float64(time.Second))
}

// Expire stops counting the sessions that have fallen silent, and ends those that have expired.
func (b *Table) Expire(now time.Time) {
	// A session that keeps to its rate leaves so long a gap once in three thousand requests.
	const gaps = 8
	for _, s := range b.services {
		timeout := time.Duration(s.terms.Timeout)
		pause := min(s.length()/time.Duration(s.terms.Requests)*gaps, timeout)
		for oldest := first(&s.active); oldest != nil && now.Sub(oldest.heardAt) > pause; oldest = first(&s.active) {
			oldest.move(&s.dormant, now)
		}
		for oldest := first(&s.dormant); oldest != nil && now.Sub(oldest.heardAt) > timeout; oldest = first(&s.dormant) {
			oldest.move(nil, now)
			oldest.closeIfDone()
		}
	}
}

// Full reports whether the table has no room, which is then why sessions are refused.
func (b *Table) Full() bool { return len(b.table) >= b.pool.SessionLimit }

// evict ends the session that has been dormant for longest, and reports whether that made room.
func (b *Table) evict() bool {
	var oldest *Session
	for _, s := range b.services {
		if other := first(&s.dormant); other != nil && (oldest == nil || other.heardAt.Before(oldest.heardAt)) {
			oldest = other
		}
	}
	if oldest != nil {
		oldest.move(nil, oldest.heardAt)
		oldest.closeIfDone()
	}
	return !b.Full()
}
