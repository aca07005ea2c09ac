package planner

import (
	"slices"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
)

// Reserve sets slots aside for a dispatcher that is not reporting, until it reports again, and returns the other
// dispatchers' changed plans. Until leaseOver is true, the dispatcher may also still hold the slots of its last plan.
func (p *Planner) Reserve(name string, slots []int, leaseOver bool) map[string]queue.Plan {
	d := p.findDispatcher(name)
	d.reserved = slots
	d.measured = nil
	for n := range slots {
		if leaseOver || d.held[n] < slots[n] {
			d.held[n] = slots[n]
		}
	}
	return p.divideSlots()
}

// updateHeld updates the bound on a dispatcher's slots. The bound falls only if the report follows the latest plan.
func (p *Planner) updateHeld(d *dispatcher, report queue.Report) {
	followsLatest := report.Plan == d.plan.Number && d.plan.Slots != nil
	for n, busy := range report.Busy {
		if followsLatest {
			d.held[n] = max(d.plan.Slots[n], busy)
		} else if n < len(report.Slots) && p.servers[n].Concurrency > 0 {
			d.held[n] = max(d.held[n], report.Slots[n], busy)
		}
	}
}

// divideSlots divides each server's slots among the reporting dispatchers, and returns the plans that have changed.
func (p *Planner) divideSlots() map[string]queue.Plan {
	var reporting []*dispatcher
	var demands []policy.DispatcherClaim
	for _, d := range p.dispatchers {
		if d.reserved == nil {
			reporting = append(reporting, d)
			demands = append(demands, d.demand)
		}
	}
	if reporting == nil {
		return nil
	}

	// Servers that are out of use are divided separately. Otherwise all of a dispatcher's slots might be on them.
	usedSlots := make([]int, len(p.servers))
	unusedSlots := make([]int, len(p.servers))
	outOfUse := make([]bool, len(p.servers))
	for n, s := range p.servers {
		outOfUse[n] = s.onStandby || p.drained(s)
		if p.inUse(s) {
			usedSlots[n] = p.unreservedSlots(n)
		} else {
			unusedSlots[n] = p.unreservedSlots(n)
		}
	}
	usedTargets := policy.DivideSlots(usedSlots, demands, p.cycle)
	unusedTargets := policy.DivideSlots(unusedSlots, demands, p.cycle)

	plans := map[string]queue.Plan{}
	for i, d := range reporting {
		slots := make([]int, len(p.servers))
		for n := range slots {
			slots[n] = p.grantSlots(d, n, usedTargets[i][n]+unusedTargets[i][n])
		}
		if slices.Equal(slots, d.plan.Slots) && d.plan.Cycle == p.cycle {
			continue
		}
		d.plan.Pool = p.pool.Name
		d.plan.Number++
		d.plan.Slots = slots
		d.plan.OutOfUse = outOfUse
		d.plan.Cycle = p.cycle
		plans[d.name] = d.plan
	}
	return plans
}

// unreservedSlots returns the slots of server n, less those that are reserved for silent dispatchers.
func (p *Planner) unreservedSlots(n int) int {
	slots := p.servers[n].slots()
	for _, d := range p.dispatchers {
		if d.reserved != nil {
			slots -= d.reserved[n]
		}
	}
	return slots
}

// grantSlots returns how many of its target slots on server n a dispatcher can have now, and records them as held. It
// grants only slots that the other dispatchers are known not to hold, so a stated concurrency is never exceeded while
// slots move between dispatchers.
func (p *Planner) grantSlots(to *dispatcher, n, target int) int {
	free := p.servers[n].slots()
	if free == 0 {
		return queue.NoLimit
	}
	// A limit that the search found is only an estimate, so it is not worth delaying the handover for.
	if p.servers[n].Concurrency == 0 {
		return target
	}
	for _, other := range p.dispatchers {
		if other != to {
			free -= other.held[n]
		}
	}
	granted := max(min(target, free), 0)
	to.held[n] = max(to.held[n], granted)
	return granted
}
