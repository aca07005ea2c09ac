package queue

import (
	"slices"
	"time"
)

// ForceReport makes the next call to ReportIfDue return a report.
func (s *Scheduler) ForceReport() { s.lastReport = Report{} }

// ReportIfDue returns a report for the manager, and whether to send it. A report with measurements is due at the end
// of each cycle. Between cycles, a report without measurements is due if the manager may want to move slots.
func (s *Scheduler) ReportIfDue(now time.Time) (report Report, due bool) {
	if now.Sub(s.cycleStart) >= time.Duration(s.pool.Cycle) {
		s.lastReport = s.Measure(now)
		return s.lastReport, true
	}
	report = s.slotReport()
	if !s.worthSending(report) {
		return report, false
	}
	s.lastReport = report
	return report, true
}

// worthSending reports whether, since its last report, the dispatcher has changed plan, come to need more slots, or
// given up slots that its plan no longer grants.
func (s *Scheduler) worthSending(report Report) bool {
	last := s.lastReport
	if last.Busy == nil || report.Plan != last.Plan {
		return true
	}
	if report.Want > last.Want+last.Want/8 || report.Floor > last.Floor {
		return true
	}
	return !slices.Equal(s.overLimit(report.Busy), s.overLimit(last.Busy))
}

// overLimit returns, for each server, by how much busy exceeds the slots that the dispatcher now has there.
func (s *Scheduler) overLimit(busy []int) []int {
	excess := make([]int, len(busy))
	for n := range excess {
		excess[n] = max(busy[n]-s.servers[n].slots, 0)
	}
	return excess
}

// slotReport returns a report without measurements.
func (s *Scheduler) slotReport() Report {
	report := Report{
		Pool:  s.pool.Name,
		Plan:  s.planNumber,
		Want:  s.peakInFlight.value(),
		Busy:  make([]int, len(s.servers)),
		Slots: make([]int, len(s.servers)),
	}
	for n, server := range s.servers {
		report.Busy[n] = server.busy
		report.Slots[n] = server.slots
	}
	for _, service := range s.guaranteed {
		report.Floor += service.floor()
	}
	return report
}

// Measure ends the current cycle, and returns a report with its measurements.
func (s *Scheduler) Measure(now time.Time) Report {
	report := s.slotReport()
	m := &Measurements{At: now, Interval: now.Sub(s.cycleStart)}
	report.Cycle = m

	s.measureRunning(m.Interval, now)
	for n := range s.servers {
		server := &s.servers[n]
		server.stats.Down = server.down
		m.Servers = append(m.Servers, server.stats)
		server.stats = ServerStats{}
	}
	for _, f := range s.active {
		m.Flows = append(m.Flows, f.cycleStats())
		f.service.work.decay(now)
		f.stats = nil
		if f.waiting+f.running > 0 {
			f.stats = s.newFlowStats()
		}
	}
	s.active = slices.DeleteFunc(s.active, func(f *Flow) bool { return f.stats == nil })
	for _, service := range s.guaranteed {
		if service.hasSurgeLimit() {
			m.Surges = append(m.Surges, service.surgeStats())
		}
		service.endCycle(m.Interval)
	}

	s.peakInFlight.startCycle(s.inFlight)
	s.cycleStart = now
	s.dispatch(now)
	return report
}

// measureRunning adds the requests that are still running to the measurements of a cycle that is ending.
func (s *Scheduler) measureRunning(interval time.Duration, now time.Time) {
	for _, r := range s.running {
		f := r.Flow
		held := now.Sub(r.started)
		cell := &f.stats.Cells[r.Server]
		cell.SlotTime += min(held, interval)
		if !r.Answered.Load() && held > f.lateAfter() {
			cell.Overdue++
		}
		// Otherwise a request that never ends would never count toward the hold time.
		if held > interval {
			f.observeHold(held)
		}
	}
}

// cycleStats returns the flow's counts for this cycle, with its terms and its current estimates.
func (f *Flow) cycleStats() FlowStats {
	stats := *f.stats
	stats.Class = f.id()
	stats.Rank = f.rank()
	stats.Objective = f.class.Response
	stats.Guarantee = f.service.level.Guarantee
	stats.HasSessions = f.service.hasSessions()
	stats.Waiting = f.waiting
	stats.Percentile = durationOf(f.responsePercentile)
	stats.Hold = durationOf(f.hold.seconds())
	stats.Work, _ = f.service.Work()
	return stats
}

func (s *Service) surgeStats() SurgeStats {
	work, variability := s.Work()
	return SurgeStats{
		Service:     s.id,
		Terms:       s.level.Surge,
		Start:       s.terms.Start,
		Guarantee:   s.level.Guarantee,
		Offered:     s.offered,
		Work:        work,
		Variability: variability,
	}
}

// endCycle adds a cycle's arrivals to the service's offered load, and resets the counts for the next cycle.
func (s *Service) endCycle(interval time.Duration) {
	const smoothing = 0.25
	load := float64(s.offered) * s.hold.seconds() / max(interval, 1).Seconds()
	s.offeredLoad += smoothing * (load - s.offeredLoad)
	s.offered = 0
	s.peakInFlight.startCycle(s.inFlight)
}

func durationOf(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }
