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

// desk is a scheduler with the requests that it has been given.
type desk struct {
	*Scheduler
	now                      time.Time
	waiting, running, turned []*Request
}

func newDesk(length int, slots ...int) *desk {
	pool := &config.Pool{Scheduling: config.Shares, QueueLength: length}
	for _, n := range slots {
		pool.Servers = append(pool.Servers, config.Server{Concurrency: n})
	}
	d := &desk{Scheduler: New(pool, time.Time{})}
	d.Apply(Plan{Slots: slots, Resting: make([]bool, len(slots))}, d.now)
	return d
}

func (d *desk) flow(name string, users ...config.UserType) *Flow {
	cfg := &config.Service{Terms: config.Terms{ServiceID: config.ServiceID{Service: name}}, SharedBy: 1}
	return d.Add(cfg, &config.AdmittedService{Classes: []config.Class{{UserTypes: users}}}).Flow(0)
}

func (d *desk) arrive(f *Flow, user int) *Request {
	r := &Request{Flow: f, ClientPriority: user}
	r.Wake = func(verdict Verdict) {
		d.waiting = slices.DeleteFunc(d.waiting, func(other *Request) bool { return other == r })
		list := map[Verdict]*[]*Request{Started: &d.running, Queued: &d.waiting, Full: &d.turned, NoServer: &d.turned}[verdict]
		*list = append(*list, r)
	}
	r.Wake(d.Arrive(r, d.now))
	return r
}

func (d *desk) finish(i int, outcome AttemptResult) *Request {
	r := d.running[i]
	d.running = slices.Delete(d.running, i, i+1)
	d.Finish(r, outcome, 0, d.now)
	return r
}

// The second flow's requests take three times as long, and it is time that is shared.
func TestSharesHoldToAFractionOfASlot(t *testing.T) {
	d := newDesk(9, 1)
	light := d.flow("light")
	heavy := d.flow("heavy")
	d.Apply(Plan{Cycle: 1, Slots: []int{1}, Resting: []bool{false}, Flows: []FlowPlan{{Class: light.id(), Share: 0.37}, {Class: heavy.id(), Share: 0.63}}}, d.now)
	for range 3 {
		d.arrive(light, config.UsualPriority)
		d.arrive(heavy, config.UsualPriority)
	}
	had := map[*Flow]time.Duration{}
	for range 2000 {
		f := d.running[0].Flow
		took := map[*Flow]time.Duration{light: time.Millisecond, heavy: 3 * time.Millisecond}[f]
		d.now = d.now.Add(took)
		had[f] += took
		d.finish(0, Succeeded)
		d.arrive(f, config.UsualPriority)
	}
	if got := float64(had[light]) / float64(had[light]+had[heavy]); math.Abs(got-0.37) > 0.02 {
		t.Errorf("a share of 0.37 got %v", got)
	}
}

func TestBetterUsersGoFirstAndAreTurnedAwayLast(t *testing.T) {
	d := newDesk(2, 1)
	f := d.flow("web", config.UserType{Priority: 1})
	var usual []*Request
	for range 4 {
		usual = append(usual, d.arrive(f, config.UsualPriority))
	}
	member := d.arrive(f, 1)
	d.finish(0, Succeeded)
	if d.running[0] != member || !slices.Equal(d.waiting, usual[1:2]) || !slices.Equal(d.turned, []*Request{usual[3], usual[2]}) {
		t.Errorf("%v run, %v wait and %v were turned away, of %v and %p", d.running, d.waiting, d.turned, usual, member)
	}
}

func TestARetryGoesToEachOtherServerOnce(t *testing.T) {
	d := newDesk(1, 1, 1, 1)
	r := d.arrive(d.flow("web"), config.UsualPriority)
	tried := []int{}
	for len(d.running) > 0 {
		tried = append(tried, d.finish(0, Failed).Server)
		r.Wake(d.Retry(r, d.now))
	}
	slices.Sort(tried)
	if !slices.Equal(tried, []int{0, 1, 2}) {
		t.Errorf("it went to %v", tried)
	}
}

func TestNoSlotIsIdleOrOverfullAndNoQueueTooLong(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const length = 3
		slots := rapid.SliceOfN(rapid.IntRange(1, 3), 1, 3).Draw(t, "slots")
		d := newDesk(length, slots...)
		flows := []*Flow{d.flow("a"), d.flow("b")}
		one := func(of []*Request) int {
			if len(of) == 0 {
				t.Skip()
			}
			return rapid.IntRange(0, len(of)-1).Draw(t, "which")
		}
		arrive := func(t *rapid.T) { d.arrive(rapid.SampledFrom(flows).Draw(t, "flow"), config.UsualPriority) }
		t.Repeat(map[string]func(*rapid.T){
			"arrive": arrive, "arrive too": arrive, "arrive as well": arrive,
			"finish":  func(*rapid.T) { d.finish(one(d.running), Succeeded) },
			"measure": func(*rapid.T) { d.Measure(d.now) },
			"leave": func(t *rapid.T) {
				i := one(d.waiting)
				if r := d.waiting[i]; !d.Leave(r) || d.Leave(r) {
					t.Fatal("a request must leave once")
				}
				d.waiting = slices.Delete(d.waiting, i, i+1)
			},
			"": func(t *rapid.T) {
				d.now = d.now.Add(time.Millisecond)
				free := slices.Clone(slots)
				queued := map[*Flow]int{}
				for _, r := range d.running {
					free[r.Server]--
				}
				for _, r := range d.waiting {
					queued[r.Flow]++
				}
				if slices.Min(free) < 0 || len(d.waiting) > 0 && slices.Max(free) > 0 || max(queued[flows[0]], queued[flows[1]]) > length {
					t.Fatalf("%v slots are free, and %v wait", free, queued)
				}
			},
		})
	})
}
