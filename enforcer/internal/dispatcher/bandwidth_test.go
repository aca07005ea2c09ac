package dispatcher_test

import (
	"context"
	"io"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// These tests run a manager and two dispatchers on synctest's virtual clock, which starts on Saturday 2000-01-01 at
// 00:00 UTC.

const (
	mB          = 1_000_000
	left, right = "left", "right"
)

type rates = map[*testkit.Meter]float64

func service(name string, guarantee, maximum quantity.Bandwidth, priority int, on ...string) config.ManagedService {
	level := config.Level{
		Name:      "Initial",
		Timing:    calendar.Timing{Trigger: calendar.ByDefault},
		Guarantee: guarantee,
		Maximum:   &maximum,
	}
	id := config.ServiceID{Service: name}
	return config.ManagedService{
		Terms:       config.Terms{ServiceID: id, Priority: priority, Levels: []config.Level{level}},
		Dispatchers: on,
	}
}

// download starts connections that take all that they can, on each of some instances, until ctx ends.
func (n *network) download(ctx context.Context, connections int, instances ...string) *testkit.Meter {
	meter := &testkit.Meter{}
	for _, instance := range instances {
		for range connections {
			meter.Drain(n.instances[instance].Pace(ctx, testkit.Endless{}))
		}
	}
	return meter
}

type farmTest func(*testing.T, context.Context, *network)

// runFarm runs a farm of 10 MB/s whose polls are too rare to be of any help.
func runFarm(t *testing.T, leftLimit quantity.Bandwidth, services []config.ManagedService, test farmTest) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer time.Sleep(2 * time.Second)
		defer stop()
		n := startNetwork(ctx, farmOf(leftLimit, services), 500*time.Microsecond, slog.New(slog.DiscardHandler))
		time.Sleep(100 * time.Millisecond)
		test(t, ctx, n)
	})
}

func farmOf(leftLimit quantity.Bandwidth, services []config.ManagedService) *config.Deployment {
	pool := config.Pool{Cycle: config.Duration(time.Hour), Servers: []config.Server{{Address: "127.0.0.1:1"}}}
	return deploy(config.Manager{
		Bandwidth: 10 * mB, Services: services, Pools: []config.Pool{pool},
		Dispatchers: []config.ManagedDispatcher{{Name: left, Bandwidth: leftLimit}, {Name: right, Bandwidth: 10 * mB}},
	}, make([]config.AdmittedService, len(services)))
}

func TestContentionAcrossDispatchers(t *testing.T) {
	services := []config.ManagedService{
		service("a", 1*mB, 3*mB, 10, right), service("b", 2*mB, 10*mB, 20, left),
		service("c", 1*mB, 10*mB, 30, right), service("d", 3*mB, 3*mB, 40, right),
	}
	runFarm(t, 10*mB, services, func(t *testing.T, ctx context.Context, n *network) {
		downloading, stop := context.WithCancel(ctx)
		a := n.download(ctx, 2, "a right")
		b := n.download(downloading, 4, "b left")
		c := n.download(ctx, 24, "c right")
		time.Sleep(time.Second)
		testkit.WantRates(t, 6*time.Second, 0.01, rates{a: 3 * mB, b: 6 * mB, c: 1 * mB})
		d := n.download(ctx, 1, "d right")
		testkit.WantRates(t, 2*time.Second, 0.05, rates{a: 3 * mB, b: 3 * mB, c: 1 * mB, d: 3 * mB})
		testkit.WantRates(t, 6*time.Second, 0.01, rates{a: 3 * mB, b: 3 * mB, c: 1 * mB, d: 3 * mB})
		stop()
		time.Sleep(300 * time.Millisecond)
		testkit.WantRates(t, 2*time.Second, 0.02, rates{a: 3 * mB, b: 0, c: 4 * mB, d: 3 * mB})
	})
}

func TestAServiceOnTwoDispatchersHasOneGuaranteeAndOneMaximum(t *testing.T) {
	services := []config.ManagedService{
		service("split", 4*mB, 6*mB, 20, left, right),
		service("first", 0, 10*mB, 10, left),
	}
	runFarm(t, 10*mB, services, func(t *testing.T, ctx context.Context, n *network) {
		downloading, stop := context.WithCancel(ctx)
		split := n.download(ctx, 1, "split left")
		split.Drain(n.instances["split right"].Pace(downloading, testkit.Endless{}))
		time.Sleep(time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{split: 6 * mB})
		first := n.download(ctx, 1, "first left")
		stop()
		time.Sleep(time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{split: 4 * mB, first: 6 * mB})
	})
}

func TestADispatchersLimitLeavesTheRestToOthers(t *testing.T) {
	services := []config.ManagedService{service("first", 0, 10*mB, 10, left), service("second", 0, 10*mB, 20, right)}
	runFarm(t, 4*mB, services, func(t *testing.T, ctx context.Context, n *network) {
		first := n.download(ctx, 2, "first left")
		second := n.download(ctx, 2, "second right")
		time.Sleep(time.Second)
		testkit.WantRates(t, 3*time.Second, 0.01, rates{first: 4 * mB, second: 6 * mB})
	})
}

