package queue

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

// wake makes a flow active, and gives its measurements.
func (s *Scheduler) wake(f *Flow) *FlowUse {
	if f.use == nil {
		f.use = &FlowUse{Cells: make([]policy.Cell, len(s.servers))}
		f.credits = make([]float64, len(s.servers))
		s.active = append(s.active, f)
		s.follow(f)
	}
	return f.use
}

func (s *Scheduler) follow(f *Flow) {
	plan, planned := s.planned[f.id()]
	// What it is ahead or behind is in slot-seconds over its share, and so changes with that.
	ahead := (f.virtual - s.virtual) * s.shareOf(f)
	f.share = plan.Share
	f.weights = plan.Weights
	f.probes = plan.Probe
	f.out = plan.Out
	f.virtual = s.virtual + ahead/s.shareOf(f)
	if planned {
		f.service.portion = plan.Portion
	}
}

// Apply takes the manager's plan.
func (s *Scheduler) Apply(plan Plan, now time.Time) {
	s.plan = plan.Number
	for n := range s.servers {
		s.servers[n].slots, s.servers[n].resting = plan.Slots[n], plan.Resting[n]
	}
	if plan.Cycle != s.cycle {
		s.cycle = plan.Cycle
		s.planned = make(map[config.ClassID]FlowPlan, len(plan.Flows))
		for _, flow := range plan.Flows {
			s.planned[flow.Class] = flow
		}
		for _, f := range s.active {
			f.service.portion = 1 / float64(f.service.ways)
		}
		for _, f := range s.active {
			s.follow(f)
		}
		s.followRates(plan.Rates)
	}
	s.dispatch(now)
}

// FallBack does without the manager, on some slots of the servers that state their
// concurrency. Standby servers are used, since nobody would bring them in.
func (s *Scheduler) FallBack(slots []int, now time.Time) {
	plan := Plan{Cycle: -1}
	for n, server := range s.servers {
		stated := s.pool.Servers[n]
		plan.Slots = append(plan.Slots, slots[n])
		if stated.Concurrency == 0 {
			plan.Slots[n] = max(server.slots, 1)
		}
		plan.Resting = append(plan.Resting, server.resting && !stated.Standby)
	}
	s.Apply(plan, now)
}

// Planned reports whether it follows a plan of the manager's.
func (s *Scheduler) Planned() bool { return s.plan != 0 }

// ForceReport has its next News be due.
func (s *Scheduler) ForceReport() { s.reported = Report{} }

func (s *Scheduler) followRates(plans []RatePlan) {
	rates := make(map[config.ServiceID]float64, len(plans))
	for _, plan := range plans {
		rates[plan.Service] = plan.Rate
	}
	for _, service := range s.guarded {
		if rate, planned := rates[service.id]; planned {
			service.admitted = rate
		}
	}
}

// ReportIfDue gives a report at the end of a cycle and, between cycles, if the manager may
// want to move slots: this dispatcher wants more, or has given some up.
func (s *Scheduler) ReportIfDue(now time.Time) (report Report, due bool) {
	if now.Sub(s.measuredAt) >= time.Duration(s.pool.Cycle) {
		s.reported = s.Measure(now)
		return s.reported, true
	}
	report = s.report()
	last := s.reported
	if last.Busy != nil && report.Plan == last.Plan && report.Want <= last.Want+last.Want/8 && report.Floor <= last.Floor &&
		slices.Equal(s.excess(report.Busy), s.excess(last.Busy)) {
		return report, false
	}
	s.reported = report
	return report, true
}

func (s *Scheduler) report() Report {
	report := Report{Pool: s.pool.Name, Plan: s.plan, Want: s.peak.value(), Busy: make([]int, len(s.servers)), Slots: make([]int, len(s.servers))}
	for n, server := range s.servers {
		report.Busy[n] = server.busy
		report.Slots[n] = server.slots
	}
	for _, service := range s.guarded {
		report.Floor += service.floor()
	}
	return report
}

// Measure ends a cycle, and gives a Report with its measurements.
func (s *Scheduler) Measure(now time.Time) Report {
	report := s.report()
	m := &Measurements{At: now, Interval: now.Sub(s.measuredAt)}
	for _, r := range s.running {
		f := r.Flow
		held := now.Sub(r.started)
		cell := &f.use.Cells[r.Server]
		cell.Resident += min(held, m.Interval)
		if !r.Answered.Load() && held > f.patience() {
			cell.Overdue++
		}
		// One that never ends would otherwise never be counted.
		if held > m.Interval {
			f.observe(held, 0)
		}
	}
	for n := range s.servers {
		s.servers[n].use.Down = s.servers[n].down
		m.Servers = append(m.Servers, s.servers[n].use)
		s.servers[n].use = ServerUse{}
	}
	for _, f := range s.active {
		use := *f.use
		use.Class = f.id()
		use.Rank = f.rank()
		use.Objective = f.class.Response
		use.Guarantee = f.service.level.Guarantee
		use.Waiting = f.waiting
		use.Percentile = seconds(f.percentile)
		use.Hold = seconds(f.hold.seconds())
		use.Assured = f.service.assured()
		use.Work, _ = f.service.Work()
		f.service.work.age(now)
		m.Flows = append(m.Flows, use)
		f.use = nil
		if f.waiting+f.running > 0 {
			f.use = &FlowUse{Cells: make([]policy.Cell, len(s.servers))}
		}
	}
	s.active = slices.DeleteFunc(s.active, func(f *Flow) bool { return f.use == nil })
	for _, service := range s.guarded {
		service.peak.turn(service.present)
		if service.level.Surge.Given() && !service.assured() {
			use := SurgeUse{Service: service.id, Terms: service.level.Surge, Start: service.terms.Start, Guarantee: service.level.Guarantee, Offered: service.offered}
			use.Work, use.Variability = service.Work()
			m.Surges = append(m.Surges, use)
		}
		const weight = 0.25
		service.load += weight * (float64(service.offered)*service.hold.seconds()/max(m.Interval, 1).Seconds() - service.load)
		service.offered = 0
	}
	s.peak.turn(s.present)
	s.measuredAt = now
	report.Cycle = m
	s.dispatch(now)
	return report
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// excess gives how far some counts of requests in progress are over the slots that
// the dispatcher now has.
func (s *Scheduler) excess(busy []int) []int {
	excess := make([]int, len(busy))
	for n := range excess {
		excess[n] = max(busy[n]-s.servers[n].slots, 0)
	}
	return excess
}
