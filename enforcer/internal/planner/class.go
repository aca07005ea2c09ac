package planner

import (
	"cmp"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

const (
	// maxIdleCycles is how many cycles the planner remembers an idle class or flow for.
	maxIdleCycles = 12
	// outageFailures is how many consecutive failed or overdue requests make an outage.
	outageFailures = 10
)

// class is the planner's state for one class of requests, over all dispatchers.
type class struct {
	id   config.ClassID
	rank policy.Rank
	// traffic holds the class's measurements and its route on each server.
	traffic policy.Traffic
	// idleCycles counts the cycles since the class was last measured.
	idleCycles int
	// degraded is the state that was last reported to the operator, and changedCycles counts the consecutive cycles in
	// which the measured state has differed from it.
	degraded      bool
	changedCycles int
	// failures counts the requests that have failed or been overdue since the last one that succeeded.
	failures int
}

func (c *class) inOutage() bool { return c.failures >= outageFailures }

func compareClassIDs(a, b config.ClassID) int {
	return cmp.Or(cmp.Compare(a.Contract, b.Contract), cmp.Compare(a.Service, b.Service), cmp.Compare(a.Class, b.Class))
}

// sumCells adds up a class's measurements over all servers.
func sumCells(cells []policy.Cell) (sum policy.Cell) {
	for _, cell := range cells {
		sum = sum.Plus(cell)
	}
	return sum
}

// checkHealth updates each server's health for one class, and adds an event for each change.
func (p *Planner) checkHealth(c *class, saturation []float64) {
	before := slices.Clone(c.traffic.Routes)
	policy.UpdateHealth(c.traffic, saturation)
	for n, route := range c.traffic.Routes {
		event := Event{Server: p.servers[n].Address, Class: c.id}
		was := before[n].Health
		switch {
		case route.Health == was:
			continue
		case was == policy.Hung && route.Health == policy.Failed: // This only means that probing starts.
			continue
		case route.Health == policy.Healthy:
			event.What = "server has recovered"
		case route.Health == policy.Slow && was != policy.Healthy:
			event.What = "server answers again, and gets some requests"
		default:
			event.Alarm = true
			event.What = "server is " + string(route.Health) + ", and not overloaded"
		}
		p.events = append(p.events, event)
	}
}

// checkOutage detects a class that fails on every server, which checkHealth cannot blame on any one server.
func (p *Planner) checkOutage(c *class) {
	total := sumCells(c.traffic.Cells)
	wasInOutage := c.inOutage()
	c.failures += total.Failed + total.Overdue
	if total.Succeeded > 0 {
		c.failures = 0
	}
	switch {
	case c.inOutage() && !wasInOutage:
		p.events = append(p.events, Event{Alarm: true, Class: c.id, What: "class gets no good answer from any server"})
	case !c.inOutage() && wasInOutage:
		p.events = append(p.events, Event{Class: c.id, What: "class is answered again"})
	}
}

// checkDegraded adds an event when a class becomes degraded or recovers. The change must last for several cycles, so
// that a pool on the edge of overload raises only one alarm.
func (p *Planner) checkDegraded(c *class, degraded bool) {
	const cyclesToRaise, cyclesToClear = 2, 6
	c.changedCycles++
	switch {
	case degraded == c.degraded:
		c.changedCycles = 0
	case degraded && c.changedCycles >= cyclesToRaise:
		c.degraded = true
		c.changedCycles = 0
		event := Event{Alarm: true, Class: c.id, What: "class is degraded, because the pool is full"}
		p.events = append(p.events, event)
	case !degraded && c.changedCycles >= cyclesToClear:
		c.degraded = false
		c.changedCycles = 0
		p.events = append(p.events, Event{Class: c.id, What: "class is no longer degraded"})
	}
}
