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

// newService returns a service whose sessions have three requests, a second apart. Its pool has one slot, which is
// too slow to carry any session. meanWaits collects the mean wait of each session that is charged for.
func newService(policy config.Policy, guarantee quantity.Throughput) (s *Service, meanWaits *[]time.Duration) {
	pool := &config.Pool{
		Servers:       []config.Server{{Concurrency: 1}},
		Throughput:    quantity.RequestPerSecond / 10,
		SessionPolicy: policy,
		SessionLimit:  2,
	}
	terms := &config.AdmittedService{Weight: 100 * quantity.One, Sessions: config.Sessions{
		Requests: 3,
		Rate:     quantity.RequestPerSecond,
		Wait:     1,
		Charge:   1,
		Penalty:  9,
		Timeout:  config.Duration(time.Minute),
	}}
	scheduler := queue.New(pool, at(0))
	scheduler.Apply(queue.Plan{Slots: []int{1}, OutOfUse: []bool{false}}, at(0))
	queues := scheduler.Add(&config.Service{SharedBy: 1}, terms)
	queues.SetLevel(config.AdmittedLevel{Guarantee: guarantee})

	meanWaits = new([]time.Duration)
	onEnd := func(wait time.Duration) { *meanWaits = append(*meanWaits, wait) }
	return NewTable(pool, scheduler).Add(terms.Sessions, queues, at(0), onEnd), meanWaits
}

// open takes a new client through Offer and Open.
func open(s *Service, previous uint64, now time.Time) *Session {
	if update := s.Offer(now); update != nil {
		update.Compute()
		update.Apply(now)
	}
	return s.Open(previous, now)
}

func TestASessionIsChargedOnceAllItsRequestsHaveEnded(t *testing.T) {
	s, charged := newService(config.AdmitAll, 0)
	session := open(s, 0, at(1))
	for i, want := range []*Session{session, session, nil} {
		if s.Resume(session.ID, at(2)) != want || len(*charged) > 0 {
			t.Fatalf("request %d is wrong, with %v charged", i+2, *charged)
		}
		session.End(time.Duration(10*i), true)
	}
	if !slices.Equal(*charged, []time.Duration{10}) || len(s.table.byID) > 0 {
		t.Errorf("%v are charged, and %d are left", *charged, len(s.table.byID))
	}
}

func TestAbandonedSessionsExpireAndTheTableIsBounded(t *testing.T) {
	s, charged := newService(config.AdmitAll, 0)
	first := open(s, 0, at(1))
	second := open(s, 0, at(2))
	first.End(1, true)
	second.End(2, true)
	if open(s, 0, at(3)) != nil {
		t.Fatal("a full table takes another session")
	}
	third := open(s, 0, at(20)) // evicts the session that has been idle for longest
	if third == nil || s.Resume(first.ID, at(20)) != nil || s.Resume(second.ID, at(21)) != second {
		t.Fatal("the wrong session was evicted")
	}
	second.End(2, true)
	s.table.Expire(at(90))
	if !slices.Equal(*charged, []time.Duration{1, 2}) {
		t.Errorf("%v are charged, while the third still waits", *charged)
	}
	third.End(3, true)
	if len(*charged) != 3 || len(s.table.byID) > 0 {
		t.Errorf("%v are charged in the end", *charged)
	}
}

func TestAGuaranteeIsAFloorUnderEveryPolicy(t *testing.T) {
	for _, policy := range []config.Policy{config.Lending, config.Threshold, config.CurrentState, config.LongRun} {
		s, _ := newService(policy, quantity.RequestPerSecond)
		first := open(s, 0, at(1))
		second := open(s, 0, at(1))
		if first == nil || second != nil {
			t.Errorf("%s does not take just the one session that is guaranteed", policy)
		}
	}
}

func TestASessionThatWasNeverServedIsNotCharged(t *testing.T) {
	s, charged := newService(config.AdmitAll, 0)
	open(s, 0, at(1)).End(0, false)
	s.table.Expire(at(90))
	if len(*charged) > 0 || len(s.table.byID) > 0 {
		t.Errorf("%v are charged, and %d are left", *charged, len(s.table.byID))
	}
}

func TestRequestsThatPresentAFinishedSessionShareTheNextOne(t *testing.T) {
	s, _ := newService(config.AdmitAll, 0)
	first := open(s, 0, at(1))
	s.Resume(first.ID, at(1))
	s.Resume(first.ID, at(1))
	next := open(s, first.ID, at(2))
	for i, want := range []*Session{next, next, nil} {
		if s.Resume(first.ID, at(2+i)) != want {
			t.Errorf("request %d of the next session is wrong", i+2)
		}
	}
	for range 3 {
		next.End(0, true)
	}
	if len(s.table.successors) > 0 {
		t.Error("the next session is remembered after its end")
	}
}

func TestASlowUpdateDoesNotReplaceALaterOne(t *testing.T) {
	s, _ := newService(config.Lending, 0)
	earlier := s.Offer(at(1))
	later := s.Offer(at(1))
	earlier.limits = []float64{1}
	later.limits = []float64{2}
	later.Apply(at(3))
	earlier.Apply(at(3))
	if s.limit != 2 {
		t.Errorf("the limit is %v, want the later update's 2", s.limit)
	}
}

func TestAServiceMayCloseWhileItsLimitsAreComputed(t *testing.T) {
	s, _ := newService(config.Threshold, 0)
	update := s.Offer(at(1))
	s.Close(at(1))
	update.Compute()
	update.Apply(at(2))
	if s.Open(0, at(2)) != nil {
		t.Error("a closed service opens a session")
	}
}
