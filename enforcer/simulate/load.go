package simulate

import (
	"cmp"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"sort"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/gate"
)

// generator sends the requests of one Load.
type generator struct {
	*Load
	sim     *simulation
	service *service
	random  *rand.Rand
	// times is the load's ServiceTimes, or the pool's service time if the load has none.
	times       []ServiceTime
	totalWeight float64
	// defaultKind is that of "GET /", which stands for every request that does not come from a log.
	defaultKind requestKind
}

func newGenerator(sim *simulation, s *service, load *Load, random *rand.Rand) *generator {
	g := &generator{Load: load, sim: sim, service: s, random: random, times: load.ServiceTimes}
	if len(g.times) == 0 {
		g.times = []ServiceTime{{Mean: s.pool.ServiceTime(s.Requests.Weight), Weight: 1}}
	}
	for _, t := range g.times {
		g.totalWeight += t.Weight
	}
	g.defaultKind = g.classify(Entry{Method: http.MethodGet, Path: "/"})
	return g
}

// classify classifies a request as the proxy would, unless the load names a class.
func (g *generator) classify(e Entry) requestKind {
	r := &http.Request{Method: e.Method, Host: e.Host, URL: &url.URL{Path: e.Path}, Header: http.Header{}}
	if e.Referer != "" {
		r.Header.Set("Referer", e.Referer)
	}
	if e.Agent != "" {
		r.Header.Set("User-Agent", e.Agent)
	}
	classes := g.service.Requests.Classes
	kind := requestKind{idempotent: gate.IsRetryable(r) && g.service.instances[0].Config.Protocol.IsHTTP()}
	kind.class, kind.priority = gate.Classify(classes, r)
	if g.Class == "" {
		return kind
	}
	// The named class is missing if the dispatcher cannot see requests, as when TLS passes through it.
	named := slices.IndexFunc(classes, func(c config.Class) bool { return c.Name == g.Class })
	if named >= 0 && named != kind.class {
		kind.class = named
		kind.priority = config.UsualPriority
	}
	return kind
}

// exponential draws a time with the given mean in seconds.
func (g *generator) exponential(mean float64) time.Duration {
	return max(fromSeconds(g.random.ExpFloat64()*mean), 1)
}

// meanWork returns the mean service time in seconds.
func (g *generator) meanWork() (mean float64) {
	for _, t := range g.times {
		mean += t.Mean.Seconds() * t.Weight / g.totalWeight
	}
	return mean
}

// drawWork draws a service time.
func (g *generator) drawWork() time.Duration {
	remaining := g.random.Float64() * g.totalWeight
	i := 0
	for i < len(g.times)-1 && remaining >= g.times[i].Weight {
		remaining -= g.times[i].Weight
		i++
	}
	return g.exponential(g.times[i].Mean.Seconds())
}

// newClient returns a client of a random one of the service's dispatchers.
func (g *generator) newClient() client {
	instances := g.service.instances
	return client{instance: &instances[g.random.IntN(len(instances))]}
}

// stepAt returns the step that is in progress at a time, and when that step ends. The steps repeat.
func stepAt(steps []Step, at time.Duration) (step Step, end time.Duration) {
	var cycle time.Duration
	for _, step := range steps {
		if step.For == 0 {
			cycle = never
			break
		}
		cycle += step.For
	}
	end = at - at%cycle
	for _, step = range steps {
		if step.For == 0 {
			return step, never
		}
		end += step.For
		if end > at {
			break
		}
	}
	return step, end
}

// meanRate returns the requests a second that will come in a period. For a closed loop it returns the upper bound.
func (g *generator) meanRate(from, length time.Duration) float64 {
	loggedBefore := func(at time.Duration) int {
		return sort.Search(len(g.Log), func(i int) bool { return g.Log[i].At >= at })
	}
	until := from + length
	requests := float64(loggedBefore(until) - loggedBefore(from))
	steps := slices.Concat(g.Arrivals, g.Users)
	for at := from; len(steps) > 0 && at < until; {
		step, end := stepAt(steps, at)
		end = min(end, until)
		rate := cmp.Or(step.Rate, float64(step.Count)/max(step.Think, 1).Seconds())
		requests += (end - at).Seconds() * rate
		at = end
	}
	return requests / length.Seconds()
}

func (g *generator) start() {
	switch {
	case len(g.Arrivals) > 0:
		// Each request has a new client. No state outlasts the call to send, so the memory can be reused.
		c := &client{}
		g.poisson(g.Arrivals, func() {
			*c = g.newClient()
			g.service.send(c, g.defaultKind, g.drawWork())
		})
	case len(g.Sessions) > 0:
		g.poisson(g.Sessions, g.startSession)
	case len(g.Users) > 0:
		g.startClosedLoop()
	case len(g.Log) > 0:
		g.replayLog()
	}
}

// poisson calls arrive as a Poisson process, at the steps' rates.
func (g *generator) poisson(steps []Step, arrive func()) {
	sim := g.sim
	var step Step
	var stepEnd time.Duration
	// The timer is set either for an arrival or for the end of the step.
	isArrival := false
	t := &timer{}
	t.fire = func() {
		if isArrival {
			arrive()
		} else {
			step, stepEnd = stepAt(steps, sim.elapsed)
		}
		wait := never
		if step.Rate > 0 {
			wait = g.exponential(1 / step.Rate)
		}
		isArrival = wait < stepEnd-sim.elapsed
		sim.after(min(wait, stepEnd-sim.elapsed), t)
	}
	t.fire()
}

// startSession has a new client send a whole session's requests. The client gives up if one is not admitted.
func (g *generator) startSession() {
	terms := g.service.Requests.Sessions
	c := g.newClient()
	// The session has its own random numbers, so that refusing it does not change the sessions that follow.
	own := *g
	own.random = rand.New(rand.NewPCG(g.random.Uint64(), 0))
	remaining := terms.Requests
	t := &timer{}
	t.fire = func() {
		remaining--
		admitted := g.service.send(&c, g.defaultKind, own.drawWork())
		if admitted && remaining > 0 {
			g.sim.after(own.exponential(1/terms.Rate.PerSecond()), t)
		}
	}
	t.fire()
}

// startClosedLoop adds clients as each step begins. Surplus clients leave when they next finish thinking.
func (g *generator) startClosedLoop() {
	var step Step
	clients := 0
	addClient := func() {
		c := g.newClient()
		t := &timer{}
		think := func() { g.sim.after(g.exponential(step.Think.Seconds()), t) }
		c.onEnd = think
		t.fire = func() {
			if clients > step.Count {
				clients--
			} else {
				g.service.send(&c, g.defaultKind, g.drawWork())
			}
		}
		clients++
		think()
	}

	nextStep := &timer{}
	nextStep.fire = func() {
		var end time.Duration
		step, end = stepAt(g.Users, g.sim.elapsed)
		for clients < step.Count {
			addClient()
		}
		g.sim.at(end, nextStep)
	}
	nextStep.fire()
}

func (g *generator) replayLog() {
	type identity struct{ address, agent string }
	clients := map[identity]*client{}
	next := 0
	t := &timer{}
	t.fire = func() {
		e := g.Log[next]
		id := identity{address: e.Client, agent: e.Agent}
		if clients[id] == nil {
			clients[id] = new(g.newClient())
		}
		g.service.send(clients[id], g.classify(e), g.drawWork())
		next++
		if next < len(g.Log) {
			g.sim.at(g.Log[next].At, t)
		}
	}
	g.sim.at(g.Log[0].At, t)
}
