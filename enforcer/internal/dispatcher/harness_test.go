package dispatcher_test

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// harness runs a manager and two dispatchers on the virtual clock, in front of one pool of servers that only sleep.
type harness struct {
	t   *testing.T
	ctx context.Context
	*network
	// openLoops counts those that the test has started, and seeds the next.
	openLoops uint64

	// mu guards the fields below, the servers' counts and the clients' responses.
	mu      sync.Mutex
	random  *rand.Rand
	servers []*fakeServer
	log     strings.Builder
}

// fakeServer is a server of the harness. It fails the test if it gets more requests than its stated concurrency.
type fakeServer struct {
	config.Server
	// cores, if not 0, is how many requests it can work on before each becomes slower.
	cores int
	// poolThroughput, on the first server, is the throughput that the pool states.
	poolThroughput quantity.Throughput
	// mayOverrun allows more requests, as there can be while those from before a fallback go on.
	mayOverrun bool
	busy, peak int
}

// serviceTerms is a service's terms, and the dispatchers that it is on.
type serviceTerms struct {
	name     string
	priority int
	level    config.AdmittedLevel
	classes  []config.Class
	on       []string
}

func perSecond(n int) quantity.Throughput { return quantity.Throughput(n) * quantity.RequestPerSecond }

// responseObjective returns one class, which is promised a percentile or, for 0, a mean.
func responseObjective(within time.Duration, percentile quantity.Ratio) []config.Class {
	return []config.Class{{Name: "all", Response: config.Response{
		Within:     config.Duration(within),
		Percentile: percentile,
		Importance: quantity.One,
		Reward:     quantity.One,
		Penalty:    quantity.One,
	}}}
}

func runPool(t *testing.T, utility config.Utility, servers []*fakeServer, terms []serviceTerms, test func(*harness)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer time.Sleep(time.Hour)
		defer stop()
		h := &harness{t: t, ctx: ctx, random: rand.New(rand.NewPCG(1, 2)), servers: servers}
		pool := config.Pool{
			Throughput:   servers[0].poolThroughput,
			Scheduling:   config.Shares,
			Utility:      utility,
			Cycle:        config.Duration(5 * time.Second),
			QueueLength:  256,
			QueueTimeout: config.Duration(30 * time.Second),
		}
		for n, server := range servers {
			server.Address = fmt.Sprint("127.0.0.1:", n+1)
			pool.Servers = append(pool.Servers, server.Server)
		}
		h.network = startNetwork(ctx, poolDeployment(pool, terms), 3*ms, slog.New(slog.NewTextHandler(h, nil)))
		time.Sleep(time.Second)
		test(h)
		if t.Failed() {
			t.Log(h.logged())
		}
	})
}

func poolDeployment(pool config.Pool, services []serviceTerms) *config.Deployment {
	cfg := config.Manager{
		Bandwidth:   2 * mB,
		Pools:       []config.Pool{pool},
		Dispatchers: []config.ManagedDispatcher{{Name: left, Bandwidth: mB}, {Name: right, Bandwidth: mB}},
	}
	var admitted []config.AdmittedService
	for _, s := range services {
		always := []config.Level{{Timing: calendar.Timing{Trigger: calendar.ByDefault}}}
		id := config.ServiceID{Service: s.name}
		cfg.Services = append(cfg.Services, config.ManagedService{
			Terms:       config.Terms{ServiceID: id, Priority: s.priority, Levels: always},
			Dispatchers: s.on,
		})
		admitted = append(admitted, config.AdmittedService{
			Weight:  100 * quantity.One,
			Classes: s.classes,
			Levels:  []config.AdmittedLevel{s.level},
		})
	}
	return deploy(cfg, admitted)
}

// Write collects the log.
func (h *harness) Write(p []byte) (int, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.log.Write(p)
}

func (h *harness) logged() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.log.String()
}

