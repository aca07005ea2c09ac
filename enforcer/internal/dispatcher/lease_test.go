package dispatcher_test

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

// contenders returns four services. Left has guarantees of 3 and right of 4, so with half of the spare 3 each, their
// fallbacks are 4.5 and 5.5.
func contenders() []config.ManagedService {
	return []config.ManagedService{
		service("a", 1*mB, 3*mB, 10, left), service("b", 2*mB, 10*mB, 20, left),
		service("c", 1*mB, 10*mB, 30, right), service("d", 3*mB, 3*mB, 40, right),
	}
}

func TestWithNoManagerEveryGuaranteeAndTheFarmsLimitHold(t *testing.T) {
	runFarm(t, 10*mB, contenders(), func(t *testing.T, ctx context.Context, n *network) {
		a := n.download(ctx, 2, "a left")
		b := n.download(ctx, 4, "b left")
		c := n.download(ctx, 8, "c right")
		time.Sleep(time.Second)
		n.killManager()
		time.Sleep(2*wire.LeaseDuration + time.Second)
		testkit.WantRates(t, 5*time.Second, 0.01, rates{a: 2.5 * mB, b: 2 * mB, c: 5.5 * mB})
		d := n.download(ctx, 1, "d right")
		testkit.WantRates(t, 2*time.Second, 0.05, rates{a: 2.5 * mB, b: 2 * mB, c: 2.5 * mB, d: 3 * mB})
		n.startManager()
		n.setPartitioned(false, left, right)
		time.Sleep(time.Second)
		testkit.WantRates(t, 5*time.Second, 0.01, rates{a: 3 * mB, b: 3 * mB, c: 1 * mB, d: 3 * mB})
	})
}

func TestADispatcherThatIsCutOffKeepsItsFallbackAndItsEvenSplit(t *testing.T) {
	services := []config.ManagedService{
		service("split", 4*mB, 6*mB, 20, left, right),
		service("first", 0, 10*mB, 10, left),
	}
	runFarm(t, 10*mB, services, func(t *testing.T, ctx context.Context, n *network) {
		near := n.download(ctx, 1, "split left")
		far := n.download(ctx, 1, "split right")
		first := n.download(ctx, 1, "first left")
		n.setPartitioned(true, right)
		time.Sleep(2*wire.LeaseDuration + time.Second)
		// Right's fallback is its 2 and half of the spare 6, of which it can use only half the maximum.
		testkit.WantRates(t, 5*time.Second, 0.01, rates{near: 2 * mB, far: 3 * mB, first: 3 * mB})
	})
}

func TestBudgetsNeverAddUpToMoreThanTheFarm(t *testing.T) {
	runFarm(t, 10*mB, contenders(), func(t *testing.T, ctx context.Context, n *network) {
		random := rand.New(rand.NewPCG(9, 9))
		stop := func() {}
		for step := range 300 {
			name := []string{left, right}[random.IntN(2)]
			switch random.IntN(4) {
			case 0:
				n.setPartitioned(true, name)
			case 1, 2:
				n.setPartitioned(false, name)
			default:
				stop()
				var load context.Context
				load, stop = context.WithCancel(ctx)
				n.download(load, 1, map[string]string{left: "b left", right: "c right"}[name])
			}
			for range random.IntN(300) {
				time.Sleep(10 * time.Millisecond)
				if sum := n.budgets(); sum > 10*mB {
					t.Fatalf("in step %d they add up to %v", step, sum)
				}
			}
		}
		stop()
	})
}

func (n *network) budgets() quantity.Bandwidth {
	return quantity.Bandwidth(n.hosts[left].Status()[0].Budget + n.hosts[right].Status()[0].Budget)
}

func TestAReloadMovesAChangedServicesConnectionsToItsNewTerms(t *testing.T) {
	runFarm(t, 10*mB, contenders(), func(t *testing.T, ctx context.Context, n *network) {
		a := n.download(ctx, 2, "a left")
		b := n.instances["b left"]
		gone := n.instances["d right"]
		services := contenders()[:3]
		services[0] = service("a", 1*mB, 2*mB, 10, left)
		changed := farmOf(10*mB, services)
		n.manager.Reload(changed)
		n.load(left, changed)
		n.load(right, changed)
		time.Sleep(time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{a: 2 * mB})
		if n.instances["b left"] != b || gone.Context().Err() == nil {
			t.Error("an unchanged service is replaced, or a removed one keeps running")
		}
	})
}

