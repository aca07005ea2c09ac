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
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// rig runs a pool's manager and two dispatchers on the virtual clock, in front of
// servers that only sleep. Its messages take a while, as on a network.
type rig struct {
	t   *testing.T
	ctx context.Context
	*network

	mu      sync.Mutex
	random  *rand.Rand
	servers []*model
	log     strings.Builder
}

// model is a server. It fails the test if it is given more than it has said it can take.
type model struct {
	config.Server
	// cores, if not 0, is how many requests it can work on before each is slower.
	cores int
	// stated, on the first, is the pool's throughput.
	stated quantity.Throughput
	// lax allows it more, as it may have while requests from before a fallback go on.
	lax              bool
	busy, peak, took int
}

// terms are a service's, and the dispatchers that it is on.
type terms struct {
	name     string
	priority int
	level    config.AdmittedLevel
	classes  []config.Class
	on       []string
}

func perSecond(n int) quantity.Throughput { return quantity.Throughput(n) * quantity.RequestPerSecond }

func promised(within time.Duration, percentile quantity.Ratio) []config.Class {
	one := quantity.One
	return []config.Class{{Name: "all", Response: config.Response{Within: config.Duration(within), Percentile: percentile, Importance: one, Reward: one, Penalty: one}}}
}

func runRig(t *testing.T, utility config.Utility, servers []*model, services []terms, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer time.Sleep(time.Hour)
		defer stop()
		r := &rig{t: t, ctx: ctx, random: rand.New(rand.NewPCG(1, 2)), servers: servers}
		pool := config.Pool{Throughput: servers[0].stated, Scheduling: config.Shares, Utility: utility, Cycle: config.Duration(5 * time.Second), QueueLength: 256, QueueTimeout: config.Duration(30 * time.Second)}
		for n, server := range servers {
			server.Address = fmt.Sprint("127.0.0.1:", n+1)
			pool.Servers = append(pool.Servers, server.Server)
		}
		r.wire(pool, services)
		time.Sleep(time.Second)
		test(r)
		if t.Failed() {
			t.Log(r.logged())
		}
	})
}

func (r *rig) wire(pool config.Pool, services []terms) {
	cfg := config.Manager{Bandwidth: 2 * mB, Pools: []config.Pool{pool}, Dispatchers: []config.ManagedDispatcher{{Name: left, Bandwidth: mB}, {Name: right, Bandwidth: mB}}}
	var admitted []config.AdmittedService
	for _, s := range services {
		always := []config.Level{{Timing: calendar.Timing{Trigger: calendar.ByDefault}}}
		cfg.Services = append(cfg.Services, config.ManagedService{Terms: config.Terms{ServiceID: config.ServiceID{Service: s.name}, Priority: s.priority, Levels: always}, Dispatchers: s.on})
		admitted = append(admitted, config.AdmittedService{Weight: 100 * quantity.One, Classes: s.classes, Levels: []config.AdmittedLevel{s.level}})
	}
	r.network = startNetwork(r.ctx, deploy(cfg, admitted), 3*time.Millisecond, slog.New(slog.NewTextHandler(r, nil)))
}

func (r *rig) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.Write(p)
}

func (r *rig) logged() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.String()
}

// around gives an exponential time.
func (r *rig) around(mean time.Duration) time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Duration(r.random.ExpFloat64() * float64(mean))
}

// users sends the requests of one class to one part, and keeps their responses.
type users struct {
	*rig
	part string
	work time.Duration

	responses []time.Duration
}

func (u *users) request() {
	start := time.Now()
	visit, refusal := u.parts[u.part].Begin(dispatcher.Client{User: config.UsualPriority})
	if refusal != nil {
		return
	}
	defer visit.End(false)
	address, err := visit.Await(u.ctx, func() bool { return false })
	if err != nil {
		return
	}
	n, _ := strconv.Atoi(address[strings.IndexByte(address, ':')+1:])
	server := u.servers[n-1]
	work := u.around(u.work)
	u.mu.Lock()
	server.busy++
	server.peak = max(server.peak, server.busy)
	server.took++
	if server.Concurrency > 0 && !server.lax && server.busy > server.Concurrency {
		u.t.Errorf("server %d has %d requests at once", n, server.busy)
	}
	if server.cores > 0 {
		work = work * time.Duration(max(server.busy, server.cores)) / time.Duration(server.cores)
	}
	u.mu.Unlock()
	time.Sleep(work)
	u.mu.Lock()
	server.busy -= 1
	u.responses = append(u.responses, time.Since(start))
	u.mu.Unlock()
	visit.Answered(true)
}

// arrive sends requests at random, whatever becomes of them, until ctx ends.
func (u *users) arrive(ctx context.Context, rate int) *users {
	go func() {
		for ; ctx.Err() == nil; time.Sleep(u.around(time.Second / time.Duration(rate))) {
			go u.request()
		}
	}()
	return u
}

// loop has some users each think, ask, and wait for the answer.
func (u *users) loop(count int, think time.Duration) *users {
	for range count {
		go func() {
			for time.Sleep(u.around(think)); u.ctx.Err() == nil; time.Sleep(u.around(think)) {
				u.request()
			}
		}()
	}
	return u
}

// seen is what some users saw in a period. Times are in seconds.
type seen struct{ rate, mean, p95 float64 }

func (r *rig) watch(period time.Duration, all ...*users) (each []seen) {
	r.mu.Lock()
	for _, u := range all {
		u.responses = nil
	}
	for _, server := range r.servers {
		server.peak = 0
		server.took = 0
	}
	r.mu.Unlock()
	time.Sleep(period)
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, u := range all {
		s := seen{rate: float64(len(u.responses)) / period.Seconds()}
		for i, response := range slices.Sorted(slices.Values(u.responses)) {
			s.mean += response.Seconds() / float64(len(u.responses))
			if i == len(u.responses)*95/100 {
				s.p95 = response.Seconds()
			}
		}
		each = append(each, s)
	}
	r.t.Logf("%+v", each)
	return each
}

func (r *rig) want(what string, got, least, most float64) {
	r.t.Helper()
	if got < least || got > most {
		r.t.Errorf("%s is %.3f, want %v to %v", what, got, least, most)
	}
}

func (r *rig) peak() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.servers[0].peak
}
