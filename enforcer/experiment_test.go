package enforcer_test

import (
	"context"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
	"example.com/esla/internal/testkit"
)

// exponential returns an exponentially distributed time.
func exponential(mean time.Duration) time.Duration {
	return time.Duration(rand.ExpFloat64() * float64(mean))
}

// BenchmarkLiveExperiment runs samples/experiments/sessions-heavy 25 times faster, with real
// HTTP clients and a real server, and reports its revenue beside that of its simulation.
func BenchmarkLiveExperiment(b *testing.B) {
	const faster, warmUp, duration = 25, 10 * time.Second, 90 * time.Second
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		time.Sleep(exponential(time.Second / faster))
	}))
	b.Cleanup(server.Close)
	d, err := config.Load(generateFrom(b, "../samples/experiments/sessions-heavy", codegen.Enforcer))
	testkit.Check(b, err)
	pool := &d.Manager.Pools[0]
	services := d.Dispatchers[0].Services
	pool.Servers[0].Address = server.Listener.Addr().String()
	pool.Throughput *= faster
	pool.Cycle /= faster
	d.Dispatchers[0].Pools = d.Manager.Pools
	workload := simulate.Workload{Start: time.Now(), WarmUp: warmUp, Duration: 10 * time.Minute, Runs: 4}
	sessionRates := []float64{0.1, 0.04, 0.08, 0.2}
	for i, addr := range testkit.FreeAddresses(b, len(services)) {
		terms := &d.Admissions[0].Services[i].Sessions
		services[i].Listen = addr
		terms.Rate *= faster
		terms.Wait /= faster
		workload.Loads = append(workload.Loads, simulate.Load{
			Service:  services[i].ServiceID,
			Sessions: []simulate.Step{{Rate: sessionRates[i] * faster}},
		})
	}
	simulated := simulate.Run(d, workload, nil).Revenue.Mean

	r := start(b, d)
	ctx, stop := context.WithCancel(b.Context())
	defer stop()
	transport := &http.Transport{MaxIdleConnsPerHost: 200}
	for i, load := range workload.Loads {
		go poissonArrivals(ctx, load.Sessions[0].Rate, -1, func() {
			userSession(ctx, transport, "http://"+services[i].Listen.String(), d.Admissions[0].Services[i].Sessions)
		})
	}
	revenue := func() float64 {
		return r.metric("money_total", "session-charges") - r.metric("money_total", "session-penalties")
	}
	time.Sleep(warmUp)
	for b.Loop() {
		before := revenue()
		time.Sleep(duration)
		live := (revenue() - before) / duration.Seconds()
		b.ReportMetric(live/faster, "revenue/s")
		b.ReportMetric(live/simulated, "of-simulated")
	}
	b.ReportMetric(0, "ns/op")
}

// poissonArrivals starts do at random times with a mean rate, a number of times, or until ctx ends if times is -1.
func poissonArrivals(ctx context.Context, rate float64, times int, do func()) {
	for next := time.Now(); times != 0 && ctx.Err() == nil; times-- {
		next = next.Add(exponential(time.Duration(float64(time.Second) / rate)))
		time.Sleep(time.Until(next))
		go do()
	}
}

// userSession sends one session's requests. It waits for the first response, which has the session's token.
func userSession(ctx context.Context, transport http.RoundTripper, url string, terms config.Sessions) {
	request, _ := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	response, err := transport.RoundTrip(request)
	if err != nil {
		return
	}
	if err := response.Body.Close(); err != nil || response.StatusCode != http.StatusOK {
		return
	}
	request = request.Clone(ctx)
	request.Header.Set("Esla-Session", response.Header.Get("Esla-Session"))
	poissonArrivals(ctx, terms.Rate.PerSecond(), terms.Requests-1, func() { roundTripStatus(transport, request) })
}
