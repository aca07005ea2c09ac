package simulate

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/planner"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/internal/queueing"
)

// pool is one pool in one run: the manager's planner, each dispatcher's queues, and the models of the servers.
type pool struct {
	*config.Pool
	sim     *simulation
	planner *planner.Planner
	// dispatchers names those that use the pool, and queues has an entry for each.
	dispatchers []string
	queues      []*request.Pool
	servers     []*server
	probes      []probe
}

// onDispatcher returns a dispatcher's queues for the pool, which it makes on first use.
func (p *pool) onDispatcher(name string) *request.Pool {
	if i := slices.Index(p.dispatchers, name); i >= 0 {
		return p.queues[i]
	}
	queues := request.NewPool(p.Pool, p.sim.now)
	p.dispatchers = append(p.dispatchers, name)
	p.queues = append(p.queues, queues)
	return queues
}

// startPlanner has the dispatchers report to the planner, and follow its plans.
func (p *pool) startPlanner(services map[config.ServiceID]*service) {
	sim := p.sim
	cycle := time.Duration(p.Cycle)
	p.planner = planner.New(p.Pool, p.dispatchers)
	if sim.workload.Foresight {
		p.planner.PerfectForecast = func(id config.ServiceID) (rate float64) {
			for _, g := range services[id].generators {
				rate += g.meanRate(sim.elapsed, cycle)
			}
			return rate
		}
		for i, queues := range p.queues {
			p.deliverReport(i, queues.EndCycle(sim.now))
		}
	}

	// Reports between cycles matter only where there are several dispatchers to move slots between.
	checksPerCycle := max(cycle/time.Second, 1)
	if len(p.dispatchers) > 1 {
		checksPerCycle *= 10
	}
	p.sendDueReports()
	sim.every((cycle+checksPerCycle-1)/checksPerCycle, p.sendDueReports)
}

func (p *pool) sendDueReports() {
	for i, queues := range p.queues {
		if report, due := queues.ReportIfDue(p.sim.now); due {
			p.deliverReport(i, report)
		}
	}
}

// deliverReport gives the planner a dispatcher's report, and applies the plans that result at once.
func (p *pool) deliverReport(dispatcher int, report queue.Report) {
	sim := p.sim
	plans, events := p.planner.HandleReport(p.dispatchers[dispatcher], report)
	for i, name := range p.dispatchers {
		if plan, changed := plans[name]; changed {
			p.queues[i].ApplyPlan(plan, sim.now)
		}
	}
	for _, event := range events {
		if event.Alarm && sim.elapsed > sim.workload.WarmUp {
			sim.alarms++
		}
	}
}

// startServers makes the models of the servers, and schedules their failures.
func (p *pool) startServers() {
	for i, cfg := range p.Servers {
		p.servers = append(p.servers, &server{sim: p.sim, cores: p.coresPerServer()})
		for _, failure := range p.sim.workload.Failures {
			if failure.Server == cfg.Address {
				p.scheduleFailure(i, failure)
			}
		}
	}
}

func (p *pool) scheduleFailure(index int, failure Failure) {
	s := p.servers[index]
	p.sim.at(failure.At, &timer{fire: func() { s.startFault(failure.Kind) }})
	if failure.For > 0 {
		p.sim.at(failure.At+failure.For, &timer{fire: func() { s.endFault(failure.Kind) }})
	}
}

// probe is one dispatcher's repeated attempts to connect to a server that it could not reach.
type probe struct {
	queues *request.Pool
	server int
}

// startProbe has a dispatcher probe a server until that is back, unless the dispatcher is doing so already.
func (p *pool) startProbe(target probe) {
	if slices.Contains(p.probes, target) {
		return
	}
	p.probes = append(p.probes, target)
	t := &timer{}
	t.fire = func() {
		if p.servers[target.server].hasFault(Down) {
			p.sim.after(target.queues.ProbeInterval(), t)
			return
		}
		p.probes = slices.DeleteFunc(p.probes, func(other probe) bool { return other == target })
		target.queues.SetServerDown(target.server, false, p.sim.now)
	}
	p.sim.after(target.queues.ProbeInterval(), t)
}

// coresPerServer returns the number of cores at which the servers of a pool without slots together serve its stated
// throughput, given the loads' service times. It returns 0 if requests never slow each other down.
func (p *pool) coresPerServer() float64 {
	if p.Slotted() || p.Throughput == 0 && !p.ProcessorSharing {
		return 0
	}
	// standardWork is the sum over the loads of the seconds that a request of the standard weight would take.
	var standardWork, loads float64
	for _, s := range p.sim.loaded {
		if s.pool != p {
			continue
		}
		for _, g := range s.generators {
			standardWork += g.meanWork() * queueing.StandardWeight.Float() / s.Requests.Weight.Float()
			loads++
		}
	}
	return max(standardWork/loads*p.Throughput.PerSecond()/float64(len(p.Servers)), 1)
}
