// Package planner plans how one pool of backend servers is used. From the dispatchers' reports it decides each
// class's share of the slots, each class's weight on each server, which standby servers are in use, the admitted rate
// of each service with surge terms, and how many of each server's slots each dispatcher may use.
//
// A slot is one request in progress on a server. A flow is one class of requests on one dispatcher.
//
// The algorithms are in package policy. A Planner only keeps the state that they need from one cycle to the next. It
// has no clock and does no I/O, so the manager and the simulator both drive it.
package planner

import (
	"cmp"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// Event is a change in a pool that an operator should know about.
type Event struct {
	// Alarm is true if something has gone wrong, and false for a recovery or a routine change.
	Alarm bool
	What  string
	// Server and Class identify what the event is about. Either may be empty.
	Server string
	Class  config.ClassID
}

// Planner turns the dispatchers' reports on one pool into a plan for each dispatcher. It is not safe for concurrent
// use: the manager calls it under its own lock.
type Planner struct {
	// PerfectForecast, if set, returns a service's true request rate in the coming cycle, which replaces the
	// forecast. Only the simulator sets it.
	PerfectForecast func(config.ServiceID) float64

	pool        *config.Pool
	dispatchers []*dispatcher
	servers     []server
	classes     map[config.ClassID]*class
	forecasters map[config.ServiceID]*policy.Forecaster
	cycle       int
	// surplusCycles counts the consecutive cycles in which a standby server could have been released.
	surplusCycles int
	// events collects the events of the current call of HandleReport.
	events []Event
	// shareOverrides and weightOverrides are the values that an operator has fixed.
	shareOverrides  map[config.ClassID]float64
	weightOverrides map[string]float64
}

// dispatcher is the planner's state for one dispatcher that uses the pool.
type dispatcher struct {
	name string
	// plan is the latest plan that was made for the dispatcher.
	plan queue.Plan
	// held is, for each server, an upper bound on the slots that the dispatcher may be using. After a plan takes slots
	// away, held stays higher than the plan until the dispatcher reports that it has given them up.
	held []int
	// reserved holds the dispatcher's fallback slots while it is not reporting, and is nil while it is.
	reserved []int
	demand   policy.DispatcherClaim
	// measured holds the dispatcher's measurements of the current cycle, until the other dispatchers' have arrived.
	measured *queue.Measurements
	flows    map[config.ClassID]*flow
}

// server is the planner's state for one backend server.
type server struct {
	config.Server
	// onStandby is true for a standby server that is not in use.
	onStandby bool
	// down is true if any dispatcher cannot reach the server.
	down bool
	// busy is the mean number of requests in progress over the last cycle.
	busy float64
	// search finds a concurrency limit for a server that does not state one.
	search policy.ConcurrencySearch
}

// slots returns the server's concurrency limit, stated or found, or 0 for no limit.
func (s server) slots() int { return cmp.Or(s.Concurrency, s.search.Limit) }

// inUse reports whether a server should get requests.
func (p *Planner) inUse(s server) bool { return !s.onStandby && !s.down && !p.drained(s) }

// New returns a planner for a pool and the dispatchers that use it.
func New(pool *config.Pool, dispatchers []string) *Planner {
	p := &Planner{
		pool:        pool,
		classes:     map[config.ClassID]*class{},
		forecasters: map[config.ServiceID]*policy.Forecaster{},
	}
	for _, cfg := range pool.Servers {
		search := policy.NewConcurrencySearch(pool.Throughput > 0 && !pool.ProcessorSharing)
		p.servers = append(p.servers, server{Server: cfg, onStandby: cfg.Standby, search: search})
	}
	for _, name := range dispatchers {
		p.dispatchers = append(p.dispatchers, &dispatcher{
			name:  name,
			held:  make([]int, len(pool.Servers)),
			flows: map[config.ClassID]*flow{},
		})
	}
	return p
}

// findDispatcher returns the named dispatcher, or nil if it does not use the pool.
func (p *Planner) findDispatcher(name string) *dispatcher {
	for _, d := range p.dispatchers {
		if d.name == name {
			return d
		}
	}
	return nil
}

// HandleReport records a dispatcher's report. It returns the plans that have changed, by dispatcher, and any events.
// A cycle is planned once every reporting dispatcher has measured it, or as soon as one has measured the next cycle.
func (p *Planner) HandleReport(name string, report queue.Report) (map[string]queue.Plan, []Event) {
	d := p.findDispatcher(name)
	if d == nil || len(report.Busy) != len(p.servers) {
		return nil, nil
	}
	if d.reserved != nil || report.Plan == 0 && report.Slots != nil {
		// The dispatcher has been running without a plan from this planner, so it needs a new one.
		d.reserved = nil
		d.plan.Number = max(d.plan.Number, report.Plan)
		d.plan.Slots = nil
	}
	d.demand.Floor = float64(report.Floor)
	d.demand.Want = float64(report.Want)
	p.updateHeld(d, report)

	p.events = nil
	if report.Cycle != nil {
		if d.measured != nil {
			p.planCycle()
		}
		d.measured = report.Cycle
		if p.allMeasured() {
			p.planCycle()
		}
	}
	plans := p.divideSlots()
	if report.Plan != d.plan.Number && report.Cycle != nil { // The last plan may have been lost, so send it again.
		plans[d.name] = d.plan
	}
	return plans, p.events
}

// allMeasured reports whether every dispatcher that is reporting has measured the current cycle.
func (p *Planner) allMeasured() bool {
	pending := func(d *dispatcher) bool { return d.measured == nil && d.reserved == nil }
	return !slices.ContainsFunc(p.dispatchers, pending)
}

func (p *Planner) planCycle() {
	p.cycle++
	p.planRoutes()
	p.planShares()
	for _, d := range p.dispatchers {
		d.measured = nil
	}
}
