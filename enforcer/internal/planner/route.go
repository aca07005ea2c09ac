package planner

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// class is one class over all dispatchers.
type class struct {
	id   config.ClassID
	rank policy.Rank
	policy.Traffic
	// idle counts the cycles since it was last measured.
	idle int
	// degraded is what the operator was last told, and changing counts the cycles for which it has been untrue.
	degraded bool
	changing int
	// lost counts the requests that have failed or hung since one last did not.
	lost int
}

// forgetAfter is how many idle cycles a class or a flow is remembered for.
const forgetAfter = 12

func compareClasses(a, b config.ClassID) int {
	return cmp.Or(cmp.Compare(a.Contract, b.Contract), cmp.Compare(a.Service, b.Service), cmp.Compare(a.Class, b.Class))
}

func (g *Planner) nodes() []policy.Node {
	nodes := make([]policy.Node, len(g.servers))
	for n, s := range g.servers {
		nodes[n] = (policy.Node{Slots: s.slots(), InUse: !s.resting && !s.down && !g.drained(s)})
		if s.Concurrency == 0 {
			nodes[n].Rate = g.pool.Throughput.PerSecond() / float64(len(nodes))
		}
	}
	return nodes
}

// cycleSum is a cycle's measurements over all dispatchers and classes.
type cycleSum struct {
	interval         time.Duration
	arrived, started int
	waited           bool
	cells            []policy.Cell
	servers          []queue.ServerUse
}

func (g *Planner) gather() cycleSum {
	sum := cycleSum{cells: make([]policy.Cell, len(g.servers)), servers: make([]queue.ServerUse, len(g.servers))}
	for id, c := range g.classes {
		c.idle++
		if c.idle > forgetAfter {
			delete(g.classes, id)
		}
		clear(c.Cells)
	}
	for _, gw := range g.gateways {
		if gw.measured == nil {
			continue
		}
		sum.interval = max(sum.interval, gw.measured.Interval, 1)
		for n, use := range gw.measured.Servers {
			all := &sum.servers[n]
			*all = queue.ServerUse{Down: all.Down || use.Down, Finished: all.Finished + use.Finished, Alone: all.Alone + use.Alone, AloneTime: all.AloneTime + use.AloneTime}
		}
		for _, use := range gw.measured.Flows {
			c := g.classes[use.Class]
			if c == nil {
				c = &class{id: use.Class, Traffic: policy.Traffic{Cells: make([]policy.Cell, len(g.servers)), Routes: policy.NewRoutes(g.nodes())}}
				g.classes[use.Class] = c
			}
			c.rank = use.Rank
			c.idle = 0
			sum.arrived += use.Arrived
			sum.waited = sum.waited || use.Waited > 0
			for n, cell := range use.Cells {
				c.Cells[n] = c.Cells[n].Plus(cell)
				sum.cells[n] = sum.cells[n].Plus(cell)
				sum.started += cell.Started
			}
		}
	}
	return sum
}

// route takes BizQoS's steps in its order: find the failing servers, shift load
// among the sound ones, and bring in standbys if that is not enough.
func (g *Planner) route() {
	sum := g.gather()
	lost := 0
	for n := range g.servers {
		g.servers[n].busy = float64(sum.cells[n].Resident) / float64(max(sum.interval, 1))
		if s := &g.servers[n]; s.down != sum.servers[n].Down {
			s.down = !s.down
			if s.down && !s.resting {
				lost++
			}
		}
	}
	classes := slices.SortedFunc(maps.Values(g.classes), func(a, b *class) int { return cmp.Or(a.rank.Compare(b.rank), compareClasses(a.id, b.id)) })
	traffic := make([]policy.Traffic, len(classes))
	for i, c := range classes {
		traffic[i] = c.Traffic
	}
	nodes := g.nodes()
	ofClass, ofNode := policy.Saturations(sum.interval, nodes, traffic)
	room := slices.Clone(ofNode)
	failing := make([]bool, len(nodes))
	for i, c := range classes {
		g.diagnose(c, ofClass[i])
		g.noteOutage(c)
		policy.Shift(c.Traffic, ofClass[i], nodes, room, sum.interval)
		for n, route := range c.Routes {
			failing[n] = failing[n] || route.Health != policy.Healthy
		}
	}
	var sound []float64
	for n, node := range nodes {
		if node.InUse && !failing[n] {
			sound = append(sound, ofNode[n])
		}
	}
	more := policy.Standby(sound, float64(sum.arrived)/float64(max(sum.started, 1)))
	if lost > 0 {
		more = max(more, lost)
	}
	g.useStandbys(more)
	g.findConcurrency(sum)
}

func (g *Planner) diagnose(c *class, saturation []float64) {
	before := slices.Clone(c.Routes)
	policy.Diagnose(c.Traffic, saturation)
	for n, route := range c.Routes {
		event := Event{Server: g.servers[n].Address, Class: c.id}
		switch was := before[n].Health; {
		case route.Health == was, was == policy.Hung && route.Health == policy.Failed: // which is only to be probed
			continue
		case route.Health == policy.Healthy:
			event.What = "server has recovered"
		case route.Health == policy.Slow && was != policy.Healthy:
			event.What = "server answers again, and gets some requests"
		default:
			event.Alarm = true
			event.What = "server is " + string(route.Health) + ", and not overloaded"
		}
		g.events = append(g.events, event)
	}
}

// outage is how many lost requests in a row make one.
const outage = 10

// noteOutage finds the trouble for which no one server can be blamed.
func (g *Planner) noteOutage(c *class) {
	var all policy.Cell
	for _, cell := range c.Cells {
		all = all.Plus(cell)
	}
	was := c.lost >= outage
	c.lost += all.Failed + all.Overdue
	if all.Committed > 0 {
		c.lost = 0
	}
	if is := c.lost >= outage; is && !was {
		g.events = append(g.events, Event{Alarm: true, Class: c.id, What: "class gets no good answer from any server"})
	} else if was && !is {
		g.events = append(g.events, Event{Class: c.id, What: "class is answered again"})
	}
}

func (g *Planner) useStandbys(more int) {
	const releaseAfter = 3 // cycles
	g.quiet++
	if more >= 0 {
		g.quiet = 0
	}
	for n := range g.servers {
		if s := &g.servers[n]; more > 0 && s.resting && !s.down {
			s.resting = false
			more -= 1
			g.events = append(g.events, Event{What: "standby server brought in", Server: s.Address})
		}
	}
	for n := range slices.Backward(g.servers) {
		if s := &g.servers[n]; g.quiet >= releaseAfter && s.Standby && !s.resting {
			s.resting = true
			g.quiet = 0
			g.events = append(g.events, Event{What: "standby server released", Server: s.Address})
		}
	}
}

func (g *Planner) findConcurrency(sum cycleSum) {
	for n := range g.servers {
		s := &g.servers[n]
		cell := sum.cells[n]
		use := sum.servers[n]
		if s.Concurrency > 0 {
			continue
		}
		before := s.search.Strained()
		s.search = s.search.Next(policy.Performance{
			Seconds: sum.interval.Seconds(), Resident: cell.Resident.Seconds(), Finished: use.Finished,
			Alone: use.AloneTime.Seconds() / float64(max(use.Alone, 1)), Waited: sum.waited,
		})
		if strained := s.search.Strained(); strained && !before {
			g.events = append(g.events, Event{What: "server gains nothing from more requests at once, and is now limited", Server: s.Address})
		} else if before && !strained {
			g.events = append(g.events, Event{What: "server is no longer strained", Server: s.Address})
		}
	}
}
