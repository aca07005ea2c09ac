// Package surge implements the normal and surge terms of Abrahao and others, and their optimiser, which divides a
// pool's capacity for the largest payoff. Rates are in requests a second, times are in seconds, and a capacity is a
// fraction of the pool.
package surge

import "math"

// Terms are a class's promised rates and response time, with the penalty for each request short of Normal and the
// reward for each request above it, up to Limit.
type Terms struct {
	Normal, Limit float64
	// At most Tail of the responses may take longer than Within.
	Within, Tail    float64
	Penalty, Reward float64
}

// Valid returns the throughput that counts as served. If the percentile is missed, only on-time requests count, plus
// the allowed late share: at 90%, 450 on time count as 495.
func (t Terms) Valid(served, inTime float64) float64 {
	if inTime >= (1-t.Tail)*served-1e-9 {
		return served
	}
	return (1 + t.Tail) * inTime
}

// Settle returns the throughput that is penalised and the throughput that is rewarded, by the paper's table II.
func (t Terms) Settle(offered, valid float64) (short, extra float64) {
	return max(min(t.Normal, offered)-valid, 0), max(min(t.Limit, valid)-t.Normal, 0)
}

// Bound is a way to bound the tail of the response time from its mean and variance.
type Bound string

// The bounds, from the most cautious to the tightest.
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

// Pool is a backend pool as the optimiser models it.
type Pool struct {
	// Servers is the pool's parallelism: how many requests it can run at full speed.
	Servers float64
	// Sharing says that a server divides its speed among all its requests, rather than serving them in turn.
	Sharing bool
	// Utilisation is the largest share of its capacity that a class is planned to use.
	Utilisation float64
	Bound       Bound
}

// Class is one service's terms, with its expected load.
type Class struct {
	Terms
	// ServiceTime is a mean, and Variability its squared coefficient of variation.
	ServiceTime, Variability float64
	// Demand is the forecast rate, and Chance is the probability that the rate will be above Normal.
	Demand, Chance float64
	// Floor is the guaranteed rate.
	Floor float64
}

// payoff returns the expected rewards less the penalties, per second, if the class is served at a rate.
func (c Class) payoff(rate float64) float64 {
	short, extra := c.Settle(c.Demand, rate)
	return c.Reward*c.Chance*extra - c.Penalty*short
}

// meetsTail reports whether a capacity meets a class's response time percentile at some rate. For one server, these are
// the paper's equations 2 to 4. Several servers are modelled as one that is as fast as all of them together, plus a
// delay for the rest of the service time.
func (p Pool) meetsTail(c Class, rate, capacity float64) bool {
	pooledTime := c.ServiceTime / p.Servers
	spare := capacity - rate*pooledTime
	if spare <= 0 {
		return false
	}
	delay := c.ServiceTime - pooledTime
	mean := delay + pooledTime/spare
	switch {
	case p.Bound == Markov:
		return mean <= c.Tail*c.Within
	case p.Bound == Percentile && !p.Sharing: // the formula does not hold for processor sharing
		return mean*math.Log(1/c.Tail) <= c.Within
	}
	variance := mean * mean
	if p.Sharing {
		sharingVariance := rate * pooledTime * (1 + c.Variability) * pooledTime * pooledTime / (spare * spare * spare)
		variance = delay*delay*c.Variability + sharingVariance
	}
	return mean < c.Within && variance <= c.Tail*(c.Within-mean)*(c.Within-mean)
}

// Promises reports whether the whole pool can meet a class's response time percentile at any rate at all. If it
// cannot, the class is planned by utilisation alone, since serving it nothing would be worse still.
func (p Pool) Promises(c Class) bool { return p.meetsTail(c, c.Normal/1000, 1) }

// feasibility returns a function that reports whether a capacity can serve a class at a rate.
func (p Pool) feasibility(c Class) func(rate, capacity float64) bool {
	bounded := p.Promises(c)
	return func(rate, capacity float64) bool {
		return rate*c.ServiceTime <= p.Utilisation*capacity*p.Servers && (!bounded || p.meetsTail(c, rate, capacity))
	}
}

// Accepted returns the highest rate at which a capacity can serve a class.
func (p Pool) Accepted(c Class, capacity float64) float64 {
	feasible := p.feasibility(c)
	return bisect(0, capacity*p.Servers/c.ServiceTime, func(rate float64) bool { return feasible(rate, capacity) })
}

// capacityFor returns the smallest capacity that can serve a class at a rate, or 1 if none can.
func (p Pool) capacityFor(c Class, rate float64) float64 {
	feasible := p.feasibility(c)
	return bisect(1, 0, func(capacity float64) bool { return rate == 0 || feasible(rate, capacity) })
}

// bisect returns the point nearest to outside at which a condition still holds, given that it holds at inside.
func bisect(inside, outside float64, holds func(float64) bool) float64 {
	for range 40 {
		middle := (inside + outside) / 2
		if holds(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}
