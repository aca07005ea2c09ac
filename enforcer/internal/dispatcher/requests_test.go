package dispatcher_test

import (
	"context"
	"math"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

const (
	ms        = time.Millisecond
	unbounded = math.MaxFloat64
)

// slots returns a server for each stated concurrency.
func slots(each ...int) (servers []*fakeServer) {
	for _, n := range each {
		servers = append(servers, &fakeServer{Server: config.Server{Concurrency: n}})
	}
	return servers
}

// Eight slots of 80 ms serve 100 a second. The flood has the better priority.
func TestAFloodLeavesAGuaranteeAndItsObjectiveIntact(t *testing.T) {
	// Another dispatcher's idle slots cannot be borrowed within a request's time, so the pool is then less well used.
	for where, minPoolRate := range map[string]float64{left: 94, right: 55} {
		services := []serviceTerms{
			{name: "flood", priority: 1, on: []string{left}},
			{
				name:     "shop",
				priority: 2,
				on:       []string{where},
				level:    config.AdmittedLevel{Guarantee: perSecond(30)},
				classes:  responseObjective(400*ms, quantity.One*95/100),
			},
		}
		runPool(t, config.Minimum, slots(4, 4), services, func(h *harness) {
			flood := h.clients("flood left", 80*ms).openLoop(h.ctx, 1000)
			h.wantBetween("the flood's rate alone", h.measure(12*time.Second, flood)[0].rate, 92, 108)
			shop := h.clients("shop "+where, 80*ms).openLoop(h.ctx, 28)
			h.wantBetween("the shop's first rate", h.measure(3*time.Second, shop)[0].rate, 20, unbounded)
			got := h.measure(30*time.Second, shop, flood)
			h.wantBetween("the shop's rate", got[0].rate, 25, 31)
			h.wantBetween("the shop's 95th percentile", got[0].p95, 0, 0.4)
			h.wantBetween("the pool's rate", got[0].rate+got[1].rate, minPoolRate, 106)
		})
	}
}

func TestAGuaranteeIsAFloorAndTheRestGoesByPriority(t *testing.T) {
	services := []serviceTerms{
		{name: "high", priority: 1, on: []string{left}},
		{name: "low", priority: 2, on: []string{left}, level: config.AdmittedLevel{Guarantee: perSecond(30)}},
	}
	runPool(t, config.Minimum, slots(4, 4), services, func(h *harness) {
		high := h.clients("high left", 80*ms).openLoop(h.ctx, 200)
		low := h.clients("low left", 80*ms).openLoop(h.ctx, 200)
		time.Sleep(20 * time.Second)
		got := h.measure(time.Minute, high, low)
		h.wantBetween("the guaranteed rate", got[1].rate, 29.5, 35)
		h.wantBetween("the better priority's rate", got[0].rate, 62, 75)
	})
}

func TestSlotsFollowDemandBetweenDispatchers(t *testing.T) {
	runPool(t, config.Minimum, slots(3, 5), []serviceTerms{{name: "web", on: []string{left, right}}}, func(h *harness) {
		for i := range 6 {
			ctx, stop := context.WithCancel(h.ctx)
			busy := h.clients("web "+[]string{left, right}[i%2], 80*ms).openLoop(ctx, 120)
			time.Sleep(15 * time.Second)
			h.wantBetween("the busy dispatcher's rate", h.measure(10*time.Second, busy)[0].rate, 88, 112)
			stop()
		}
	})
}

// The experiment of Pacifici and others: 10 slots, with service and thinking of 1 s.
// With 16 clients each, first come first served gives both a mean of 32/10 - 1 = 2.2 s.
func TestSharesMeetBothTargetsOfThePapersExperiment(t *testing.T) {
	services := []serviceTerms{
		{name: "premium", on: []string{left}, classes: responseObjective(2*time.Second, 0)},
		{name: "basic", on: []string{left}, classes: responseObjective(3*time.Second, 0)},
	}
	// With 20 clients each, the paper's whole shares give about -1, and no shares do better than -0.56.
	for count, want := range map[int]float64{16: 0, 20: -0.85} {
		runPool(t, config.Minimum, slots(10), services, func(h *harness) {
			premium := h.clients("premium left", time.Second)
			basic := h.clients("basic left", time.Second)
			premium.closedLoop(count, time.Second)
			basic.closedLoop(count, time.Second)
			time.Sleep(time.Minute)
			got := h.measure(20*time.Minute, premium, basic)
			h.wantBetween("the least utility", min(2-got[0].mean, 3-got[1].mean), want, unbounded)
		})
	}
}

func TestTheSumOfUtilitiesFavoursTheImportant(t *testing.T) {
	services := []serviceTerms{
		{name: "a", on: []string{left}, classes: responseObjective(2*time.Second, 0)},
		{name: "b", on: []string{left}, classes: responseObjective(2*time.Second, 0)},
	}
	services[1].classes[0].Response.Importance *= 5
	runPool(t, config.Sum, slots(10), services, func(h *harness) {
		a := h.clients("a left", time.Second).closedLoop(15, time.Second)
		b := h.clients("b left", time.Second).closedLoop(15, time.Second)
		time.Sleep(time.Minute)
		got := h.measure(5*time.Minute, a, b)
		h.wantBetween("the ratio of their responses", got[0].mean/got[1].mean, 1.1, unbounded)
	})
}

func TestLongRequestsCannotTakeTheSlotsOfAGuarantee(t *testing.T) {
	services := []serviceTerms{
		{name: "slow", on: []string{left}},
		{name: "shop", on: []string{left}, level: config.AdmittedLevel{Guarantee: perSecond(20)}},
	}
	for _, work := range []time.Duration{1500 * ms, 20 * time.Second} {
		runPool(t, config.Minimum, slots(10), services, func(h *harness) {
			shop := h.clients("shop left", 50*ms).openLoop(h.ctx, 18)
			quick, stop := context.WithCancel(h.ctx)
			h.clients("slow left", 50*ms).openLoop(quick, 8)
			time.Sleep(10 * time.Second)
			stop()
			h.clients("slow left", work).openLoop(h.ctx, 8)
			h.wantBetween("the shop's 95th percentile, from the start", h.measure(20*time.Second, shop)[0].p95, 0, 0.4)
		})
	}
}

func TestAFloodDoesNotFillAServerBeforeItsConcurrencyIsFound(t *testing.T) {
	services := []serviceTerms{
		{name: "flood", on: []string{left}},
		{name: "shop", on: []string{left}, level: config.AdmittedLevel{Guarantee: perSecond(8)}},
	}
	runPool(t, config.Minimum, []*fakeServer{{cores: 4, poolThroughput: perSecond(20)}}, services, func(h *harness) {
		shop := h.clients("shop left", 200*ms).openLoop(h.ctx, 7)
		time.Sleep(3 * time.Second)
		h.clients("flood left", 200*ms).openLoop(h.ctx, 200)
		h.wantBetween("the shop's rate in the first minute", h.measure(time.Minute, shop)[0].rate, 6, 8)
		h.wantBetween("its mean from then on", h.measure(time.Minute, shop)[0].mean, 0, 0.7)
	})
}

// Six cores of 50 ms serve 120 a second, however many requests they are given.
func TestAServersConcurrencyIsFoundFromItsThroughput(t *testing.T) {
	services := []serviceTerms{{name: "web", on: []string{left}}}
	runPool(t, config.Minimum, []*fakeServer{{cores: 6}}, services, func(h *harness) {
		group := h.clients("web left", 50*ms).closedLoop(2, 100*ms)
		time.Sleep(20 * time.Second)
		group.closedLoop(100, 100*ms)
		time.Sleep(time.Minute)
		h.wantBetween("the rate", h.measure(time.Minute, group)[0].rate, 112, 128)
		h.wantBetween("the most requests at once", h.peak(), 6, 15)
	})
}

func TestAServerThatKeepsUpIsNotLimited(t *testing.T) {
	runPool(t, config.Minimum, []*fakeServer{{}}, []serviceTerms{{name: "web", on: []string{left}}}, func(h *harness) {
		group := h.clients("web left", 200*ms).closedLoop(100, 200*ms)
		time.Sleep(30 * time.Second)
		h.wantBetween("the mean", h.measure(30*time.Second, group)[0].mean, 0.19, 0.21)
	})
}

func TestTheMaximumThroughputHoldsOverTenSeconds(t *testing.T) {
	services := []serviceTerms{
		{name: "web", on: []string{left}, level: config.AdmittedLevel{Maximum: new(perSecond(100))}},
	}
	runPool(t, config.Minimum, slots(100), services, func(h *harness) {
		group := h.clients("web left", ms).openLoop(h.ctx, 500)
		for range 3 {
			h.wantBetween("the rate", h.measure(10*time.Second, group)[0].rate, 98, 102)
		}
	})
}

func TestEachStreamGetsItsOwnBandwidth(t *testing.T) {
	level := config.AdmittedLevel{Streams: config.Streams{Most: 2, Bandwidth: 16_000}}
	services := []serviceTerms{{name: "radio", on: []string{left}, level: level}}
	runPool(t, config.Minimum, slots(2), services, func(h *harness) {
		want := rates{}
		for range 2 {
			stream, _ := h.instances["radio left"].Begin(request.Arrival{Priority: config.UsualPriority})
			meter := &testkit.Meter{}
			meter.Drain(stream.Reader(h.ctx, testkit.Endless{}))
			want[meter] = 16_000
		}
		testkit.WantRates(h.t, 10*time.Second, 0.02, want)
	})
}
