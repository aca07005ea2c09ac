package queue

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

// Apply makes the scheduler follow a plan, and starts any waiting requests that the plan has room for.
func (s *Scheduler) Apply(plan Plan, now time.Time) {
	s.planNumber = plan.Number
	for n := range s.servers {
		s.servers[n].slots = plan.Slots[n]
		s.servers[n].onStandby = plan.OutOfUse[n]
	}
	if plan.Cycle != s.planCycle {
		s.planCycle = plan.Cycle
		s.applyFlowPlans(plan.Flows)
		s.applyRatePlans(plan.Rates)
	}
	s.dispatch(now)
}

// FallBack replaces the manager's plan, for when the manager is unreachable. slots holds the dispatcher's slots on each
// server that states its concurrency. The other servers keep their current limits. Standby servers are put in use,
// because no manager would bring them in.
func (s *Scheduler) FallBack(slots []int, now time.Time) {
	plan := Plan{Cycle: -1}
	for n, server := range s.servers {
		cfg := s.pool.Servers[n]
		limit := slots[n]
		if cfg.Concurrency == 0 {
			limit = max(server.slots, 1)
		}
		plan.Slots = append(plan.Slots, limit)
		plan.OutOfUse = append(plan.OutOfUse, server.onStandby && !cfg.Standby)
	}
	s.Apply(plan, now)
}

// HasPlan reports whether the scheduler follows a plan from the manager.
func (s *Scheduler) HasPlan() bool { return s.planNumber != 0 }

func (s *Scheduler) applyFlowPlans(plans []FlowPlan) {
	s.flowPlans = make(map[config.ClassID]FlowPlan, len(plans))
	for _, plan := range plans {
		s.flowPlans[plan.Class] = plan
	}
	// A service's guarantee is split evenly, unless the plan for any of its flows says otherwise.
	for _, f := range s.active {
		f.service.guaranteeFraction = 1 / float64(f.service.dispatchers)
	}
	for _, f := range s.active {
		s.loadFlowPlan(f)
	}
}

// loadFlowPlan gives a flow its part of the current plan. A flow that the plan leaves out goes back to the defaults.
func (s *Scheduler) loadFlowPlan(f *Flow) {
	plan, planned := s.flowPlans[f.id()]
	// Virtual time is slot-seconds divided by the share. The flow keeps its lead or lag in slot-seconds.
	lead := (f.virtualTime - s.virtualTime) * f.effectiveShare()
	f.share = plan.Share
	f.virtualTime = s.virtualTime + lead/f.effectiveShare()

	f.weights = plan.Weights
	f.probes = plan.Probe
	f.outage = plan.Outage
	if planned {
		f.service.guaranteeFraction = plan.GuaranteeFraction
	}
}

func (s *Scheduler) applyRatePlans(plans []RatePlan) {
	rates := make(map[config.ServiceID]float64, len(plans))
	for _, plan := range plans {
		rates[plan.Service] = plan.Rate
	}
	for _, service := range s.guaranteed {
		if rate, planned := rates[service.id]; planned {
			service.admittedRate = rate
		}
	}
}

// activate starts measuring a flow that was idle, and brings the flow up to date with the plan.
func (s *Scheduler) activate(f *Flow) {
	if f.stats != nil {
		return
	}
	f.stats = s.newFlowStats()
	f.currentWeights = make([]float64, len(s.servers))
	s.active = append(s.active, f)
	s.loadFlowPlan(f)
}

func (s *Scheduler) newFlowStats() *FlowStats {
	return &FlowStats{Cells: make([]policy.Cell, len(s.servers))}
}
