package policy

import (
	"time"

	"example.com/esla/model/quantity"
)

// Usage is how a service used its bandwidth on one dispatcher over a short period.
type Usage struct {
	Period time.Duration
	// Sent is in bytes.
	Sent int64
	// Guarantee is the service's guarantee on this dispatcher.
	Guarantee quantity.Bandwidth
	// Load is the state of the service's connections at the end of the period.
	Load BandwidthPressure
}

// Demand estimates the bandwidth that a service wants. Demand can be measured only while the service gets all that it
// wants. While the service is throttled, the estimate grows in each period instead, until either the throttling stops
// or the service is taken to want everything.
type Demand struct {
	// measured is a moving average of the bytes per second sent while the service was not throttled.
	measured float64
	// probe is the growing estimate while the service is throttled, and otherwise 0.
	probe quantity.Bandwidth
}

// Want returns the estimate.
func (d Demand) Want() quantity.Bandwidth {
	const headroom = 1.05
	return max(quantity.Bandwidth(d.measured*headroom), d.probe)
}

// Next returns the estimate after another period. limit is the dispatcher's own bandwidth.
func (d Demand) Next(usage Usage, limit quantity.Bandwidth) Demand {
	const averageOver = 200 * time.Millisecond
	load := usage.Load
	switch {
	case load.Waiting > 0 && load.Backlog > 0:
		// Starting low keeps one small response from claiming the whole farm.
		d.probe = max(3*min(d.probe, limit), 2*load.Rate, limit/100, 1)
		if d.probe >= limit {
			d.probe = quantity.Unlimited
		}
	case d.probe > 0 && load.Backlog > 0:
		// The connections may only be between two responses, so the estimate stands. If they have gone, the service's
		// token bucket soon fills, which ends the backlog.
	case d.probe > 0:
		d.probe = 0 // this period's bytes were the end of the backlog, and say nothing about a steady rate
	default:
		rate := float64(usage.Sent) / usage.Period.Seconds()
		d.measured += (rate - d.measured) * min(1, usage.Period.Seconds()/averageOver.Seconds())
	}
	return d
}
