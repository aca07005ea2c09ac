package request

import (
	"errors"
	"sync"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

func at(seconds float64) time.Time {
	return time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC).Add(time.Duration(seconds * float64(time.Second)))
}

// fixture describes one service on a pool whose servers have one slot each.
type fixture struct {
	servers  int
	level    config.AdmittedLevel
	sessions config.Sessions
	policy   config.Policy
	// admitted is the rate at which a level with surge terms is admitted.
	admitted quantity.Throughput
}

func (f fixture) service() *Service {
	cfg := &config.Pool{
		Throughput:    quantity.RequestPerSecond,
		Scheduling:    config.Shares,
		QueueLength:   1,
		QueueTimeout:  config.Duration(10 * time.Second),
		SessionPolicy: f.policy,
		SessionLimit:  1,
	}
	var slots []int
	for range max(f.servers, 1) {
		cfg.Servers = append(cfg.Servers, config.Server{Concurrency: 1})
		slots = append(slots, 1)
	}
	pool := NewPool(cfg, at(0))
	pool.FallBack(slots, at(0))

	quota := &Quota{}
	quota.SetFractions("only", Fractions{Maximum: 1, Load: 1}, 1)
	always := []config.Level{{Timing: calendar.Timing{Trigger: calendar.ByDefault}}}
	s := pool.AddService(ServiceSetup{
		Config:    &config.Service{Terms: config.Terms{Levels: always}, SharedBy: 1, Protocol: config.HTTP},
		Admission: &config.Admission{},
		Terms: &config.AdmittedService{
			Weight:   100 * quantity.One,
			Sessions: f.sessions,
			Start:    config.SurgePlan{Rate: f.admitted},
			Levels:   []config.AdmittedLevel{f.level},
		},
		Quota: quota,
	}, at(0))
	s.UpdateLevel(at(0), "", wire.Throttle{})
	return s
}

func begin(t *testing.T, s *Service, now time.Time) *Request {
	t.Helper()
	r := &Request{}
	if refusal := r.Begin(s, Arrival{}, now); refusal != nil {
		t.Fatal(refusal)
	}
	return r
}

// attempt gets a request a slot that must be free, and returns the server.
func attempt(t *testing.T, r *Request, now time.Time) int {
	t.Helper()
	queued := r.Enqueue(now)
	server, err := r.Dequeue(now)
	if queued || err != nil {
		t.Fatalf("queued is %v, and the error is %v", queued, err)
	}
	return server
}

func wantResult(t *testing.T, got, want monitor.Request) {
	t.Helper()
	if got != want {
		t.Errorf("the result is %+v, want %+v", got, want)
	}
}

func count(s *Service, outcome monitor.Outcome) int64 {
	return s.Meter.Counts().Classes[0].Requests[outcome]
}

func TestAQueuedRequestGetsTheNextSlotAndItsTimesAreSplit(t *testing.T) {
	for _, registerLate := range []bool{false, true} {
		s := fixture{}.service()
		first := begin(t, s, at(0))
		attempt(t, first, at(0))
		second := begin(t, s, at(1))
		if !second.Enqueue(at(1)) {
			t.Fatal("two requests have the one slot")
		}

		wakes := 0
		wake := func() { wakes++ }
		if !registerLate {
			second.OnReady(wake)
		}
		first.Answered(true, at(3))
		wantResult(t, first.End(at(3)), monitor.Request{Outcome: monitor.Served, Service: 3 * time.Second})
		if registerLate {
			second.OnReady(wake)
		}
		if _, err := second.Dequeue(at(3)); err != nil || wakes != 1 {
			t.Fatalf("after %d calls to wake, the error is %v", wakes, err)
		}
		second.Answered(true, at(7))
		want := monitor.Request{Outcome: monitor.Served, Wait: 2 * time.Second, Service: 4 * time.Second}
		wantResult(t, second.End(at(7)), want)
	}
}

func TestAFullQueueAndATimeoutBothRefuse(t *testing.T) {
	s := fixture{}.service()
	attempt(t, begin(t, s, at(0)), at(0))
	waiting := begin(t, s, at(0))
	waiting.Enqueue(at(0))

	surplus := begin(t, s, at(1))
	surplus.Enqueue(at(1))
	if _, err := surplus.Dequeue(at(1)); err == nil {
		t.Error("a full queue takes another request")
	}
	wantResult(t, surplus.End(at(1)), monitor.Request{Outcome: monitor.Refused})

	if timeout := waiting.QueueTimeout(); timeout != 10*time.Second {
		t.Errorf("the timeout is %v", timeout)
	}
	if _, err := waiting.Dequeue(at(10)); err == nil {
		t.Error("a request that timed out has a slot")
	}
	wantResult(t, waiting.End(at(10)), monitor.Request{Outcome: monitor.Refused, Wait: 10 * time.Second})
}

func TestAClientThatLeavesJustAsItGetsASlotGivesItBack(t *testing.T) {
	s := fixture{}.service()
	first := begin(t, s, at(0))
	attempt(t, first, at(0))
	leaving := begin(t, s, at(0))
	leaving.Enqueue(at(0))
	first.End(at(2))
	leaving.Cancel(at(2))
	wantResult(t, leaving.End(at(2)), monitor.Request{Outcome: monitor.Abandoned, Wait: 2 * time.Second})
	attempt(t, begin(t, s, at(2)), at(2))
}

