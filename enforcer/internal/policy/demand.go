package policy

import (
	"time"

	"example.com/esla/model/quantity"
)

// Usage is how a service used its bandwidth over a short period.
type Usage struct {
	Period time.Duration
	Sent   int64
	// Waited is the part of the period in which it had data held back.
	Waited time.Duration
}

// Demand estimates what a service wants. That can be measured only while it
// gets all of it; a service that is held back is offered more and more, until
// it is no longer held back or is taken to want everything.
type Demand struct {
	Want quantity.Bandwidth
	// heldBack counts the periods in a row in which it mostly waited.
	heldBack int
}

// Next gives the estimate after another period. opening is the least that a
// service which is held back is taken to want.
func (d Demand) Next(usage Usage, opening quantity.Bandwidth) Demand {
	const headroom = 1.05
	rate := float64(usage.Sent) / usage.Period.Seconds()
	if usage.Waited < usage.Period/2 {
		return Demand{Want: quantity.Bandwidth(rate * headroom)}
	}
	offers := [...]float64{1.25, 2, 4}
	if d.heldBack == len(offers) {
		return Demand{quantity.Unlimited, d.heldBack}
	}
	return Demand{max(quantity.Bandwidth(rate*offers[d.heldBack]), opening), d.heldBack + 1}
}
