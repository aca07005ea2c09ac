package policy

import (
	"time"

	"example.com/esla/model/quantity"
)

// Usage is how a service used its bandwidth over a short period.
type Usage struct {
	Period time.Duration
	Sent   int64
	// Guarantee is its own, on this dispatcher.
	Guarantee quantity.Bandwidth
	// Load is its state at the end of the period.
	Load Load
}

// Demand estimates what a service wants. That can be measured only while it
// gets all of it. A service that is held back is offered more and more instead,
// until it is no longer held back or is taken to want everything.
type Demand struct {
	// steady is its mean rate, in bytes a second, while it was not held back.
	steady float64
	offer  quantity.Bandwidth
}

// Want gives the estimate.
func (d Demand) Want() quantity.Bandwidth {
	const headroom = 1.05
	return max(quantity.Bandwidth(d.steady*headroom), d.offer)
}

// Next gives the estimate after another period, on a dispatcher with a limit.
func (d Demand) Next(usage Usage, limit quantity.Bandwidth) Demand {
	const memory = 200 * time.Millisecond
	switch load := usage.Load; {
	case load.Waiting > 0 && load.Backlog > 0:
		// Starting low keeps one small reply from claiming the whole farm.
		d.offer = max(3*min(d.offer, limit), 2*load.Rate, limit/100, 1)
		if d.offer >= limit {
			d.offer = quantity.Unlimited
		}
	case d.offer > 0 && load.Backlog > 0:
		// Its connections may only be between two replies. If they have gone, its bucket soon fills.
	case d.offer > 0:
		d.offer = 0 // this period's bytes were the end of the backlog, and no steady rate
	default:
		rate := float64(usage.Sent) / usage.Period.Seconds()
		d.steady += (rate - d.steady) * min(1, usage.Period.Seconds()/memory.Seconds())
	}
	return d
}
