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

// flow is one class on one dispatcher. Its rates are a second, and with its times
// are averaged over the last few cycles.
type flow struct {
	last                             queue.FlowUse
	offered, served, response, slots float64
	share                            float64
	idle                             int
}

func (f *flow) learn(use queue.FlowUse, interval time.Duration) {
	var all policy.Cell
	for _, cell := range use.Cells {
		all = all.Plus(cell)
	}
	// A queue that has not moved has still taken this long.
	response := max(f.response, interval.Seconds())
	if all.Committed > 0 {
		response = use.Response.Seconds() / float64(all.Committed)
	}
	weight := 1.0 / 3
	if f.last.Cells == nil {
		weight = 1
	}
	average := func(mean *float64, value float64) { *mean += (value - *mean) * weight }
	average(&f.offered, float64(use.Arrived)/interval.Seconds())
	average(&f.served, float64(all.Started)/interval.Seconds())
	average(&f.response, max(response, 1e-6))
	// While it waits, its slots are those that it held, borrowed ones too. While it does not, it had more.
	slots := all.Resident.Seconds() / interval.Seconds()
	if 2*use.Waited < use.Arrived || response < 1.5*use.Hold.Seconds() {
		slots = max(slots, f.share)
	}
	average(&f.slots, max(slots, 1e-6))
	f.last = use
	f.idle = 0
}

// claim gives what a flow wants, when its whole service is offered some rate.
func (f *flow) claim(serviceRate float64, interval time.Duration) policy.SlotClaim {
	const tolerance = 1.25 // for chance, in counting a few cycles' arrivals
	hold := f.last.Hold.Seconds()
	guarantee := f.last.Guarantee.PerSecond()
	claim := policy.SlotClaim{Rank: f.last.Rank, Demand: (f.offered + float64(f.last.Waiting)/interval.Seconds()) * hold}
	if f.last.Assured {
		claim.Floor = claim.Demand
	} else if serviceRate > 0 {
		claim.Floor = f.offered * hold * min(guarantee/serviceRate, 1)
	}
	if o := f.last.Objective; o.Within > 0 && f.served > 0 && (guarantee == 0 || serviceRate <= tolerance*guarantee) {
		claim.Objective = &policy.Flow{
			ArrivalRate: f.served, Response: f.response, Slots: f.slots, Target: time.Duration(o.Within).Seconds(),
			Importance: o.Importance.Float(), Reward: o.Reward.Float(), Penalty: o.Penalty.Float(),
		}
		// The model is of means. A percentile is taken to keep its ratio to the mean.
		if percentile := f.last.Percentile.Seconds(); percentile > 0 {
			claim.Objective.Target *= f.response / percentile
		}
	}
	return claim
}

// placedFlow is a flow with its dispatcher.
type placedFlow struct {
	*flow
	gateway *gateway
}

func (g *Planner) learnFlows() (flows []placedFlow) {
	for _, gw := range g.gateways {
		for id, f := range gw.flows {
			f.idle++
			if f.idle > forgetAfter {
				delete(gw.flows, id)
			} else if f.idle > 1 {
				f.offered = f.offered / 2
				f.last.Waiting = 0
			}
		}
		if gw.measured != nil {
			for _, use := range gw.measured.Flows {
				gw.flows[use.Class] = cmp.Or(gw.flows[use.Class], &flow{})
				gw.flows[use.Class].learn(use, max(gw.measured.Interval, 1))
			}
		}
		for _, id := range slices.SortedFunc(maps.Keys(gw.flows), compareClasses) {
			flows = append(flows, placedFlow{gw.flows[id], gw})
		}
		gw.Share = 0
		gw.plan.Flows = nil
	}
	return flows
}

func (g *Planner) share() {
	type part struct {
		service config.ServiceID
		gateway *gateway
	}
	flows := g.learnFlows()
	offered := map[part]float64{} // with no gateway, over all of them
	for _, f := range flows {
		offered[part{f.last.Class.ServiceID, nil}] += f.offered
		offered[part{f.last.Class.ServiceID, f.gateway}] += f.offered
	}
	claims := make([]policy.SlotClaim, len(flows))
	demand := 0.0
	for i, f := range flows {
		claims[i] = f.claim(offered[part{f.last.Class.ServiceID, nil}], time.Duration(g.pool.Cycle))
		demand += claims[i].Demand
	}
	g.planSurges(flows, claims)
	shares, degraded := g.shareSlots(g.slots(demand), flows, claims)
	short := map[config.ClassID]bool{}
	for i, f := range flows {
		id := f.last.Class
		f.share = shares[i]
		f.gateway.Share += shares[i]
		short[id] = short[id] || degraded[i] && f.last.Waited > 0 && !f.last.Assured
		plan := queue.FlowPlan{Class: id, Share: f.share, Out: g.classes[id].lost >= outage, Portion: (offered[part{id.ServiceID, f.gateway}] + 1e-9) / (offered[part{id.ServiceID, nil}] + 1e-9)}
		for n, route := range g.classes[id].Routes {
			plan.Weights = append(plan.Weights, g.weight(n, route))
			if route.Health == policy.Failed && !g.drained(g.servers[n]) {
				plan.Probe = append(plan.Probe, n)
			}
		}
		f.gateway.plan.Flows = append(f.gateway.plan.Flows, plan)
	}
	for _, id := range slices.SortedFunc(maps.Keys(short), compareClasses) {
		g.noteShortage(g.classes[id], short[id])
	}
}

// noteShortage waits for a change to last, so that a pool on the edge raises one alarm.
func (g *Planner) noteShortage(c *class, short bool) {
	const raiseAfter, clearAfter = 2, 6 // cycles
	c.changing++
	switch {
	case short == c.degraded:
		c.changing = 0
	case short && c.changing >= raiseAfter:
		c.degraded = true
		c.changing = 0
		g.events = append(g.events, Event{Alarm: true, Class: c.id, What: "class is degraded, for the pool is full"})
	case !short && c.changing >= clearAfter:
		c.degraded = false
		c.changing = 0
		g.events = append(g.events, Event{Class: c.id, What: "class is no longer degraded"})
	}
}

// slots gives what there is to share. A server with no limit has room for any demand.
func (g *Planner) slots(demand float64) float64 {
	total := 0
	for _, node := range g.nodes() {
		if node.InUse && node.Slots == 0 {
			return 2*demand + 1
		}
		if node.InUse {
			total += node.Slots
		}
	}
	return float64(max(total, 1))
}
