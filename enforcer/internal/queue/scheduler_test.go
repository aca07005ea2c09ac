package queue

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// harness drives a scheduler, and tracks its requests by their verdicts.
type harness struct {
	*Scheduler
	now                       time.Time
	waiting, running, refused []*Request
}

func newHarness(queueLength int, slots ...int) *harness {
	pool := &config.Pool{Scheduling: config.Shares, QueueLength: queueLength}
	for _, n := range slots {
		pool.Servers = append(pool.Servers, config.Server{Concurrency: n})
	}
	h := &harness{Scheduler: New(pool, time.Time{})}
	h.Apply(Plan{Slots: slots, OutOfUse: make([]bool, len(slots))}, h.now)
	return h
}

func (h *harness) flow(name string, userTypes ...config.UserType) *Flow {
	cfg := &config.Service{Terms: config.Terms{ServiceID: config.ServiceID{Service: name}}, SharedBy: 1}
	return h.Add(cfg, &config.AdmittedService{Classes: []config.Class{{UserTypes: userTypes}}}).Flow(0)
}

func (h *harness) arrive(f *Flow, priority int) *Request {
	r := &Request{Flow: f, ClientPriority: priority}
	r.Notify = func(verdict Verdict) {
		h.waiting = slices.DeleteFunc(h.waiting, func(other *Request) bool { return other == r })
		switch verdict {
		case Started:
			h.running = append(h.running, r)
		case Queued:
			h.waiting = append(h.waiting, r)
		default:
			h.refused = append(h.refused, r)
		}
	}
	r.Notify(h.Arrive(r, h.now))
	return r
}

func (h *harness) finish(i int, result AttemptResult) *Request {
	r := h.running[i]
	h.running = slices.Delete(h.running, i, i+1)
	h.Finish(r, result, 0, h.now)
	return r
}

// The heavy flow's requests take three times as long. The shares are of slot time, not of requests.
func TestSharesHoldToAFractionOfASlot(t *testing.T) {
	h := newHarness(9, 1)
	light := h.flow("light")
	heavy := h.flow("heavy")
	shares := []FlowPlan{{Class: light.id(), Share: 0.37}, {Class: heavy.id(), Share: 0.63}}
	h.Apply(Plan{Cycle: 1, Slots: []int{1}, OutOfUse: []bool{false}, Flows: shares}, h.now)
	for range 3 {
		h.arrive(light, config.UsualPriority)
		h.arrive(heavy, config.UsualPriority)
	}
	holdTimes := map[*Flow]time.Duration{light: time.Millisecond, heavy: 3 * time.Millisecond}
	used := map[*Flow]time.Duration{}
	for range 2000 {
		f := h.running[0].Flow
		h.now = h.now.Add(holdTimes[f])
		used[f] += holdTimes[f]
		h.finish(0, Succeeded)
		h.arrive(f, config.UsualPriority)
	}
	if got := float64(used[light]) / float64(used[light]+used[heavy]); math.Abs(got-0.37) > 0.02 {
		t.Errorf("a share of 0.37 got %v", got)
	}
}

func TestHighPriorityClientsGoFirstAndAreRefusedLast(t *testing.T) {
	h := newHarness(2, 1)
	f := h.flow("web", config.UserType{Priority: 1})
	var usual []*Request
	for range 4 {
		usual = append(usual, h.arrive(f, config.UsualPriority))
	}
	member := h.arrive(f, 1)
	h.finish(0, Succeeded)
	wantRefused := []*Request{usual[3], usual[2]}
	if h.running[0] != member || !slices.Equal(h.waiting, usual[1:2]) || !slices.Equal(h.refused, wantRefused) {
		t.Errorf("%v run, %v wait and %v were refused, of %v and %p", h.running, h.waiting, h.refused, usual, member)
	}
}

func TestARetryGoesToEachOtherServerOnce(t *testing.T) {
	h := newHarness(1, 1, 1, 1)
	r := h.arrive(h.flow("web"), config.UsualPriority)
	tried := []int{}
	for len(h.running) > 0 {
		tried = append(tried, h.finish(0, Failed).Server)
		r.Notify(h.Retry(r, h.now))
	}
	slices.Sort(tried)
	if !slices.Equal(tried, []int{0, 1, 2}) {
		t.Errorf("the request went to %v", tried)
	}
}

func TestNoSlotIsIdleOrOverfullAndNoQueueTooLong(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const queueLength = 3
		slots := rapid.SliceOfN(rapid.IntRange(1, 3), 1, 3).Draw(t, "slots")
		h := newHarness(queueLength, slots...)
		flows := []*Flow{h.flow("a"), h.flow("b")}
		drawIndex := func(requests []*Request) int {
			if len(requests) == 0 {
				t.Skip()
			}
			return rapid.IntRange(0, len(requests)-1).Draw(t, "which")
		}
		arrive := func(t *rapid.T) { h.arrive(rapid.SampledFrom(flows).Draw(t, "flow"), config.UsualPriority) }
		t.Repeat(map[string]func(*rapid.T){
			// Arrivals are listed three times so that the queues fill.
			"arrive": arrive, "arrive too": arrive, "arrive as well": arrive,
			"finish":  func(*rapid.T) { h.finish(drawIndex(h.running), Succeeded) },
			"measure": func(*rapid.T) { h.Measure(h.now) },
			"leave": func(t *rapid.T) {
				i := drawIndex(h.waiting)
				leftFirst := h.Cancel(h.waiting[i])
				leftAgain := h.Cancel(h.waiting[i])
				if !leftFirst || leftAgain {
					t.Fatal("a request must leave once")
				}
				h.waiting = slices.Delete(h.waiting, i, i+1)
			},
			"": func(t *rapid.T) {
				h.now = h.now.Add(time.Millisecond)
				free := slices.Clone(slots)
				queued := map[*Flow]int{}
				for _, r := range h.running {
					free[r.Server]--
				}
				for _, r := range h.waiting {
					queued[r.Flow]++
				}
				overfull := slices.Min(free) < 0
				idle := len(h.waiting) > 0 && slices.Max(free) > 0
				tooLong := max(queued[flows[0]], queued[flows[1]]) > queueLength
				if overfull || idle || tooLong {
					t.Fatalf("%v slots are free, and %v wait", free, queued)
				}
			},
		})
	})
}
