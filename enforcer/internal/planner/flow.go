package planner

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// flow is the planner's state for one class on one dispatcher.
type flow struct {
	dispatcher *dispatcher
	// last is the flow's latest measurement.
	last queue.FlowStats
	// These are moving averages over the last few cycles: offered and served in requests a second, the response time in
	// seconds, and the slots that gave that response time.
	offered, served, response, slots float64
	// share is the flow's slots in the latest plan.
	share      float64
	idleCycles int
}

// observe adds one cycle's measurement to the flow's moving averages.
func (f *flow) observe(use queue.FlowStats, interval time.Duration) {
	total := sumCells(use.Cells)
	// If no request finished, the queue has not moved, and its requests have waited for at least the interval.
	response := max(f.response, interval.Seconds())
	if total.Succeeded > 0 {
		response = use.Response.Seconds() / float64(total.Succeeded)
	}
	weight := 1.0 / 3
	if f.last.Cells == nil {
		weight = 1
	}
	average := func(mean *float64, value float64) { *mean += (value - *mean) * weight }
	average(&f.offered, float64(use.Arrived)/interval.Seconds())
	average(&f.served, float64(total.Started)/interval.Seconds())
	average(&f.response, max(response, 1e-6))
	// A flow that queues had only the slots that it held, borrowed ones included. A flow that hardly queues had at
	// least its share, whether or not it used all of it.
	slots := total.SlotTime.Seconds() / interval.Seconds()
	if 2*use.Waited < use.Arrived || response < 1.5*use.Hold.Seconds() {
		slots = max(slots, f.share)
	}
	average(&f.slots, max(slots, 1e-6))
	f.last = use
	f.idleCycles = 0
}

// claim returns the flow's claim on the pool's slots. serviceRate is the load that is offered to the flow's whole
// service, in requests a second.
func (f *flow) claim(serviceRate float64, interval time.Duration) policy.SlotClaim {
	// A service may exceed its guarantee by this factor and keep its objective, since a few cycles' arrivals are noisy.
	const tolerance = 1.25
	hold := f.last.Hold.Seconds()
	guarantee := f.last.Guarantee.PerSecond()
	claim := policy.SlotClaim{
		Rank:   f.last.Rank,
		Demand: (f.offered + float64(f.last.Waiting)/interval.Seconds()) * hold,
	}
	if f.last.HasSessions {
		claim.Floor = claim.Demand
	} else if serviceRate > 0 {
		claim.Floor = f.offered * hold * min(guarantee/serviceRate, 1)
	}

	objective := f.last.Objective
	withinGuarantee := guarantee == 0 || serviceRate <= tolerance*guarantee
	if objective.Within > 0 && f.served > 0 && withinGuarantee {
		claim.Objective = &policy.FlowModel{
			ArrivalRate: f.served,
			Response:    f.response,
			Slots:       f.slots,
			Target:      time.Duration(objective.Within).Seconds(),
			Importance:  objective.Importance.Float(),
			Reward:      objective.Reward.Float(),
			Penalty:     objective.Penalty.Float(),
		}
		// The queueing model predicts means. A percentile is assumed to keep its present ratio to the mean.
		if percentile := f.last.Percentile.Seconds(); percentile > 0 {
			claim.Objective.Target *= f.response / percentile
		}
	}
	return claim
}

// updateFlows applies the dispatcher's measurements to its flows, and decays or forgets the idle flows.
func (d *dispatcher) updateFlows() {
	for id, f := range d.flows {
		f.idleCycles++
		if f.idleCycles > maxIdleCycles {
			delete(d.flows, id)
		} else if f.idleCycles > 1 {
			f.offered /= 2
			f.last.Waiting = 0
		}
	}
	if d.measured == nil {
		return
	}
	for _, use := range d.measured.Flows {
		if d.flows[use.Class] == nil {
			d.flows[use.Class] = &flow{dispatcher: d}
		}
		d.flows[use.Class].observe(use, max(d.measured.Interval, 1))
	}
}

// sortedFlows returns every flow, by dispatcher and then by class. The fixed order makes plans reproducible.
func (p *Planner) sortedFlows() (flows []*flow) {
	for _, d := range p.dispatchers {
		for _, id := range slices.SortedFunc(maps.Keys(d.flows), compareClassIDs) {
			flows = append(flows, d.flows[id])
		}
	}
	return flows
}