func TestADispatcherThatRunsOnOutsideTheFilesIsCountedAndNamed(t *testing.T) {
	runFarm(t, 10*mB, contenders(), func(t *testing.T, ctx context.Context, n *network) {
		b := n.download(ctx, 1, "b left")
		c := n.download(ctx, 1, "c right")
		smaller := farmOf(10*mB, contenders()[:2])
		smaller.Manager.Dispatchers = smaller.Manager.Dispatchers[:1]
		n.manager.Reload(smaller)
		time.Sleep(3 * wire.LeaseDuration)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{b: 4.5 * mB, c: 5.5 * mB})
		if alarms := n.manager.Alarms(); len(alarms) != 1 || !strings.Contains(alarms[0], right) {
			t.Errorf("the alarms are %q", alarms)
		}
		n.setPartitioned(true, right)
		time.Sleep(2 * wire.LeaseDuration)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{b: 10 * mB})
		if n.manager.Alarms() != nil {
			t.Errorf("once it has gone quiet, the alarms are %q", n.manager.Alarms())
		}
	})
}

func TestTwoProcessesOfOneNameRaiseAnAlarmAndARestartDoesNot(t *testing.T) {
	m := manager.New(farmOf(10*mB, contenders()), nil, slog.New(slog.DiscardHandler))
	for i, process := range []int64{1, 1, 2, 2, 3, 2} {
		m.HandleReport(wire.Report{Dispatcher: left, Process: process})
		if (m.Alarms() != nil) != (i == 5) {
			t.Errorf("after report %d the alarms are %q", i, m.Alarms())
		}
	}
}

func TestOneMaximumThroughputFollowsDemandAcrossHosts(t *testing.T) {
	shop := serviceTerms{
		name:  "shop",
		level: config.AdmittedLevel{Maximum: new(perSecond(100))},
		on:    []string{left, right},
	}
	runPool(t, config.Minimum, slots(40), []serviceTerms{shop}, func(h *harness) {
		few := h.clients("shop left", time.Millisecond).openLoop(h.ctx, 10)
		flood := h.clients("shop right", time.Millisecond).openLoop(h.ctx, 400)
		time.Sleep(5 * time.Second)
		got := h.measure(30*time.Second, few, flood)
		h.wantBetween("the whole rate", got[0].rate+got[1].rate, 93, 102)
		h.wantBetween("the quiet side's", got[0].rate, 8, 12)
		h.setPartitioned(true, left)
		time.Sleep(5 * time.Second)
		h.wantBetween("the flood's, with the other side cut off,", h.measure(30*time.Second, flood)[0].rate, 48, 51)
	})
}

func TestGuaranteedThroughputHoldsThroughTheLossOfTheManager(t *testing.T) {
	services := []serviceTerms{
		{name: "shop", level: config.AdmittedLevel{Guarantee: perSecond(120)}, on: []string{left}},
		{name: "flood", on: []string{right}},
	}
	server := &fakeServer{Server: config.Server{Concurrency: 10}, poolThroughput: perSecond(200), mayOverrun: true}
	runPool(t, config.Minimum, []*fakeServer{server}, services, func(h *harness) {
		const work = 50 * time.Millisecond
		shop := h.clients("shop left", work).openLoop(h.ctx, 110)
		h.clients("flood right", work).closedLoop(50, time.Millisecond)
		restartWithRight := func() {
			h.startManager()
			h.setPartitioned(false, right)
		}
		reconnectLeft := func() { h.setPartitioned(false, left) }
		for _, change := range []func(){h.killManager, restartWithRight, reconnectLeft} {
			change()
			time.Sleep(5 * time.Second)
			h.wantBetween("the guaranteed rate", h.measure(30*time.Second, shop)[0].rate, 104, 116)
			h.wantBetween("the most on the server", h.peak(), 1, 10)
		}
	})
}
