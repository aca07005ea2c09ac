package policy

import "math"

// Health is how a server is doing with one class.
type Health string

// The states of health. The last three are BizQoS's three kinds of failing node.
const (
	Healthy Health = ""
	Slow    Health = "slow"    // it answers, but late: its weight is halved
	Hung    Health = "hung"    // requests stay in it: it gets none until they end
	Failed  Health = "failing" // requests fail in it: it gets only a probe now and then
)

// Route is what is known of one class on one server.
type Route struct {
	Health Health
	// Weight follows load, and Trust health. Both are from 0 to 1.
	Weight, Trust float64
	// Usual is the mean seconds that a request holds a slot while all is well.
	Usual float64

	// seen and faults count its last few hundred requests, and suspicion is the log of
	// the odds that its latest have been failing more than its peers' do.
	seen, faults, suspicion float64
}

// NewRoutes gives a class its first routes, weighted by the servers' slots.
func NewRoutes(nodes []Node) []Route {
	routes := make([]Route, len(nodes))
	for n := range routes {
		routes[n] = Route{Weight: evenWeight(nodes, n), Trust: 1}
	}
	return routes
}

// Effective is the weight that requests are sent by.
func (r Route) Effective() float64 {
	if r.Health == Hung || r.Health == Failed {
		return 0
	}
	return r.Weight * r.Trust
}

// violations gives the share of a cell's requests that were late or failed.
func (c Cell) violations() float64 {
	return float64(c.Late+c.Overdue+c.Failed) / float64(max(c.Committed+c.Overdue+c.Failed, 1))
}

// Diagnose tells a failing server from an overloaded one: it breaks the class's
// terms while it is not saturated. The blame is its own only if another server
// does much better with the same class, so a customer's own faults put none out of use.
func Diagnose(t Traffic, saturation []float64) {
	const tooMany = 0.25
	bestPeer := func(n int) float64 {
		best := 1.0
		for other, cell := range t.Cells {
			if other != n && cell.Committed > 0 {
				best = min(best, cell.violations())
			}
		}
		return best
	}
	for n, cell := range t.Cells {
		t.Routes[n].remember(cell)
	}
	for n, cell := range t.Cells {
		// One that fails at once takes requests fast, and so looks saturated.
		troubled := t.suspects(n) && cell.violations() > tooMany &&
			(saturation[n] < 1 || cell.Failed > cell.Late) && bestPeer(n) < cell.violations()/4
		t.Routes[n] = t.Routes[n].next(cell, troubled)
	}
}

func (r *Route) remember(cell Cell) {
	const memory = 200
	kept := min(memory/max(r.seen, 1), 1)
	r.seen = r.seen*kept + float64(cell.Committed+cell.Overdue+cell.Failed)
	r.faults = r.faults*kept + float64(cell.Late+cell.Overdue+cell.Failed)
}

// suspects adds a cycle to a cumulative sum test of a server against its peers, so that
// a few faults that happen to fall on one prove nothing.
func (t Traffic) suspects(n int) bool {
	const proof = 8
	seen := 2.0
	faults := 1.0
	for other, route := range t.Routes {
		if other != n && route.Health == Healthy {
			seen += route.seen
			faults += route.faults
		}
	}
	cell := t.Cells[n]
	usual := faults / seen
	r := &t.Routes[n]
	bad := float64(cell.Late + cell.Overdue + cell.Failed)
	good := float64(cell.Committed - cell.Late)
	// The failing server that it looks for fails half of what its peers do not.
	r.suspicion = min(max(r.suspicion+bad*math.Log((1+usual)/2/usual)-good*math.Ln2, 0), 2*proof)
	return r.suspicion >= proof
}

func (r Route) next(cell Cell, troubled bool) Route {
	const leastTrust = 1.0 / 16
	well := cell.Committed > 0 && cell.violations() == 0
	switch {
	case r.Health == Hung && cell.Overdue > 0:
	case r.Health == Hung && cell.Committed > 0 && cell.Failed == 0, r.Health == Failed && well:
		r.Health = Slow
		r.Trust = max(r.Trust/2, leastTrust)
	case r.Health == Hung, r.Health == Failed:
		r.Health = Failed
	case troubled && cell.Overdue > cell.Committed+cell.Failed:
		r.Health = Hung
	case troubled && cell.Failed > cell.Late:
		r.Health = Failed
	case troubled:
		r.Health = Slow
		r.Trust = max(r.Trust/2, leastTrust)
	case r.Health == Slow && cell.Late+cell.Overdue+cell.Failed == 0:
		r.Trust = min(2*r.Trust, 1)
		if r.Trust == 1 {
			r.Health = Healthy
		}
	case r.Health == Healthy && cell.Committed > 0:
		if seconds := cell.Held.Seconds() / float64(cell.Committed); r.Usual == 0 {
			r.Usual = seconds
		} else {
			r.Usual += (seconds - r.Usual) / 4
		}
	}
	return r
}
