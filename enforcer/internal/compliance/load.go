package compliance

import (
	"math"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// customerLoad detects a rate of requests above the guarantee or the maximum. Such a load excuses the provider.
type customerLoad struct {
	// arrivals has the number of requests that arrived in each of the last seconds, the latest first.
	arrivals [rateWindow / time.Second]int64
	// inProgress is the number of requests that had not ended at the last evaluation.
	inProgress int
	// overGuaranteeAt and overMaximumAt are the last times at which the load exceeded each.
	overGuaranteeAt, overMaximumAt time.Time
}

// addSecond records one more second. Meters count a request when it ends, so the arrivals are the requests that
// ended plus the rise in those that are in progress.
func (l *customerLoad) addSecond(ended int64, inProgress int) {
	copy(l.arrivals[1:], l.arrivals[:])
	l.arrivals[0] = ended + int64(inProgress-l.inProgress)
	l.inProgress = inProgress
}

// exceeds reports whether the arrivals of the last seconds are above a rate by more than chance would explain: four
// standard deviations of a Poisson count, and two requests.
func (l *customerLoad) exceeds(rate quantity.Throughput, seconds int) bool {
	var arrived int64
	for _, count := range l.arrivals[:seconds] {
		arrived += count
	}
	agreed := rate.PerSecond() * float64(seconds)
	return float64(arrived) > agreed+4*math.Sqrt(agreed)+2
}

// measureLoad counts the pending arrivals, and notes a load above the guarantee or the maximum.
func (s *Service) measureLoad() {
	inProgress := 0
	for _, d := range s.dispatchers {
		if s.isReporting(d) {
			inProgress += d.inProgress
		}
	}
	load := &s.load
	load.addSecond(s.pending.usage.Offered, inProgress)

	now := s.evaluatedUntil
	level := s.agreement.Requests.Level(s.sampledLevel)
	agreed := max(level.Guarantee, level.Surge.Limit)
	if agreed > 0 && (load.exceeds(agreed, 1) || load.exceeds(agreed, 3) || load.exceeds(agreed, len(load.arrivals))) {
		load.overGuaranteeAt = now
	}
	if level.Maximum != nil && load.exceeds(*level.Maximum, len(load.arrivals)) {
		load.overGuaranteeAt = now
		load.overMaximumAt = now
	}
}

// evaluateMaximum records a load above the maximum as the customer's violation.
func (s *Service) evaluateMaximum() {
	// The customer's violation ends once the load has stayed within the maximum for this long.
	const quietTime = time.Minute
	o := config.Objective{Kind: config.MaximumThroughput, Level: s.sampledLevel}
	sinceExcess := s.evaluatedUntil.Sub(s.load.overMaximumAt)
	maximum := s.agreement.Requests.Level(s.sampledLevel).Maximum
	switch {
	case sinceExcess >= quietTime || s.isThrottled():
		s.closeViolation(o)
	case sinceExcess == 0 && maximum != nil:
		s.recordViolation(o, record.Customer, maximum.PerSecond(), s.PerSecond(s.recent.sum.Offered))
	}
}

// isExcused reports whether the customer's load excuses the provider for the pending events.
func (s *Service) isExcused() bool {
	// Queues take a while to drain after an overload has ended.
	const drainTime = 30 * time.Second
	overloaded := s.evaluatedUntil.Sub(s.load.overGuaranteeAt) < drainTime
	// Clients that get errors come back faster. That extra load does not excuse the errors.
	mostlyErrors := s.pending.usage.Failed > s.pending.usage.Served
	return overloaded && !mostlyErrors
}
