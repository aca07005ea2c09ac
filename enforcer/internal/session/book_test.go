package session

import (
	"slices"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/model/quantity"
)

func at(seconds int) time.Time { return time.Unix(int64(seconds), 0) }

// newService has sessions of three requests, a second apart, on one slot that could carry none.
func newService(policy config.Policy, guarantee quantity.Throughput) (*Service, *[]time.Duration) {
	pool := &config.Pool{Servers: []config.Server{{Concurrency: 1}}, Throughput: quantity.RequestPerSecond / 10, SessionPolicy: policy, SessionLimit: 2}
	terms := &config.AdmittedService{Weight: 100 * quantity.One, Sessions: config.Sessions{
		Requests: 3, Rate: quantity.RequestPerSecond, Wait: 1, Charge: 1, Penalty: 9, Timeout: config.Duration(time.Minute),
	}}
	scheduler := queue.New(pool, at(0))
	settled := new([]time.Duration)
	scheduler.Apply(queue.Plan{Slots: []int{1}, Resting: []bool{false}}, at(0))
	queues := scheduler.Add(&config.Service{SharedBy: 1}, terms)
	queues.SetTerms(config.AdmittedLevel{Guarantee: guarantee})
	return NewTable(pool, scheduler).Add(terms.Sessions, queues, at(0), func(wait time.Duration) { *settled = append(*settled, wait) }), settled
}

func TestASessionIsSettledOnceAllItsRequestsHaveEnded(t *testing.T) {
	s, settled := newService(config.AdmitAll, 0)
	session := s.Open(0, at(1))
	for i, want := range []*Session{session, session, nil} {
		if s.Resume(session.ID, at(2)) != want || len(*settled) > 0 {
			t.Fatalf("request %d is wrong, with %v settled", i+2, *settled)
		}
		session.End(time.Duration(10*i), true)
	}
	if !slices.Equal(*settled, []time.Duration{10}) || len(s.book.table) > 0 {
		t.Errorf("%v are settled, and %d are left", *settled, len(s.book.table))
	}
}

func TestAbandonedSessionsExpireAndTheTableIsBounded(t *testing.T) {
	s, settled := newService(config.AdmitAll, 0)
	first := s.Open(0, at(1))
	second := s.Open(0, at(2))
	first.End(1, true)
	second.End(2, true)
	if s.Open(0, at(3)) != nil {
		t.Fatal("a full table takes another")
	}
	third := s.Open(0, at(20)) // in the place of the one that has been silent for longest
	if third == nil || s.Resume(first.ID, at(20)) != nil || s.Resume(second.ID, at(21)) != second {
		t.Fatal("the wrong one made room")
	}
	second.End(2, true)
	s.book.Expire(at(90))
	if !slices.Equal(*settled, []time.Duration{1, 2}) {
		t.Errorf("%v are settled, while the third still waits", *settled)
	}
	third.End(3, true)
	if len(*settled) != 3 || len(s.book.table) > 0 {
		t.Errorf("%v are settled in the end", *settled)
	}
}

func TestAGuaranteeIsAFloorUnderEveryPolicy(t *testing.T) {
	for _, policy := range []config.Policy{config.Lending, config.Threshold, config.CurrentState, config.LongRun} {
		if s, _ := newService(policy, quantity.RequestPerSecond); s.Open(0, at(1)) == nil || s.Open(0, at(1)) != nil {
			t.Errorf("%s does not take just the one session that is guaranteed", policy)
		}
	}
}

func TestASessionThatWasNeverServedIsNotCharged(t *testing.T) {
	s, settled := newService(config.AdmitAll, 0)
	s.Open(0, at(1)).End(0, false)
	s.book.Expire(at(90))
	if len(*settled) > 0 || len(s.book.table) > 0 {
		t.Errorf("%v are settled, and %d are left", *settled, len(s.book.table))
	}
}

func TestRequestsThatShowASpentTokenShareTheNextSession(t *testing.T) {
	s, _ := newService(config.AdmitAll, 0)
	first := s.Open(0, at(1))
	s.Resume(first.ID, at(1))
	s.Resume(first.ID, at(1))
	next := s.Open(first.ID, at(2))
	if s.Resume(first.ID, at(2)) != next || s.Resume(first.ID, at(3)) != next || s.Resume(first.ID, at(4)) != nil {
		t.Error("the next session does not take just its three requests")
	}
	for range 3 {
		next.End(0, true)
	}
	if len(s.book.successors) > 0 {
		t.Error("it is remembered after its end")
	}
}
