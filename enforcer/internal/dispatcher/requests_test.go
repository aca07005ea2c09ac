package dispatcher_test

import (
	"context"
	"math"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

const (
	ms   = time.Millisecond
	much = math.MaxFloat64
)

func slots(each ...int) (servers []*model) {
	for _, n := range each {
		servers = append(servers, &model{Server: config.Server{Concurrency: n}})
	}
	return servers
}

// Eight slots of 80 ms serve 100 a second. The flood has the better priority.
func TestAFloodLeavesAGuaranteeAndItsObjectiveIntact(t *testing.T) {
	for _, where := range []string{left, right} {
		services := []terms{
			{name: "flood", priority: 1, on: []string{left}},
			{name: "shop", priority: 2, on: []string{where}, level: config.AdmittedLevel{Guarantee: perSecond(30)}, classes: promised(400*ms, quantity.One*95/100)},
		}
		runRig(t, config.Minimum, slots(4, 4), services, func(r *rig) {
			flood := (&users{rig: r, part: "flood left", work: 80 * ms}).arrive(r.ctx, 1000)
			r.want("the flood's rate alone", r.watch(12*time.Second, flood)[0].rate, 92, 108)
			shop := (&users{rig: r, part: "shop " + where, work: 80 * ms}).arrive(r.ctx, 28)
			r.want("the shop's first rate", r.watch(3*time.Second, shop)[0].rate, 20, much)
			got := r.watch(30*time.Second, shop, flood)
			r.want("the shop's rate", got[0].rate, 25, 31)
			r.want("the shop's 95th percentile", got[0].p95, 0, 0.4)
			// Another dispatcher's idle slots cannot be borrowed within a request's time.
			r.want("the pool's rate", got[0].rate+got[1].rate, map[string]float64{left: 94, right: 55}[where], 106)
		})
	}
}

func TestAGuaranteeIsAFloorAndTheRestGoesByPriority(t *testing.T) {
	services := []terms{
		{name: "high", priority: 1, on: []string{left}},
		{name: "low", priority: 2, on: []string{left}, level: config.AdmittedLevel{Guarantee: perSecond(30)}},
	}
	runRig(t, config.Minimum, slots(4, 4), services, func(r *rig) {
		high := (&users{rig: r, part: "high left", work: 80 * ms}).arrive(r.ctx, 200)
		low := (&users{rig: r, part: "low left", work: 80 * ms}).arrive(r.ctx, 200)
		time.Sleep(20 * time.Second)
		got := r.watch(time.Minute, high, low)
		r.want("the guaranteed rate", got[1].rate, 29.5, 35)
		r.want("the better priority's rate", got[0].rate, 62, 75)
	})
}

func TestSlotsFollowDemandBetweenDispatchers(t *testing.T) {
	runRig(t, config.Minimum, slots(3, 5), []terms{{name: "web", on: []string{left, right}}}, func(r *rig) {
		for i := range 6 {
			ctx, stop := context.WithCancel(r.ctx)
			busy := (&users{rig: r, part: "web " + []string{left, right}[i%2], work: 80 * ms}).arrive(ctx, 120)
			time.Sleep(15 * time.Second)
			r.want("the busy dispatcher's rate", r.watch(10*time.Second, busy)[0].rate, 88, 112)
			stop()
		}
	})
}

// The experiment of Pacifici and others: 10 slots, with service and thinking of 1 s.
// With 16 users each, first come first served gives both a mean of 32/10 - 1 = 2.2 s.
func TestSharesMeetBothTargetsOfThePapersExperiment(t *testing.T) {
	services := []terms{{name: "premium", on: []string{left}, classes: promised(2*time.Second, 0)}, {name: "basic", on: []string{left}, classes: promised(3*time.Second, 0)}}
	for count, want := range map[int]float64{16: 0, 20: -0.85} { // at 20, the paper's whole shares give about -1, and the best are -0.56
		runRig(t, config.Minimum, slots(10), services, func(r *rig) {
			premium := &users{rig: r, part: "premium left", work: time.Second}
			basic := &users{rig: r, part: "basic left", work: time.Second}
			premium.loop(count, time.Second)
			basic.loop(count, time.Second)
			time.Sleep(time.Minute)
			got := r.watch(20*time.Minute, premium, basic)
			r.want("the least utility", min(2-got[0].mean, 3-got[1].mean), want, much)
		})
	}
}

func TestTheSumOfUtilitiesFavoursTheImportant(t *testing.T) {
	services := []terms{{name: "a", on: []string{left}, classes: promised(2*time.Second, 0)}, {name: "b", on: []string{left}, classes: promised(2*time.Second, 0)}}
	services[1].classes[0].Response.Importance *= 5
	runRig(t, config.Sum, slots(10), services, func(r *rig) {
		a := (&users{rig: r, part: "a left", work: time.Second}).loop(15, time.Second)
		b := (&users{rig: r, part: "b left", work: time.Second}).loop(15, time.Second)
		time.Sleep(time.Minute)
		got := r.watch(5*time.Minute, a, b)
		r.want("the ratio of their responses", got[0].mean/got[1].mean, 1.1, much)
	})
}

func TestLongRequestsCannotTakeTheSlotsOfAGuarantee(t *testing.T) {
	services := []terms{{name: "slow", on: []string{left}}, {name: "shop", on: []string{left}, level: config.AdmittedLevel{Guarantee: perSecond(20)}}}
	for _, work := range []time.Duration{1500 * ms, 20 * time.Second} {
		runRig(t, config.Minimum, slots(10), services, func(r *rig) {
			shop := (&users{rig: r, part: "shop left", work: 50 * ms}).arrive(r.ctx, 18)
			quick, stop := context.WithCancel(r.ctx)
			(&users{rig: r, part: "slow left", work: 50 * ms}).arrive(quick, 8)
			time.Sleep(10 * time.Second)
			stop()
			(&users{rig: r, part: "slow left", work: work}).arrive(r.ctx, 8)
			r.want("the shop's 95th percentile, from the start", r.watch(20*time.Second, shop)[0].p95, 0, 0.4)
		})
	}
}

func TestAFloodDoesNotFillAServerBeforeItsConcurrencyIsFound(t *testing.T) {
	services := []terms{{name: "flood", on: []string{left}}, {name: "shop", on: []string{left}, level: config.AdmittedLevel{Guarantee: perSecond(8)}}}
	runRig(t, config.Minimum, []*model{{cores: 4, stated: perSecond(20)}}, services, func(r *rig) {
		shop := (&users{rig: r, part: "shop left", work: 200 * ms}).arrive(r.ctx, 7)
		time.Sleep(3 * time.Second)
		(&users{rig: r, part: "flood left", work: 200 * ms}).arrive(r.ctx, 200)
		r.want("the shop's rate in the first minute", r.watch(time.Minute, shop)[0].rate, 6, 8)
		r.want("its mean from then on", r.watch(time.Minute, shop)[0].mean, 0, 0.7)
	})
}

// Six cores of 50 ms serve 120 a second, however many requests they are given.
func TestAServersConcurrencyIsFoundFromItsThroughput(t *testing.T) {
	runRig(t, config.Minimum, []*model{{cores: 6}}, []terms{{name: "web", on: []string{left}}}, func(r *rig) {
		crowd := (&users{rig: r, part: "web left", work: 50 * ms}).loop(2, 100*ms)
		time.Sleep(20 * time.Second)
		crowd.loop(100, 100*ms)
		time.Sleep(time.Minute)
		r.want("the rate", r.watch(time.Minute, crowd)[0].rate, 112, 128)
		r.want("the most requests at once", float64(r.servers[0].peak), 6, 15)
	})
}

func TestAServerThatKeepsUpIsNotLimited(t *testing.T) {
	runRig(t, config.Minimum, []*model{{}}, []terms{{name: "web", on: []string{left}}}, func(r *rig) {
		crowd := (&users{rig: r, part: "web left", work: 200 * ms}).loop(100, 200*ms)
		time.Sleep(30 * time.Second)
		r.want("the mean", r.watch(30*time.Second, crowd)[0].mean, 0.19, 0.21)
	})
}

func TestTheMaximumThroughputHoldsOverTenSeconds(t *testing.T) {
	services := []terms{{name: "web", on: []string{left}, level: config.AdmittedLevel{Maximum: new(perSecond(100))}}}
	runRig(t, config.Minimum, slots(100), services, func(r *rig) {
		crowd := (&users{rig: r, part: "web left", work: ms}).arrive(r.ctx, 500)
		for range 3 {
			r.want("the rate", r.watch(10*time.Second, crowd)[0].rate, 98, 102)
		}
	})
}

func TestEachStreamGetsItsOwnBandwidth(t *testing.T) {
	services := []terms{{name: "radio", on: []string{left}, level: config.AdmittedLevel{Streams: config.Streams{Most: 2, Bandwidth: 16_000}}}}
	runRig(t, config.Minimum, slots(2), services, func(r *rig) {
		want := rates{}
		for range 2 {
			visit, _ := r.parts["radio left"].Begin(dispatcher.Client{User: config.UsualPriority})
			meter := &testkit.Meter{}
			meter.Drain(visit.Reader(r.ctx, testkit.Endless{}))
			want[meter] = 16_000
		}
		testkit.WantRates(r.t, 10*time.Second, 0.02, want)
	})
}
