package planner

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// planShares shares the pool's slots among the flows, and writes each flow's plan into its dispatcher's plan.
func (p *Planner) planShares() {
	for _, d := range p.dispatchers {
		d.updateFlows()
		d.demand.Share = 0
		d.plan.Flows = nil
	}
	flows := p.sortedFlows()

	type placement struct {
		service    config.ServiceID
		dispatcher *dispatcher
	}
	serviceRates := map[config.ServiceID]float64{}
	localRates := map[placement]float64{}
	for _, f := range flows {
		service := f.last.Class.ServiceID
		serviceRates[service] += f.offered
		localRates[placement{service: service, dispatcher: f.dispatcher}] += f.offered
	}

	claims := make([]policy.SlotClaim, len(flows))
	var demand float64
	for i, f := range flows {
		claims[i] = f.claim(serviceRates[f.last.Class.ServiceID], time.Duration(p.pool.Cycle))
		demand += claims[i].Demand
	}
	p.planSurges(flows, claims)
	shares, flowDegraded := p.shareSlots(p.totalSlots(demand), flows, claims)

	classDegraded := map[config.ClassID]bool{}
	for i, f := range flows {
		id := f.last.Class
		d := f.dispatcher
		f.share = shares[i]
		d.demand.Share += shares[i]
		classDegraded[id] = classDegraded[id] || flowDegraded[i] && f.last.Waited > 0 && !f.last.HasSessions
		localRate := localRates[placement{service: id.ServiceID, dispatcher: d}]
		portion := (localRate + 1e-9) / (serviceRates[id.ServiceID] + 1e-9)
		d.plan.Flows = append(d.plan.Flows, p.flowPlan(f, portion))
	}
	for _, id := range slices.SortedFunc(maps.Keys(classDegraded), compareClassIDs) {
		p.checkDegraded(p.classes[id], classDegraded[id])
	}
}

// flowPlan returns a flow's plan. portion is its dispatcher's fraction of the service's offered load.
func (p *Planner) flowPlan(f *flow, portion float64) queue.FlowPlan {
	c := p.classes[f.last.Class]
	plan := queue.FlowPlan{Class: c.id, Share: f.share, Outage: c.inOutage(), GuaranteeFraction: portion}
	for n, route := range c.traffic.Routes {
		plan.Weights = append(plan.Weights, p.weight(n, route))
		if route.Health == policy.Failed && !p.drained(p.servers[n]) {
			plan.Probe = append(plan.Probe, n)
		}
	}
	return plan
}

// totalSlots returns the slots of the servers in use. If one has no limit, it returns more than enough for the demand.
func (p *Planner) totalSlots(demand float64) float64 {
	total := 0
	for _, s := range p.servers {
		if !p.inUse(s) {
			continue
		}
		if s.slots() == 0 {
			return 2*demand + 1
		}
		total += s.slots()
	}
	return float64(max(total, 1))
}
