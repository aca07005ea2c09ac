package compliance

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// evaluateOutages opens, extends or closes each class's outage. A class is down only if it is down on every
// dispatcher that is reporting, and only within the contract's term.
func (s *Service) evaluateOutages() {
	classes := s.agreement.Requests.Classes
	for i := range classes {
		class := classes[i].Name
		up := slices.ContainsFunc(s.dispatchers, func(d dispatcherState) bool {
			return s.isReporting(d) && !slices.Contains(d.down, class)
		})
		if up || !s.agreement.Term.Covers(s.evaluatedUntil) {
			s.endOutage(class)
		} else {
			s.extendOutage(class, s.evaluatedUntil)
		}
	}
}

// endOutage closes a class's outage, if one is open. Its last second may be the one that takes it past its limit.
func (s *Service) endOutage(class string) {
	o := config.Objective{Kind: config.Outage, Class: class}
	if s.open[o] != nil && !s.suspended[o] {
		s.extendOutage(class, s.evaluatedUntil)
	}
	s.closeViolation(o)
}

// extendOutage opens a class's outage at evaluatedUntil if none is open, and moves both on to until.
func (s *Service) extendOutage(class string, until time.Time) {
	o := config.Objective{Kind: config.Outage, Class: class}
	limit := s.agreement.Promise(o).Target
	if s.open[o] == nil {
		s.recordViolation(o, record.Nobody, limit, 0)
	}
	s.evaluatedUntil = until
	length := s.outageLength(s.open[o])
	party := record.Nobody
	if limit > 0 && length > limit {
		party = record.Provider
	}
	s.recordViolation(o, party, limit, length)
}

// outageLength returns the seconds for which an open outage has lasted by now, outside maintenance.
func (s *Service) outageLength(v *record.Violation) float64 {
	countedUntil := v.End
	if s.maintainedUntil.After(countedUntil) {
		countedUntil = s.maintainedUntil
	}
	return v.Worst + max(s.evaluatedUntil.Sub(countedUntil).Seconds(), 0)
}

// closeAfterLongGap closes the open violations if the pending samples come after a long time with none, outside
// maintenance. A violation is taken to continue through a shorter gap.
func (s *Service) closeAfterLongGap() {
	const longGap = time.Minute
	gap := s.pending.from.Sub(s.evaluatedUntil)
	if len(s.open) > 0 && gap > longGap && !s.evaluatedUntil.IsZero() &&
		gap-MaintenanceWithin(s.agreement, s.evaluatedUntil, s.pending.from) > longGap {
		s.CloseViolations()
	}
}

// addDowntime moves the present through the gap before the pending samples, in which none of the service's dispatchers
// ran. It goes no further than until.
func (s *Service) addDowntime(until time.Time) {
	if s.pending.from.Before(until) {
		until = s.pending.from
	}
	if s.evaluatedUntil.IsZero() || !s.evaluatedUntil.Before(until) {
		return
	}
	termStart, termEnd := s.agreement.Term.Span()
	start := time.Unix(max(s.evaluatedUntil.Unix(), termStart), 0)
	end := time.Unix(min(until.Unix(), termEnd), 0)
	for part, inMaintenance := range splitByMaintenance(s.agreement, start, end) {
		if inMaintenance {
			s.passMaintenance(part.End)
		} else {
			s.addOutages(part.Start, part.End)
		}
	}
	s.evaluatedUntil = until
}

// addOutages counts a time with no dispatcher against the classes that are promised uptime or a longest outage.
// Nothing is known of the other objectives for that time.
func (s *Service) addOutages(from, until time.Time) {
	for _, class := range s.agreement.Requests.Classes {
		if class.Uptime == 0 && class.LongestOutage == 0 {
			continue
		}
		s.evaluatedUntil = from
		s.extendOutage(class.Name, until)
		if class.Uptime > 0 {
			s.addLostUptime(s.objective(config.Objective{Kind: config.Uptime, Class: class.Name}), from, until)
		}
	}
}

// addLostUptime scores a time as down. It works in steps, so that the time leaves the running interval gradually as
// samples would, and no step crosses the contract's midnight.
func (s *Service) addLostUptime(state *objectiveState, from, until time.Time) {
	zone := s.agreement.Term.Zone
	step := max(state.promise.Window/100, until.Sub(from)/1000, time.Second).Truncate(time.Second)
	for start := from; start.Before(until); {
		midnight := calendar.DateOf(start, zone).Add(0, 1).Start(zone)
		end := slices.MinFunc([]time.Time{start.Add(step), midnight, until}, time.Time.Compare)
		checks := int64(end.Sub(start)/time.Second) * int64(len(s.agreement.Dispatchers))
		lost := record.Score{Events: checks * monitor.Million}

		s.evaluatedUntil = end
		s.observer.UptimeLost(start, state.objective, lost)
		s.evaluateObjective(state, lost)
		start = end
	}
}