// slowClient takes 2 MB/s however much is offered.
type slowClient struct {
	next time.Time
}

func (s *slowClient) Read(p []byte) (int, error) {
	time.Sleep(time.Until(s.next))
	s.next = s.next.Add(time.Duration(len(p)) * time.Second / (2 * mB))
	return len(p), nil
}

func TestASlowClientLeavesTheRestToAnotherDispatcher(t *testing.T) {
	services := []config.ManagedService{service("slow", 1*mB, 10*mB, 10, left), service("rest", 0, 10*mB, 20, right)}
	runFarm(t, 10*mB, services, func(t *testing.T, ctx context.Context, n *network) {
		rest := n.download(ctx, 2, "rest right")
		modest := &testkit.Meter{}
		time.Sleep(time.Second)
		modest.Drain(n.instances["slow left"].Pace(ctx, &slowClient{next: time.Now()}))
		time.Sleep(2 * time.Second)
		testkit.WantRates(t, 6*time.Second, 0.03, rates{modest: 2 * mB, rest: 8 * mB})
	})
}

// With 9 MB/s open to it, a fetch of 300 kB needs 33 ms; on its guarantee alone,
// 300 ms.
func TestABurstGetsItsPriorityFromAnotherDispatcher(t *testing.T) {
	services := []config.ManagedService{
		service("first", 1*mB, 10*mB, 10, left),
		service("rest", 1*mB, 10*mB, 20, right),
	}
	runFarm(t, 10*mB, services, func(t *testing.T, ctx context.Context, n *network) {
		rest := n.download(ctx, 2, "rest right")
		go func() {
			for ctx.Err() == nil {
				time.Sleep(503 * time.Millisecond)
				start := time.Now()
				_, err := io.CopyN(io.Discard, n.instances["first left"].Pace(ctx, testkit.Endless{}), 300_000)
				if err == nil && time.Since(start) > 100*time.Millisecond {
					t.Errorf("a fetch took %v", time.Since(start))
				}
			}
		}()
		time.Sleep(time.Second)
		testkit.WantRates(t, 10*time.Second, 0.05, rates{rest: 9.48 * mB})
	})
}

func TestLevelsAndTermsFollowTheCalendar(t *testing.T) {
	shop := service("shop", 0, 1*mB, 1, left)
	shop.Term = calendar.Term{End: calendar.Date{Year: 1999, Month: 12, Day: 31}}
	shop.Term.Zone, _ = calendar.ParseZone("Atlantic/Azores") // where that day ends at 01:00 UTC
	shop.Levels = append(shop.Levels, config.Level{
		Name:    "Peak",
		Maximum: new(quantity.Bandwidth(2 * mB)),
		Timing: calendar.Timing{
			Trigger: calendar.ByWindow,
			Windows: []calendar.Window{{Days: 1 << time.Saturday, From: 59, To: 2 * 60}},
		},
	})
	runFarm(t, 10*mB, []config.ManagedService{shop}, func(t *testing.T, ctx context.Context, n *network) {
		time.Sleep(58*time.Minute + 49900*time.Millisecond)
		meter := n.download(ctx, 1, "shop left")
		testkit.WantRates(t, 10*time.Second, 0.02, rates{meter: 1 * mB})
		testkit.WantRates(t, time.Minute, 0.01, rates{meter: 2 * mB})
		time.Sleep(time.Second)
		testkit.WantRates(t, time.Second, 0, rates{meter: 0})
		if s := n.instances["shop left"]; s.AdmitConnection(true) == nil || s.Context().Err() == nil {
			t.Error("the service outlives its contract")
		}
	})
}

func TestAFullServiceRefusesOnlyNewConnections(t *testing.T) {
	services := []config.ManagedService{service("shop", 0, 1*mB, 1, left)}
	runFarm(t, 10*mB, services, func(t *testing.T, ctx context.Context, n *network) {
		downloading, stop := context.WithCancel(ctx)
		shop := n.instances["shop left"]
		admitted := 0
		for range 30 {
			if shop.AdmitConnection(false) == nil {
				admitted++
				n.download(downloading, 1, "shop left")
			}
			time.Sleep(205 * time.Millisecond)
		}
		// 1 MB/s leaves ten connections 100 kB/s each; the rate is measured.
		if admitted < 9 || admitted > 10 || shop.AdmitConnection(true) != nil {
			t.Errorf("admitted %d; a connection that it has served gets %v", admitted, shop.AdmitConnection(true))
		}
		stop()
		time.Sleep(20 * time.Millisecond)
		if refusal := shop.AdmitConnection(false); refusal != nil {
			t.Errorf("after they left: %v", refusal)
		}
	})
}
