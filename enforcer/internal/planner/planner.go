// Package planner is the manager's side of one pool. From the dispatchers' reports
// it plans the classes' shares, their weights on each server, which standby
// servers are in use, the rates of services with surge terms, and each dispatcher's slots.
//
// The decisions are package policy's. A Governor only remembers what they need
// from one cycle to the next, and has no clock or I/O.
package planner

import (
	"cmp"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// Event is something that an operator should know.
type Event struct {
	// Alarm says that something is wrong, and not that it is over.
	Alarm bool
	What  string
	// Server and Class are empty if it is about none.
	Server string
	Class  config.ClassID
}

// Planner plans one pool.
type Planner struct {
	// Foresee, if set, gives a service's rate in the coming cycle, in place of a forecast.
	Foresee func(config.ServiceID) float64

	pool        *config.Pool
	gateways    []*gateway
	servers     []server
	classes     map[config.ClassID]*class
	forecasters map[config.ServiceID]*policy.Forecaster
	cycle       int
	// quiet counts the cycles in a row in which a standby could have been released.
	quiet  int
	events []Event
	// shares and weights are the operator's.
	shares  map[config.ClassID]float64
	weights map[string]float64
}

// gateway is a dispatcher that uses the pool.
type gateway struct {
	name string
	plan queue.Plan
	// held has the most that it may be using of each server. That is more than its
	// plan gives it until it says that it has given up the difference.
	held []int
	// reserved is what is set aside for it while it is not heard, and nil while it is.
	reserved []int
	policy.Gateway
	// measured waits for those of the other dispatchers.
	measured *queue.Measurements
	flows    map[config.ClassID]*flow
}

type server struct {
	config.Server
	resting, down bool
	// busy is the mean of its requests in progress, over the last cycle.
	busy   float64
	search policy.Search
}

func (s server) slots() int { return cmp.Or(s.Concurrency, s.search.Limit) }

// New makes a governor for the dispatchers that use a pool.
func New(pool *config.Pool, dispatchers []string) *Planner {
	g := &Planner{pool: pool, classes: map[config.ClassID]*class{}, forecasters: map[config.ServiceID]*policy.Forecaster{}}
	for _, cfg := range pool.Servers {
		g.servers = append(g.servers, server{Server: cfg, resting: cfg.Standby, search: policy.NewSearch(pool.Throughput > 0 && !pool.ProcessorSharing)})
	}
	for _, name := range dispatchers {
		g.gateways = append(g.gateways, &gateway{name: name, held: make([]int, len(pool.Servers)), flows: map[config.ClassID]*flow{}})
	}
	return g
}

// HandleReport takes a dispatcher's report, and gives the plans that have changed, by
// dispatcher. A cycle is planned once every dispatcher has measured it, or one has
// measured the next.
func (g *Planner) HandleReport(dispatcher string, report queue.Report) (map[string]queue.Plan, []Event) {
	i := slices.IndexFunc(g.gateways, func(gw *gateway) bool { return gw.name == dispatcher })
	if i < 0 || len(report.Busy) != len(g.servers) {
		return nil, nil
	}
	gw := g.gateways[i]
	if gw.reserved != nil || report.Plan == 0 && report.Slots != nil { // it has done without a plan of this governor's
		gw.reserved = nil
		gw.plan.Number = max(gw.plan.Number, report.Plan)
		gw.plan.Slots = nil
	}
	gw.Floor = float64(report.Floor)
	gw.Want = float64(report.Want)
	for n, busy := range report.Busy {
		if report.Plan == gw.plan.Number && gw.plan.Slots != nil {
			gw.held[n] = max(gw.plan.Slots[n], busy)
		} else if n < len(report.Slots) && g.servers[n].Concurrency > 0 {
			gw.held[n] = max(gw.held[n], report.Slots[n], busy)
		}
	}
	g.events = nil
	if report.Cycle != nil {
		if gw.measured != nil {
			g.planCycle()
		}
		gw.measured = report.Cycle
		if !slices.ContainsFunc(g.gateways, func(gw *gateway) bool { return gw.measured == nil && gw.reserved == nil }) {
			g.planCycle()
		}
	}
	plans := g.divide()
	if report.Plan != gw.plan.Number && report.Cycle != nil { // it may have been lost
		plans[gw.name] = gw.plan
	}
	return plans, g.events
}

// Reserve sets slots aside for a dispatcher that is not heard, until it is. Once its lease is
// over, it has no others.
func (g *Planner) Reserve(dispatcher string, slots []int, leaseOver bool) map[string]queue.Plan {
	gw := g.gateways[slices.IndexFunc(g.gateways, func(gw *gateway) bool { return gw.name == dispatcher })]
	gw.reserved = slots
	gw.measured = nil
	for n := range slots {
		if leaseOver || gw.held[n] < slots[n] {
			gw.held[n] = slots[n]
		}
	}
	return g.divide()
}

func (g *Planner) planCycle() {
	g.cycle++
	g.route()
	g.share()
	for _, gw := range g.gateways {
		gw.measured = nil
	}
}

// divide gives a dispatcher more of a server only out of what the others are known
// not to hold, so that a server's concurrency is kept while slots change hands.
func (g *Planner) divide() map[string]queue.Plan {
	var heard []*gateway
	var wants []policy.Gateway
	for _, gw := range g.gateways {
		if gw.reserved == nil {
			heard = append(heard, gw)
			wants = append(wants, gw.Gateway)
		}
	}
	if heard == nil {
		return nil
	}
	// Those out of use are divided apart, or a dispatcher's part might all be on them.
	inUse := make([]int, len(g.servers))
	spare := make([]int, len(g.servers))
	resting := make([]bool, len(g.servers))
	for n, s := range g.servers {
		slots := s.slots()
		for _, gw := range g.gateways {
			if gw.reserved != nil {
				slots -= gw.reserved[n]
			}
		}
		resting[n] = s.resting || g.drained(s)
		if resting[n] || s.down {
			spare[n] = slots
		} else {
			inUse[n] = slots
		}
	}
	targets := policy.DivideSlots(inUse, wants, g.cycle)
	spares := policy.DivideSlots(spare, wants, g.cycle)
	plans := map[string]queue.Plan{}
	for i, gw := range heard {
		slots := make([]int, len(g.servers))
		for n := range slots {
			slots[n] = g.grant(gw, n, targets[i][n]+spares[i][n])
		}
		if !slices.Equal(slots, gw.plan.Slots) || gw.plan.Cycle != g.cycle {
			gw.plan = queue.Plan{Pool: g.pool.Name, Number: gw.plan.Number + 1, Slots: slots, Resting: resting, Cycle: g.cycle, Flows: gw.plan.Flows, Rates: gw.plan.Rates}
			plans[gw.name] = gw.plan
		}
	}
	return plans
}

func (g *Planner) grant(to *gateway, n, target int) int {
	free := g.servers[n].slots()
	if free == 0 {
		return queue.NoLimit
	}
	// A limit that was found is an estimate, and worth no pause in handing over.
	if g.servers[n].Concurrency == 0 {
		return target
	}
	for _, other := range g.gateways {
		if other != to {
			free -= other.held[n]
		}
	}
	granted := max(min(target, free), 0)
	to.held[n] = max(to.held[n], granted)
	return granted
}
