package session

import (
	"container/list"
	"time"
)

// Session is an accepted user session: a run of requests from one client, which is charged for as a whole.
type Session struct {
	ID      uint64
	service *Service
	// previous is the ID of the same client's session before this one, or 0.
	previous uint64

	// begun and ended count requests, and waited is the sum of the ended requests' queue times.
	begun, ended int
	waited       time.Duration
	// billable is set once any request has been served, or abandoned by its client.
	billable    bool
	lastRequest time.Time

	// list is the service's active or idle list, or nil once the session takes no more requests.
	list    *list.List
	element *list.Element
}

func (s *Session) begin(now time.Time) {
	s.begun++
	s.lastRequest = now
	if s.begun == s.service.terms.Requests {
		s.moveTo(nil, now)
	} else {
		s.moveTo(&s.service.active, now)
	}
}

// End ends one of the session's requests, which spent wait in the queue.
func (s *Session) End(wait time.Duration, billable bool) {
	if billable && !s.billable {
		s.billable = true
		s.service.billable++
	}
	s.ended++
	s.waited += wait
	s.closeIfDone()
}

// expire makes the session take no more requests.
func (s *Session) expire(now time.Time) {
	s.moveTo(nil, now)
	s.closeIfDone()
}

// closeIfDone removes the session and charges for it, if it takes no more requests and has none in progress.
func (s *Session) closeIfDone() {
	if s.list != nil || s.ended < s.begun {
		return
	}
	t := s.service.table
	if t.successors[s.previous] == s {
		delete(t.successors, s.previous)
	}
	delete(t.byID, s.ID)
	if s.billable {
		s.service.billable--
		s.service.onEnd(s.waited / time.Duration(s.ended))
	}
}

// moveTo puts the session at the back of a list, or in no list if to is nil.
func (s *Session) moveTo(to *list.List, now time.Time) {
	from := s.list
	if from == to && to != nil {
		to.MoveToBack(s.element)
		return
	}
	if from != nil {
		from.Remove(s.element)
	}
	s.list = to
	if to != nil {
		s.element = to.PushBack(s)
	}
	active := &s.service.active
	if from == active || to == active {
		s.service.table.divideSlots(now)
	}
}