func (h *harness) exponential(mean time.Duration) time.Duration {
	h.mu.Lock()
	defer h.mu.Unlock()
	return time.Duration(h.random.ExpFloat64() * float64(mean))
}

// clients sends requests to one service on one dispatcher, and keeps their response times.
type clients struct {
	*harness
	instance  string
	meanWork  time.Duration
	responses []time.Duration
}

// clients returns idle clients of a service on a dispatcher, named as "service dispatcher".
func (h *harness) clients(instance string, meanWork time.Duration) *clients {
	return &clients{harness: h, instance: instance, meanWork: meanWork}
}

func (c *clients) sendOne() {
	start := time.Now()
	r, refusal := c.instances[c.instance].Begin(request.Arrival{Priority: config.UsualPriority})
	if refusal != nil {
		return
	}
	defer r.End(false)
	address, err := r.Await(c.ctx, func() bool { return false })
	if err != nil {
		return
	}
	_, port, _ := strings.Cut(address, ":")
	n, _ := strconv.Atoi(port)
	server := c.servers[n-1]
	work := c.exponential(c.meanWork)

	c.mu.Lock()
	server.busy++
	server.peak = max(server.peak, server.busy)
	if server.Concurrency > 0 && !server.mayOverrun && server.busy > server.Concurrency {
		c.t.Errorf("server %d has %d requests at once", n, server.busy)
	}
	if server.cores > 0 {
		work = work * time.Duration(max(server.busy, server.cores)) / time.Duration(server.cores)
	}
	c.mu.Unlock()

	time.Sleep(work)

	c.mu.Lock()
	server.busy--
	c.responses = append(c.responses, time.Since(start))
	c.mu.Unlock()
	r.Answered(true)
}

// openLoop sends requests at random at a mean rate, whatever becomes of them, until ctx ends.
func (c *clients) openLoop(ctx context.Context, rate int) *clients {
	// The gaps have their own generator. With the shared one, the load would depend on how goroutines are scheduled.
	c.openLoops++
	random := rand.New(rand.NewPCG(c.openLoops, 3))
	meanGap := float64(time.Second) / float64(rate)
	go func() {
		for ctx.Err() == nil {
			go c.sendOne()
			time.Sleep(time.Duration(random.ExpFloat64() * meanGap))
		}
	}()
	return c
}

// closedLoop adds clients that each think, send a request, and wait for its answer.
func (c *clients) closedLoop(count int, think time.Duration) *clients {
	for range count {
		go func() {
			for {
				time.Sleep(c.exponential(think))
				if c.ctx.Err() != nil {
					return
				}
				c.sendOne()
			}
		}()
	}
	return c
}

// measurement is what some clients got in a period. Times are in seconds.
type measurement struct{ rate, mean, p95 float64 }

// measure lets a period pass, and returns a measurement for each group of clients.
func (h *harness) measure(period time.Duration, groups ...*clients) (all []measurement) {
	h.mu.Lock()
	for _, c := range groups {
		c.responses = nil
	}
	for _, server := range h.servers {
		server.peak = 0
	}
	h.mu.Unlock()

	time.Sleep(period)

	h.mu.Lock()
	defer h.mu.Unlock()
	for _, c := range groups {
		m := measurement{rate: float64(len(c.responses)) / period.Seconds()}
		for i, response := range slices.Sorted(slices.Values(c.responses)) {
			m.mean += response.Seconds() / float64(len(c.responses))
			if i == len(c.responses)*95/100 {
				m.p95 = response.Seconds()
			}
		}
		all = append(all, m)
	}
	h.t.Logf("%+v", all)
	return all
}

func (h *harness) wantBetween(what string, got, low, high float64) {
	h.t.Helper()
	if got < low || got > high {
		h.t.Errorf("%s is %.3f, want %v to %v", what, got, low, high)
	}
}

// peak returns the most requests that the first server had at once in the last measured period.
func (h *harness) peak() float64 {
	h.mu.Lock()
	defer h.mu.Unlock()
	return float64(h.servers[0].peak)
}
