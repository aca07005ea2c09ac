package manager_test

import (
	"bytes"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// These tests run on synctest's virtual clock, which moves only when a test sleeps. They call Cycle themselves.
//
// The farm has 10 MB/s, and two dispatchers that can each carry all of it:
//
//	service  dispatcher  priority  guarantee                     maximum
//	gold     left        1         1 MB/s                        6 MB/s
//	bronze   right       2         2 MB/s, or 5 MB/s in a Sale   none
//
// A fallback has room for every level, and an even part of the remaining 10 - 1 - 5 = 4 MB/s. So the fallback of left
// is 3 MB/s, and that of right is 7 MB/s.
const (
	mb            quantity.Bandwidth = 1_000_000
	farmBandwidth                    = 10 * mb
)

var (
	gold   = config.ServiceID{Contract: "gold", Service: "web"}
	bronze = config.ServiceID{Contract: "bronze", Service: "web"}
)

func newDeployment() *config.Deployment {
	byDefault := calendar.Timing{Trigger: calendar.ByDefault}
	goldLevels := []config.Level{{Name: "Initial", Timing: byDefault, Guarantee: mb, Maximum: new(6 * mb)}}
	bronzeLevels := []config.Level{
		{Name: "Initial", Timing: byDefault, Guarantee: 2 * mb},
		{Name: "Sale", Timing: calendar.Timing{Trigger: calendar.OnCall}, Guarantee: 5 * mb},
	}
	return &config.Deployment{Manager: config.Manager{
		Bandwidth: farmBandwidth,
		Dispatchers: []config.ManagedDispatcher{
			{Name: "left", Bandwidth: farmBandwidth},
			{Name: "right", Bandwidth: farmBandwidth},
		},
		Services: []config.ManagedService{
			{Terms: config.Terms{ServiceID: gold, Priority: 1, Levels: goldLevels}, Dispatchers: []string{"left"}},
			{Terms: config.Terms{ServiceID: bronze, Priority: 2, Levels: bronzeLevels}, Dispatchers: []string{"right"}},
		},
	}}
}

// fakeDispatcher holds what a dispatcher would report. It has one service.
type fakeDispatcher struct {
	name    string
	service config.ServiceID
	demand  quantity.Bandwidth
	// grant is the grant in force, and inbox holds the grants that were sent but have not arrived yet.
	grant wire.Grant
	inbox []wire.Grant
}

// receive applies the oldest grant in the inbox, if there is one.
func (d *fakeDispatcher) receive() {
	if len(d.inbox) > 0 {
		d.grant = d.inbox[0]
		d.inbox = d.inbox[1:]
	}
}

// testFarm connects a manager to two fake dispatchers. It is the manager's Outbox.
type testFarm struct {
	t           *testing.T
	manager     *manager.Manager
	left, right *fakeDispatcher
	log         bytes.Buffer
}

// withFarm runs a test on the virtual clock, with a new manager and dispatchers that each want the whole farm.
func withFarm(t *testing.T, test func(*testing.T, *testFarm)) {
	synctest.Test(t, func(t *testing.T) {
		f := &testFarm{
			t:     t,
			left:  &fakeDispatcher{name: "left", service: gold, demand: farmBandwidth},
			right: &fakeDispatcher{name: "right", service: bronze, demand: farmBandwidth},
		}
		f.manager = manager.New(newDeployment(), f, slog.New(slog.NewTextHandler(&f.log, nil)))
		test(t, f)
	})
}

func (f *testFarm) Plan(string, queue.Plan) {}

func (f *testFarm) Grant(name string, grant wire.Grant) {
	switch name {
	case f.left.name:
		f.left.inbox = append(f.left.inbox, grant)
	case f.right.name:
		f.right.inbox = append(f.right.inbox, grant)
	default:
		f.t.Errorf("the unknown dispatcher %s got a grant", name)
	}
}

func (f *testFarm) report(d *fakeDispatcher) {
	report := wire.Report{
		Dispatcher:  d.name,
		Process:     1,
		Clock:       time.Now().UnixNano(),
		GrantNumber: d.grant.Number,
		Budget:      d.grant.Budget,
	}
	if d.demand > 0 {
		report.Demands = []wire.Demand{{ServiceID: d.service, Bandwidth: d.demand}}
	}
	f.manager.HandleReport(report)
}

// exchange lets some time pass, and then makes one round trip between the manager and the given dispatchers.
func (f *testFarm) exchange(after time.Duration, dispatchers ...*fakeDispatcher) {
	time.Sleep(after)
	for _, d := range dispatchers {
		f.report(d)
	}
	f.manager.Allocate(time.Now())
	for _, d := range dispatchers {
		for len(d.inbox) > 0 {
			d.receive()
		}
	}
}

// settle makes two round trips: one in which budgets fall, and one in which the freed bandwidth is granted.
func (f *testFarm) settle() {
	for range 2 {
		f.exchange(time.Millisecond, f.left, f.right)
	}
}

func (f *testFarm) wantBudgets(when string, left, right quantity.Bandwidth) {
	f.t.Helper()
	if f.left.grant.Budget != left || f.right.grant.Budget != right {
		f.t.Errorf("%s, the budgets are %v and %v, want %v and %v",
			when, f.left.grant.Budget, f.right.grant.Budget, left, right)
	}
}

func TestGuaranteesComeFirstAndSpareGoesByPriority(t *testing.T) {
	withFarm(t, func(_ *testing.T, f *testFarm) {
		// The guarantees take 1 + 2. Of the other 7, gold gets 5 to reach its maximum, and bronze gets 2.
		f.settle()
		f.wantBudgets("with both busy", 6*mb, 4*mb)

		f.left.demand = 3 * mb
		f.settle()
		f.wantBudgets("with gold wanting 3 MB/s", 3*mb, 7*mb)

		f.left.demand = 0
		f.settle()
		f.wantBudgets("with gold idle", 0, 10*mb)

		// The 10 - 2 that nobody wants is spread evenly.
		f.right.demand = 2 * mb
		f.settle()
		f.wantBudgets("with only bronze wanting 2 MB/s", 4*mb, 6*mb)
	})
}

func TestABudgetRisesOnlyAfterAnotherIsKnownToHaveFallen(t *testing.T) {
	withFarm(t, func(_ *testing.T, f *testFarm) {
		f.left.demand = 0
		f.settle()
		f.left.demand = farmBandwidth
		f.exchange(time.Millisecond, f.left)
		f.wantBudgets("before right gets its smaller grant", 0, 10*mb)

		f.right.receive()
		f.exchange(time.Millisecond, f.left)
		f.wantBudgets("before right acknowledges", 0, 4*mb)

		f.exchange(time.Millisecond, f.left, f.right)
		f.wantBudgets("after right acknowledges", 6*mb, 4*mb)
	})
}

func TestBudgetsNeverExceedTheFarmWhenGrantsAreDelayedOrLost(t *testing.T) {
	withFarm(t, func(t *testing.T, f *testFarm) {
		random := rand.New(rand.NewPCG(1, 2))
		f.settle()
		// The steps take half a second in all, so no lease expires.
		for step := range 5000 {
			time.Sleep(100 * time.Microsecond)
			d := []*fakeDispatcher{f.left, f.right}[random.IntN(2)]
			switch random.IntN(8) {
			case 0:
				d.demand = quantity.Bandwidth(random.IntN(11)) * mb
			case 1:
				d.inbox = nil
			case 2, 3:
				f.report(d)
				f.manager.Allocate(time.Now())
			default:
				d.receive()
			}
			if total := f.left.grant.Budget + f.right.grant.Budget; total > farmBandwidth {
				t.Fatalf("after step %d, the dispatchers hold %v", step, total)
			}
		}
		f.left.demand = farmBandwidth
		f.right.demand = farmBandwidth
		f.settle()
		f.wantBudgets("once grants arrive again", 6*mb, 4*mb)
	})
}

func TestANewManagerWaitsToLearnWhatDispatchersHold(t *testing.T) {
	withFarm(t, func(t *testing.T, f *testFarm) {
		f.left.grant = wire.Grant{Number: 1, Budget: mb}
		f.right.grant = wire.Grant{Number: 2, Budget: 9 * mb}
		f.exchange(wire.Heartbeat, f.left)
		if f.left.grant.Number != 1 {
			t.Errorf("left got %+v before right had reported", f.left.grant)
		}
		f.exchange(time.Millisecond, f.left, f.right)
		f.wantBudgets("while right reports the last manager's grant", mb, 4*mb)
		f.exchange(time.Millisecond, f.left, f.right)
		f.wantBudgets("after right has given that up", 6*mb, 4*mb)
	})
}

func TestANewManagerWaitsOneLeaseForADispatcherThatNeverReports(t *testing.T) {
	withFarm(t, func(_ *testing.T, f *testFarm) {
		f.exchange(wire.LeaseDuration-time.Millisecond, f.left)
		f.wantBudgets("while an old lease may be in force", 0, 0)
		f.exchange(time.Millisecond, f.left)
		f.wantBudgets("beside right's fallback of 7 MB/s", 3*mb, 0)
	})
}

func TestASilentDispatcherKeepsItsLeaseAndThenItsFallback(t *testing.T) {
	withFarm(t, func(t *testing.T, f *testFarm) {
		f.settle()
		// Left goes silent with a lease on 6 MB/s, which lasts for 2 s.
		f.exchange(2*time.Second, f.right)
		f.wantBudgets("while left's lease lasts", 6*mb, 4*mb)
		for _, wait := range []time.Duration{wire.Heartbeat, time.Hour} {
			f.exchange(wait, f.right)
			if got := f.right.grant.Budget; got != 7*mb {
				t.Errorf("beside left's fallback of 3 MB/s, right has %v", got)
			}
		}
		dispatchers, _ := f.manager.Status()
		if left := dispatchers[0]; left.Leased || left.Budget != int64(3*mb) {
			t.Errorf("the status of left is %+v", left)
		}
		if log := f.log.String(); strings.Count(log, "alarm") != 1 || !strings.Contains(log, "dispatcher=left") {
			t.Errorf("want one alarm about left, and the log is\n%s", log)
		}
	})
}

func TestRoomIsMadeForAFallbackBeforeTheLeaseEnds(t *testing.T) {
	withFarm(t, func(_ *testing.T, f *testFarm) {
		f.settle()
		// Right goes silent with a lease on 4 MB/s. After 2 s it will fall back to 7 MB/s.
		f.exchange(1400*time.Millisecond, f.left)
		f.wantBudgets("after 1.4 s", 6*mb, 4*mb)
		f.exchange(200*time.Millisecond, f.left)
		f.wantBudgets("after 1.6 s", 3*mb, 4*mb)
	})
}

func TestOverridesAndSwitchedLevelsReachGrants(t *testing.T) {
	withFarm(t, func(t *testing.T, f *testFarm) {
		f.manager.SetOverrides(wire.Overrides{Budgets: map[string]quantity.Bandwidth{"left": 2 * mb}})
		f.settle()
		f.wantBudgets("with left capped at 2 MB/s", 2*mb, 8*mb)

		// The guarantees now take 1 + 5, and gold gets the other 4.
		f.manager.SetOverrides(wire.Overrides{Levels: map[config.ServiceID]string{bronze: "Sale"}})
		f.settle()
		f.wantBudgets("in bronze's sale", 5*mb, 5*mb)
		want := []wire.SwitchedLevel{{ServiceID: bronze, Level: "Sale"}}
		if !slices.Equal(f.right.grant.Switched, want) || f.left.grant.Switched != nil {
			t.Errorf("the grants are %+v and %+v", f.left.grant, f.right.grant)
		}

		f.manager.SetOverrides(wire.Overrides{})
		f.settle()
		f.wantBudgets("with everything released", 6*mb, 4*mb)
		if f.right.grant.Switched != nil {
			t.Errorf("right still has %+v", f.right.grant.Switched)
		}
	})
}

func TestAnUnknownDispatcherRaisesAnAlarmAndItsBudgetIsReserved(t *testing.T) {
	withFarm(t, func(t *testing.T, f *testFarm) {
		// Of the 7 MB/s that remain, the guarantees take 1 + 2, and gold gets the other 4.
		f.manager.HandleReport(wire.Report{Dispatcher: "retired", Process: 1, Budget: 3 * mb})
		f.settle()
		f.wantBudgets("beside an unknown dispatcher with 3 MB/s", 5*mb, 2*mb)
		if alarms := f.manager.Alarms(); len(alarms) != 1 || !strings.Contains(alarms[0], "retired is running") {
			t.Errorf("the alarms are %q", alarms)
		}

		f.exchange(wire.LeaseDuration, f.left, f.right)
		f.wantBudgets("once it has been silent for a lease", 6*mb, 4*mb)
		if alarms := f.manager.Alarms(); alarms != nil {
			t.Errorf("the alarms are still %q", alarms)
		}
	})
}

func TestADuplicateDispatcherRaisesAnAlarmButARestartDoesNot(t *testing.T) {
	withFarm(t, func(t *testing.T, f *testFarm) {
		reportFrom := func(process int64) { f.manager.HandleReport(wire.Report{Dispatcher: "left", Process: process}) }
		reportFrom(1)
		reportFrom(2)
		if alarms := f.manager.Alarms(); alarms != nil {
			t.Errorf("after a restart, the alarms are %q", alarms)
		}
		reportFrom(1)
		alarms := f.manager.Alarms()
		if len(alarms) != 1 || !strings.Contains(alarms[0], "two processes run as the dispatcher left") {
			t.Errorf("with two processes, the alarms are %q", alarms)
		}
		time.Sleep(wire.LeaseDuration)
		reportFrom(1)
		if alarms := f.manager.Alarms(); alarms != nil {
			t.Errorf("after one has stopped, the alarms are %q", alarms)
		}
	})
}
