// Package surge has the normal and surge terms of Abrahao and others, and their
// optimiser, which divides a pool's capacity for the largest payoff. Rates are in
// requests a second, times in seconds, and a capacity is a fraction of the pool.
package surge

import "math"

// Terms are what a class is promised, and what that is worth for each request.
type Terms struct {
	Normal, Limit float64
	// At most Tail of the responses may take longer than Within.
	Within, Tail    float64
	Penalty, Reward float64
}

// Valid gives the throughput that counts, of some that was served and some that was
// served in time.
func (t Terms) Valid(served, inTime float64) float64 {
	if inTime >= (1-t.Tail)*served-1e-9 {
		return served
	}
	return (1 + t.Tail) * inTime
}

// Settle gives the throughput that is fined, and that which is rewarded: the paper's table II.
func (t Terms) Settle(offered, valid float64) (short, extra float64) {
	return max(min(t.Normal, offered)-valid, 0), max(min(t.Limit, valid)-t.Normal, 0)
}

// Bound is a way to tell from a queue's moments that its tail is short enough.
type Bound string

// The bounds, from the most cautious.
const (
	Markov     Bound = "markov"
	Chebyshev  Bound = "chebyshev"
	Percentile Bound = "percentile"
)

// BoundFor returns the bound that a pool's surge policy plans by. The static policy names none, and its one plan is
// made by the tightest bound.
func BoundFor(policy string) Bound {
	if policy == "static" {
		return Percentile
	}
	return Bound(policy)
}

// Pool is some servers, each of which serves one request at its full speed.
type Pool struct {
	Servers float64
	// Sharing says that a server works on all its requests at once, and not in turn.
	Sharing bool
	// Utilisation is the most of its capacity that a class is planned to use.
	Utilisation float64
	Bound       Bound
}

// Class is some terms with the load that is expected.
type Class struct {
	Terms
	// ServiceTime is a mean, and Variability its squared coefficient of variation.
	ServiceTime, Variability float64
	// Demand is the rate that is forecast, and Chance that of its being above the normal one.
	Demand, Chance float64
	// Floor is a rate that is guaranteed.
	Floor float64
}

func (c Class) payoff(rate float64) float64 {
	short, extra := c.Settle(c.Demand, rate)
	return c.Reward*c.Chance*extra - c.Penalty*short
}

// keeps reports whether a capacity keeps a class's tail at some rate. With one
// server, these are the paper's equations 2 to 4. Several are taken as one that is
// as fast as them all, and a delay for the rest of the service time.
func (p Pool) keeps(c Class, rate, capacity float64) bool {
	quick := c.ServiceTime / p.Servers
	spare := capacity - rate*quick
	if spare <= 0 {
		return false
	}
	delay := c.ServiceTime - quick
	mean := delay + quick/spare
	switch {
	case p.Bound == Markov:
		return mean <= c.Tail*c.Within
	case p.Bound == Percentile && !p.Sharing: // for which there is no such formula
		return mean*math.Log(1/c.Tail) <= c.Within
	}
	variance := mean * mean
	if p.Sharing {
		variance = delay*delay*c.Variability + rate*quick*(1+c.Variability)*quick*quick/(spare*spare*spare)
	}
	return mean < c.Within && variance <= c.Tail*(c.Within-mean)*(c.Within-mean)
}

// Promises reports whether the whole pool keeps a class's tail at any rate at all.
// One that it does not is planned by utilisation alone, since to serve it nothing
// would be worse still.
func (p Pool) Promises(c Class) bool { return p.keeps(c, c.Normal/1000, 1) }

func (p Pool) carries(c Class) func(rate, capacity float64) bool {
	bounded := p.Promises(c)
	return func(rate, capacity float64) bool {
		return rate*c.ServiceTime <= p.Utilisation*capacity*p.Servers && (!bounded || p.keeps(c, rate, capacity))
	}
}

// Accepted gives the highest rate that a capacity carries.
func (p Pool) Accepted(c Class, capacity float64) float64 {
	carries := p.carries(c)
	return edge(0, capacity*p.Servers/c.ServiceTime, func(rate float64) bool { return carries(rate, capacity) })
}

// needed gives the least capacity that carries a rate, or 1 if none does.
func (p Pool) needed(c Class, rate float64) float64 {
	carries := p.carries(c)
	return edge(1, 0, func(capacity float64) bool { return rate == 0 || carries(rate, capacity) })
}

// edge goes from where something holds toward where it does not, as far as it does.
func edge(inside, outside float64, holds func(float64) bool) float64 {
	for range 40 {
		if middle := (inside + outside) / 2; holds(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}
