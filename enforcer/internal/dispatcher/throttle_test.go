package dispatcher_test

import (
	"context"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

// throttle gives the manager one service's throttle, as the recorder does.
func (n *network) throttle(name string, throttle wire.Throttle) {
	n.manager.SetOverrides(wire.Overrides{Throttles: map[config.ServiceID]wire.Throttle{{Service: name}: throttle}})
}

func bandwidthFor(d time.Duration, maximum quantity.Bandwidth) wire.Throttle {
	return wire.Throttle{Bandwidth: &maximum, Until: time.Now().Add(d).Unix()}
}

func throughputFor(d time.Duration, maximum int) wire.Throttle {
	return wire.Throttle{Throughput: new(perSecond(maximum)), Until: time.Now().Add(d).Unix()}
}

// counted returns what a service has counted on both dispatchers since their last samples.
func (n *network) counted(name string) (usage record.Usage, scores map[string]record.Score) {
	scores = map[string]record.Score{}
	for _, host := range n.hosts {
		samples, _ := host.Sample(time.Now())
		for _, reading := range samples[0].Readings {
			if reading.Service != name {
				continue
			}
			usage = usage.Plus(reading.Usage, 1)
			for _, scored := range reading.Scores {
				scores[scored.Kind] = scores[scored.Kind].Plus(scored.Score, 1)
			}
		}
	}
	return usage, scores
}

func splitAndNeighbour() []config.ManagedService {
	return []config.ManagedService{
		service("split", 4*mB, 6*mB, 10, left, right),
		service("neighbour", 0, 10*mB, 20, left),
	}
}

func TestAThrottleSlowsTransfersInProgressAndFreesTheGuarantee(t *testing.T) {
	runFarm(t, 10*mB, splitAndNeighbour(), func(t *testing.T, ctx context.Context, n *network) {
		split := n.download(ctx, 3, "split left", "split right")
		neighbour := n.download(ctx, 1, "neighbour left")
		time.Sleep(time.Second)
		testkit.WantRates(t, 2*time.Second, 0.01, rates{split: 6 * mB, neighbour: 4 * mB})
		n.throttle("split", bandwidthFor(10*time.Second, mB))
		time.Sleep(time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{split: 1 * mB, neighbour: 9 * mB})
		time.Sleep(7 * time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{split: 6 * mB, neighbour: 4 * mB})
		n.throttle("split", bandwidthFor(time.Hour, 8*mB)) // The level's own maximum is lower.
		time.Sleep(time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{split: 6 * mB, neighbour: 4 * mB})
	})
}

func TestASteepThrottleLeavesEveryTransferFlowing(t *testing.T) {
	runFarm(t, 10*mB, contenders(), func(t *testing.T, ctx context.Context, n *network) {
		want := rates{}
		for range 4 {
			want[n.download(ctx, 1, "b left")] = 2000
		}
		time.Sleep(time.Second)
		n.throttle("b", bandwidthFor(time.Hour, 8000))
		time.Sleep(time.Second)
		testkit.WantRates(t, 2*time.Second, 0.1, want)
	})
}

func TestAThrottleHoldsAndEndsWhileTheManagerIsAway(t *testing.T) {
	runFarm(t, 10*mB, splitAndNeighbour(), func(t *testing.T, ctx context.Context, n *network) {
		n.throttle("split", bandwidthFor(20*time.Second, mB))
		time.Sleep(time.Second)
		n.killManager()
		split := n.download(ctx, 1, "split left", "split right")
		time.Sleep(time.Second)
		testkit.WantRates(t, 17*time.Second, 0.01, rates{split: 1 * mB})
		time.Sleep(2 * time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{split: 6 * mB})
	})
}

func TestAThrottleSurvivesReloadsAndRestarts(t *testing.T) {
	runFarm(t, 10*mB, contenders(), func(t *testing.T, ctx context.Context, n *network) {
		throttle := bandwidthFor(time.Hour, mB)
		n.throttle("b", throttle)
		b := n.download(ctx, 2, "b left")
		time.Sleep(time.Second)

		services := contenders()
		services[1].Priority++
		changed := farmOf(10*mB, services)
		n.manager.Reload(changed)
		n.load(left, changed)
		testkit.WantRates(t, 5*time.Second, 0.01, rates{b: mB})

		n.killManager()
		n.startManager()
		n.throttle("b", throttle)
		n.setPartitioned(false, left, right)
		testkit.WantRates(t, 5*time.Second, 0.01, rates{b: mB})

		n.killManager()
		_, retained := n.hosts[left].Sample(time.Now())
		n.hosts[left] = dispatcher.NewHost(ctx, n, retained, n.log)
		n.load(left, changed)
		testkit.WantRates(t, 5*time.Second, 0.02, rates{n.download(ctx, 2, "b left"): mB})
	})
}

func TestADispatcherThatHasNotReloadedIsThrottledUnderTheFormerName(t *testing.T) {
	runFarm(t, 10*mB, contenders(), func(t *testing.T, ctx context.Context, n *network) {
		services := contenders()
		services[1].Service = "renamed"
		n.manager.Reload(farmOf(10*mB, services))
		n.throttle("b", bandwidthFor(time.Hour, mB))
		b := n.download(ctx, 2, "b left")
		time.Sleep(time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{b: mB})
	})
}

func TestAThrottledGuaranteeIsScoredAsKept(t *testing.T) {
	runFarm(t, 10*mB, splitAndNeighbour(), func(t *testing.T, ctx context.Context, n *network) {
		sampled := farmOf(10*mB, splitAndNeighbour())
		for _, admission := range sampled.Admissions {
			level := config.AdmittedLevel{Name: "Initial", BandwidthSample: config.Duration(time.Second)}
			admission.Services[0].Levels = []config.AdmittedLevel{level}
		}
		n.load(left, sampled)
		n.load(right, sampled)
		n.download(ctx, 2, "split left", "split right")
		time.Sleep(1500 * time.Millisecond)
		n.throttle("split", bandwidthFor(time.Hour, mB))
		time.Sleep(10 * time.Second)
		_, scores := n.counted("split")
		if score := scores[config.BandwidthObjective]; score.Events == 0 || score.Good < score.Events*99/100 {
			t.Errorf("the guarantee scores %+v", score)
		}
	})
}

func TestAThrottleCapsRequestsOverAllDispatchersWithNoError(t *testing.T) {
	level := config.AdmittedLevel{Guarantee: perSecond(100), ThroughputSample: config.Duration(time.Second)}
	shop := serviceTerms{name: "shop", level: level, on: []string{left, right}}
	runPool(t, config.Minimum, slots(40), []serviceTerms{shop}, func(h *harness) {
		few := h.clients("shop left", time.Millisecond).openLoop(h.ctx, 5)
		many := h.clients("shop right", time.Millisecond).openLoop(h.ctx, 80)
		h.throttle("shop", throughputFor(35*time.Second, 20))
		time.Sleep(2 * time.Second)
		got := h.measure(30*time.Second, few, many)
		h.wantBetween("the throttled rate", got[0].rate+got[1].rate, 17, 20.5)
		usage, scores := h.counted("shop")
		score := scores[config.ThroughputObjective]
		if usage.Capped == 0 || usage.Errors+usage.Refused > 0 || score.Events == 0 || score.Good != score.Events {
			h.t.Errorf("the usage is %+v, and the guarantee scores %+v", usage, score)
		}
		time.Sleep(4 * time.Second)
		got = h.measure(30*time.Second, few, many)
		h.wantBetween("the rate in the next month", got[0].rate+got[1].rate, 80, 90)
	})
}

func TestAQueueBehindThrottledResponsesIsNotTheProvidersError(t *testing.T) {
	runPool(t, config.Minimum, slots(1), []serviceTerms{{name: "shop", on: []string{left}}}, func(h *harness) {
		h.throttle("shop", bandwidthFor(time.Hour, 1000))
		time.Sleep(time.Second)
		send := func() (*dispatcher.Request, error) {
			r, _ := h.instances["shop left"].Begin(request.Arrival{Priority: config.UsualPriority, Established: true})
			_, err := r.Await(h.ctx, func() bool { return false })
			return r, err
		}
		download, err := send()
		testkit.Check(h.t, err)
		download.Answered(true)
		(&testkit.Meter{}).Drain(download.Reader(h.ctx, testkit.Endless{}))
		queued, err := send()
		queued.End(false)
		if usage, _ := h.counted("shop"); err == nil || usage.Capped != 1 || usage.Errors != 0 {
			h.t.Errorf("the queued request gets %v, and the usage is %+v", err, usage)
		}
	})
}