func TestOnlyAnIdempotentRequestIsSentAgainAndOnlyOnce(t *testing.T) {
	s := fixture{servers: 3}.service()
	post := begin(t, s, at(0))
	attempt(t, post, at(0))
	if post.Unanswered(false, at(1)) {
		t.Error("a request that is not idempotent is sent again")
	}

	get := begin(t, s, at(1))
	first := attempt(t, get, at(1))
	if !get.Unanswered(true, at(2)) || attempt(t, get, at(2)) == first {
		t.Error("an idempotent request is not sent to another server")
	}
	if get.Unanswered(true, at(3)) {
		t.Error("it is sent a third time")
	}
	wantResult(t, get.End(at(3)), monitor.Request{Outcome: monitor.Failed, Service: time.Second})
}

func TestARetryThatIsNeverSentDoesNotCountAgainstItsServer(t *testing.T) {
	s := fixture{servers: 2}.service()
	r := begin(t, s, at(0))
	first := attempt(t, r, at(0))
	r.Unanswered(true, at(1))
	second := attempt(t, r, at(1))
	r.End(at(1)) // The client has left.
	cells := s.pool.EndCycle(at(2)).Cycle.Flows[0].Cells
	if cells[first].Failed != 1 || cells[second].Failed != 0 {
		t.Errorf("the servers' counts are %+v", cells)
	}
}

func TestARequestFailsOnceNoServerCanBeReached(t *testing.T) {
	r := begin(t, fixture{servers: 2}.service(), at(0))
	for range 2 {
		attempt(t, r, at(0))
		r.Unreachable(true, at(0))
	}
	r.Enqueue(at(0))
	if _, err := r.Dequeue(at(0)); !errors.Is(err, ErrNoServer) {
		t.Errorf("the error is %v", err)
	}
	wantResult(t, r.End(at(0)), monitor.Request{Outcome: monitor.Failed})
}

func TestRefusalsCountAgainstTheProviderUnlessTheContractMakesThem(t *testing.T) {
	sessions := config.Sessions{
		Requests: 9,
		Rate:     quantity.RequestPerSecond,
		Wait:     1,
		Charge:   1,
		Penalty:  9,
		Timeout:  config.Duration(time.Minute),
	}
	withMaximum := config.AdmittedLevel{Maximum: new(2 * quantity.RequestPerSecond)}
	withStreams := config.AdmittedLevel{Streams: config.Streams{Most: 3}}
	for name, c := range map[string]struct {
		fixture
		admitted int
		want     monitor.Outcome
	}{
		"the maximum throughput": {fixture{level: withMaximum}, 2, monitor.Capped},
		"the number of streams":  {fixture{level: withStreams}, 3, monitor.Capped},
		"the session policy":     {fixture{sessions: sessions, policy: config.Threshold}, 0, monitor.Capped},
		"the SessionLimit":       {fixture{sessions: sessions, policy: config.AdmitAll}, 1, monitor.Refused},
	} {
		s := c.service()
		for range c.admitted {
			begin(t, s, at(0))
		}
		refusal := new(Request).Begin(s, Arrival{}, at(0))
		if refusal == nil || count(s, c.want) != 1 || s.InProgress() != c.admitted {
			t.Errorf("past %s, the refusal is %v and the counts are %+v", name, refusal, s.Meter.Counts().Classes[0])
		}
	}
}

func TestAPoolsTimeNeverGoesBack(t *testing.T) {
	pool := fixture{}.service().pool
	pool.SetServerDown(0, false, at(5))
	now := pool.lock(at(4))
	defer pool.mu.Unlock()
	if !now.Equal(at(5)) {
		t.Errorf("the time is %v", now)
	}
}

// Each request may release the pool's lock to compute the limits. The client must still get only one new session.
func TestParallelRequestsOfOneClientShareOneNewSession(t *testing.T) {
	const finishedSession = 77
	s := fixture{servers: 50, policy: config.Lending, sessions: config.Sessions{
		Requests: 100,
		Rate:     quantity.RequestPerSecond / 100,
		Wait:     config.Duration(time.Second),
		Charge:   quantity.One,
		Penalty:  quantity.One,
		Timeout:  config.Duration(time.Minute),
	}}.service()
	var clients sync.WaitGroup
	for range 8 {
		clients.Go(func() {
			var r Request
			if refusal := r.Begin(s, Arrival{Session: finishedSession}, at(0)); refusal != nil || r.SessionID() != 1 {
				t.Errorf("the session is %d, and the refusal is %v", r.SessionID(), refusal)
			}
		})
	}
	clients.Wait()
}

func TestASurgeRefusalIsAnErrorOnlyBelowTheNormalRate(t *testing.T) {
	const normal = 2 * quantity.RequestPerSecond
	surge := config.Surge{Normal: normal, Limit: 2 * normal, Within: config.Duration(time.Millisecond)}
	for admitted, want := range map[quantity.Throughput]int64{normal / 2: 1, normal: 0} {
		s := fixture{servers: 3, level: config.AdmittedLevel{Surge: surge}, admitted: admitted}.service()
		for range 2 { // The bucket holds two tokens.
			attempt(t, begin(t, s, at(0)), at(0))
		}
		third := begin(t, s, at(0))
		third.Enqueue(at(0))
		_, err := third.Dequeue(at(0))
		third.End(at(0))
		if got := s.Meter.Counts().Classes[0].Errors; err == nil || got != want {
			t.Errorf("admitted at %v, the third request gets %v, with %d errors", admitted, err, got)
		}
	}
}
