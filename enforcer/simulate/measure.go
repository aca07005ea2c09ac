package simulate

import (
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/internal/records/record"
)

// measurements is what one run records of one service.
type measurements struct {
	// measured is the time after the warm-up.
	measured record.Run
	// snapshots has the counts at the start of the measured time, and after each period of the timeline.
	snapshots []snapshot
	// responses has the response times of each class's served requests.
	responses []histogram
	// scores has each objective's score over the measured time, taken with a reader for each instance.
	scores  map[config.Objective]record.Score
	readers []monitor.Reader
	// longestOutages is in seconds, by class. It is nil during the warm-up.
	longestOutages map[string]float64

	// violations and levelChanges include those of the warm-up.
	violations   []*record.Violation
	levelChanges []record.LevelChange
}

// snapshot is a service's counts since the start of the run, summed over its dispatchers.
type snapshot struct {
	classes []monitor.ClassCounts
	// money is what the customer owes for each kind of charge. Penalties are negative.
	money map[string]decimal.Decimal
}

// startMeasuring ends the warm-up.
func (s *service) startMeasuring() {
	s.measured.Start = s.sim.now
	s.longestOutages = map[string]float64{}
	clear(s.responses)
	for _, instance := range s.instances {
		instance.Meter.SettleSurge()
		reader := monitor.Reader{Meter: instance.Meter}
		reader.Read(0) // The next reading then starts from here.
		s.readers = append(s.readers, reader)
	}
	s.takeSnapshot()
}

func (s *service) stopMeasuring() {
	s.measured.End = s.sim.now
	s.scores = map[config.Objective]record.Score{}
	for i, instance := range s.instances {
		instance.Meter.SettleSurge()
		for _, scored := range s.readers[i].Read(0).Scores {
			s.scores[scored.Objective] = s.scores[scored.Objective].Plus(scored.Score, 1)
		}
	}
}

func (s *service) takeSnapshot() {
	sum := snapshot{classes: make([]monitor.ClassCounts, len(s.responses)), money: map[string]decimal.Decimal{}}
	for _, instance := range s.instances {
		counts := instance.Meter.Counts()
		for i, class := range counts.Classes {
			sum.classes[i].Responses += class.Responses
			for outcome, count := range class.Requests {
				sum.classes[i].Requests[outcome] += count
			}
		}
		for kind, amount := range counts.Money(&s.Requests) {
			sum.money[kind] = sum.money[kind].Add(amount)
		}
	}
	s.snapshots = append(s.snapshots, sum)
}

// interval is a part of the measured time, between two snapshots.
type interval struct{ from, until snapshot }

// periods returns the interval from the end of one period of the timeline to the end of another. 0 is the start.
func (m *measurements) periods(from, until int) interval {
	return interval{from: m.snapshots[from], until: m.snapshots[until]}
}

func (m *measurements) whole() interval { return m.periods(0, timelinePeriods) }

// requests returns the number of requests in some classes that had an outcome.
func (i interval) requests(classes []int, outcome monitor.Outcome) (count float64) {
	for _, c := range classes {
		count += float64(i.until.classes[c].Requests[outcome] - i.from.classes[c].Requests[outcome])
	}
	return count
}

// responseSeconds returns the sum of the response times of the served requests in some classes.
func (i interval) responseSeconds(classes []int) (sum float64) {
	for _, c := range classes {
		sum += (i.until.classes[c].Responses - i.from.classes[c].Responses).Seconds()
	}
	return sum
}

// meanResponse returns seconds, or NaN if no request in the classes was served.
func (i interval) meanResponse(classes []int) float64 {
	return i.responseSeconds(classes) / i.requests(classes, monitor.Served)
}

// money returns what the customer owes for some kinds of charge.
func (i interval) money(kinds []string) (sum float64) {
	for _, kind := range kinds {
		sum += i.until.money[kind].Sub(i.from.money[kind]).InexactFloat64()
	}
	return sum
}

// responsePercentile returns seconds, or NaN if no request in the classes was served.
func (m *measurements) responsePercentile(share float64, classes []int) float64 {
	var all histogram
	for _, class := range classes {
		all.merge(&m.responses[class])
	}
	return all.percentile(share)
}

// measuredViolations returns the violations of one objective that were open at some time after the warm-up.
func (m *measurements) measuredViolations(o config.Objective) (found []*record.Violation) {
	for _, v := range m.violations {
		if v.Objective == o && v.End.After(m.measured.Start) {
			found = append(found, v)
		}
	}
	return found
}

// measuredPart returns how much of the time between two instants was after the warm-up.
func (m *measurements) measuredPart(from, until time.Time) time.Duration {
	if from.Before(m.measured.Start) {
		from = m.measured.Start
	}
	return max(until.Sub(from), 0)
}

// timeAtLevel returns the measured time for which a level was in force.
func (m *measurements) timeAtLevel(name string) (sum time.Duration) {
	for i, change := range m.levelChanges {
		until := m.measured.End
		if i+1 < len(m.levelChanges) {
			until = m.levelChanges[i+1].At
		}
		if change.Level == name {
			sum += m.measuredPart(change.At, until)
		}
	}
	return sum
}
