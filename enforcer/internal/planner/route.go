package planner

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// policyServers returns the servers in the form that the routing policy takes.
func (p *Planner) policyServers() []policy.Server {
	servers := make([]policy.Server, len(p.servers))
	for n, s := range p.servers {
		servers[n] = policy.Server{Slots: s.slots(), InUse: p.inUse(s)}
		// A server that divides its speed is saturated long before its slots are full.
		if s.Concurrency == 0 || p.pool.ProcessorSharing {
			servers[n].Rate = p.pool.Throughput.PerSecond() / float64(len(servers))
		}
	}
	return servers
}

// cycleTotals holds one cycle's measurements, summed over all dispatchers and classes.
type cycleTotals struct {
	interval         time.Duration
	arrived, started int
	// waited is true if any request had to queue.
	waited bool
	// cells and servers have an entry for each server.
	cells   []policy.Cell
	servers []queue.ServerStats
}

// collectMeasurements adds the dispatchers' measurements to their classes, and returns the pool's totals. It forgets
// the classes that have been idle for too long.
func (p *Planner) collectMeasurements() cycleTotals {
	totals := cycleTotals{
		cells:   make([]policy.Cell, len(p.servers)),
		servers: make([]queue.ServerStats, len(p.servers)),
	}
	for id, c := range p.classes {
		c.idleCycles++
		if c.idleCycles > maxIdleCycles {
			delete(p.classes, id)
		}
		clear(c.traffic.Cells)
	}
	for _, d := range p.dispatchers {
		if d.measured == nil {
			continue
		}
		totals.interval = max(totals.interval, d.measured.Interval, 1)
		for n, use := range d.measured.Servers {
			total := &totals.servers[n]
			total.Down = total.Down || use.Down
			total.Finished += use.Finished
			total.Uncontended += use.Uncontended
			total.UncontendedTime += use.UncontendedTime
		}
		for _, use := range d.measured.Flows {
			p.collectFlow(use, &totals)
		}
	}
	return totals
}

func (p *Planner) collectFlow(use queue.FlowStats, totals *cycleTotals) {
	c := p.classes[use.Class]
	if c == nil {
		traffic := policy.Traffic{
			Cells:  make([]policy.Cell, len(p.servers)),
			Routes: policy.NewRoutes(p.policyServers()),
		}
		c = &class{id: use.Class, traffic: traffic}
		p.classes[use.Class] = c
	}
	c.rank = use.Rank
	c.idleCycles = 0
	totals.arrived += use.Arrived
	totals.waited = totals.waited || use.Waited > 0
	for n, cell := range use.Cells {
		c.traffic.Cells[n] = c.traffic.Cells[n].Plus(cell)
		totals.cells[n] = totals.cells[n].Plus(cell)
		totals.started += cell.Started
	}
}

// planRoutes follows the steps of the BizQoS paper, in its order: find the failing servers, shift load among the
// healthy ones, and bring in standby servers if that is not enough.
func (p *Planner) planRoutes() {
	totals := p.collectMeasurements()
	newlyDown := p.updateServers(totals)
	classes := slices.SortedFunc(maps.Values(p.classes), func(a, b *class) int {
		return cmp.Or(a.rank.Compare(b.rank), compareClassIDs(a.id, b.id))
	})
	traffic := make([]policy.Traffic, len(classes))
	for i, c := range classes {
		traffic[i] = c.traffic
	}
	servers := p.policyServers()
	classSaturation, serverSaturation := policy.Saturations(totals.interval, servers, traffic)

	shiftedSaturation := slices.Clone(serverSaturation)
	unhealthy := make([]bool, len(servers))
	for i, c := range classes {
		p.checkHealth(c, classSaturation[i])
		p.checkOutage(c)
		policy.ShiftLoad(c.traffic, classSaturation[i], servers, shiftedSaturation, totals.interval)
		for n, route := range c.traffic.Routes {
			unhealthy[n] = unhealthy[n] || route.Health != policy.Healthy
		}
	}

	var healthySaturation []float64
	for n, server := range servers {
		if server.InUse && !unhealthy[n] {
			healthySaturation = append(healthySaturation, serverSaturation[n])
		}
	}
	needed := policy.StandbysNeeded(healthySaturation, float64(totals.arrived)/float64(max(totals.started, 1)))
	if newlyDown > 0 {
		needed = max(needed, newlyDown)
	}
	p.adjustStandbys(needed)
	p.searchConcurrency(totals)
}

// updateServers records each server's load and reachability. It returns how many servers have just gone down, not
// counting those on standby.
func (p *Planner) updateServers(totals cycleTotals) (newlyDown int) {
	for n := range p.servers {
		s := &p.servers[n]
		s.busy = float64(totals.cells[n].SlotTime) / float64(max(totals.interval, 1))
		down := totals.servers[n].Down
		if down && !s.down && !s.onStandby {
			newlyDown++
		}
		s.down = down
	}
	return newlyDown
}

// adjustStandbys brings in the needed number of standby servers. If that number has been negative for several cycles,
// it releases one.
func (p *Planner) adjustStandbys(needed int) {
	const cyclesToRelease = 3
	p.surplusCycles++
	if needed >= 0 {
		p.surplusCycles = 0
	}
	for n := range p.servers {
		s := &p.servers[n]
		if needed > 0 && s.onStandby && !s.down {
			s.onStandby = false
			needed--
			p.events = append(p.events, Event{What: "standby server brought in", Server: s.Address})
		}
	}
	for n := range slices.Backward(p.servers) {
		s := &p.servers[n]
		if p.surplusCycles >= cyclesToRelease && s.Standby && !s.onStandby {
			s.onStandby = true
			p.surplusCycles = 0
			p.events = append(p.events, Event{What: "standby server released", Server: s.Address})
		}
	}
}

// searchConcurrency advances the search for a concurrency limit on each server that does not state one.
func (p *Planner) searchConcurrency(totals cycleTotals) {
	for n := range p.servers {
		s := &p.servers[n]
		if s.Concurrency > 0 {
			continue
		}
		use := totals.servers[n]
		wasCongested := s.search.Congested()
		s.search = s.search.Next(policy.ServerSample{
			Seconds:     totals.interval.Seconds(),
			SlotSeconds: totals.cells[n].SlotTime.Seconds(),
			Finished:    use.Finished,
			Uncontended: use.UncontendedTime.Seconds() / float64(max(use.Uncontended, 1)),
			Waited:      totals.waited,
		})
		if s.search.Congested() == wasCongested {
			continue
		}
		what := "server gains nothing from more requests at once, and is now limited"
		if wasCongested {
			what = "server is no longer congested"
		}
		p.events = append(p.events, Event{What: what, Server: s.Address})
	}
}
