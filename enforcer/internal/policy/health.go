package policy

import "math"

// Health is the result of the passive health check of one server, for one class.
type Health string

// The states of health. The last three are the BizQoS paper's three kinds of failing node.
const (
	Healthy Health = ""
	Slow    Health = "slow"    // the server answers late, and its weight is halved
	Hung    Health = "hung"    // requests are stuck in the server, and it gets no more until they end
	Failed  Health = "failing" // requests fail on the server, and it gets only an occasional probe
)

// Route is the load-balancing state of one class on one server: its health and its weight.
type Route struct {
	Health Health
	// Weight follows the servers' load, and is from 0 to 1.
	Weight float64
	// HealthFactor scales the weight down while the server is slow or recovering, and is from 0 to 1.
	HealthFactor float64
	// BaselineHold is the mean seconds for which a request holds a slot while the server is healthy, or 0 if that
	// is unknown.
	BaselineHold float64

	// requests and badRequests are decaying counts over the last few hundred requests.
	requests, badRequests float64
	// cusum is the log of the odds that the server's latest requests have had more bad ones than its peers' do.
	cusum float64
}

// NewRoutes returns a new class's routes, weighted by the servers' slots.
func NewRoutes(servers []Server) []Route {
	routes := make([]Route, len(servers))
	for n := range routes {
		routes[n] = Route{Weight: defaultWeight(servers, n), HealthFactor: 1}
	}
	return routes
}

// EffectiveWeight returns the weight by which requests are sent to the server, which takes its health into account.
func (r Route) EffectiveWeight() float64 {
	if r.Health == Hung || r.Health == Failed {
		return 0
	}
	return r.Weight * r.HealthFactor
}

// UpdateHealth updates the health of a class's routes from one cycle's measurements. saturation holds the class's
// saturation on each server.
//
// A server is unhealthy, and not merely overloaded, if it violates the class's terms while it is not saturated. It is
// blamed only if another server does much better with the same class, so that a customer's own faults take no server
// out of use.
func UpdateHealth(t Traffic, saturation []float64) {
	const maxBadRate = 0.25
	for n, cell := range t.Cells {
		t.Routes[n].addToHistory(cell)
	}
	for n, cell := range t.Cells {
		route := &t.Routes[n]
		route.updateCUSUM(cell, t.peerBadRate(n))
		rate := cell.badRate()
		// A server that fails at once takes requests quickly, and so looks saturated when it is not.
		notOverload := saturation[n] < 1 || cell.Failed > cell.Late
		unhealthy := route.cusum >= cusumThreshold && rate > maxBadRate && notOverload &&
			t.bestPeerBadRate(n) < rate/4
		route.updateHealth(cell, unhealthy)
	}
}

// addToHistory adds a cycle to the route's decaying counts.
func (r *Route) addToHistory(cell Cell) {
	const window = 200 // requests
	kept := min(window/max(r.requests, 1), 1)
	r.requests = r.requests*kept + float64(cell.outcomes())
	r.badRequests = r.badRequests*kept + float64(cell.badRequests())
}

// peerBadRate returns the recent rate of bad requests over the healthy servers other than n. Its counts start at one
// bad request in two, so that the rate is never 0 or 1.
func (t Traffic) peerBadRate(n int) float64 {
	requests := 2.0
	badRequests := 1.0
	for other, route := range t.Routes {
		if other != n && route.Health == Healthy {
			requests += route.requests
			badRequests += route.badRequests
		}
	}
	return badRequests / requests
}

// bestPeerBadRate returns this cycle's lowest rate of bad requests among the other servers that completed a request.
// It returns 1 if none did.
func (t Traffic) bestPeerBadRate(n int) float64 {
	best := 1.0
	for other, cell := range t.Cells {
		if other != n && cell.Succeeded > 0 {
			best = min(best, cell.badRate())
		}
	}
	return best
}

// cusumThreshold is the log of the odds from which a server counts as worse than its peers.
const cusumThreshold = 8

// updateCUSUM adds a cycle to a cumulative sum (CUSUM) test of the server against its peers, so that a few bad requests
// which happen to fall on one server prove nothing. The test looks for a server that fails half of the requests which
// its peers would have served well.
func (r *Route) updateCUSUM(cell Cell, peerRate float64) {
	bad := float64(cell.badRequests())
	good := float64(cell.Succeeded - cell.Late)
	sum := r.cusum + bad*math.Log((1+peerRate)/2/peerRate) - good*math.Ln2
	r.cusum = min(max(sum, 0), 2*cusumThreshold)
}

// updateHealth moves the route to its next state of health, given a cycle's measurements and whether they show the
// server to be unhealthy. A hung or failing server recovers by way of Slow.
func (r *Route) updateHealth(cell Cell, unhealthy bool) {
	switch {
	case r.Health == Hung && cell.Overdue > 0:
		// Its requests are still stuck.
	case r.Health == Hung && cell.Succeeded > 0 && cell.Failed == 0:
		r.markSlow()
	case r.Health == Failed && cell.Succeeded > 0 && cell.badRequests() == 0:
		r.markSlow()
	case r.Health == Hung, r.Health == Failed:
		r.Health = Failed
	case unhealthy && cell.Overdue > cell.Succeeded+cell.Failed:
		r.Health = Hung
	case unhealthy && cell.Failed > cell.Late:
		r.Health = Failed
	case unhealthy:
		r.markSlow()
	case r.Health == Slow && cell.badRequests() == 0:
		r.HealthFactor = min(2*r.HealthFactor, 1)
		if r.HealthFactor == 1 {
			r.Health = Healthy
		}
	case r.Health == Healthy && cell.Succeeded > 0:
		if r.BaselineHold == 0 {
			r.BaselineHold = cell.meanHold()
		} else {
			r.BaselineHold += (cell.meanHold() - r.BaselineHold) / 4
		}
	}
}

// markSlow sets the route to Slow, and halves its effective weight.
func (r *Route) markSlow() {
	const minFactor = 1.0 / 16
	r.Health = Slow
	r.HealthFactor = max(r.HealthFactor/2, minFactor)
}
