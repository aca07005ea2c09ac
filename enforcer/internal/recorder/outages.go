package recorder

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/clause"
)

const (
	// longestQuietSeconds is the longest time with no request that counts as down, between two seconds in which every
	// request failed.
	longestQuietSeconds = 15
	// longestSilence is the number of ticks for which an outage waits for a dispatcher that sends no samples while
	// the service's other dispatchers do. After that, the dispatcher is taken not to be running.
	longestSilence = 15 * 60
)

// evidence is what dispatchers saw of a service during some time. That of several dispatchers is combined with |.
// It is zero if no dispatcher was running, or none could reach a backend and none had a request.
type evidence uint8

const (
	reachable evidence = 1 << iota // a dispatcher had a backend for the service
	served                         // a request succeeded
	failed                         // a request got a server error or no response
)

// isUp reports whether the service could serve its clients.
func (e evidence) isUp() bool { return e&served != 0 || e == reachable }

// evidenceOf returns what a reading shows. traffic is the reading's complete usage.
func evidenceOf(reading *wire.Reading, traffic record.Usage, a *config.Agreement) (e evidence) {
	unreachable := reading.Unreachable || mayBeFromFirstRelease(reading.Usage) && allClassesDown(reading, a)
	if !reading.Retired && !unreachable {
		e |= reachable
	}
	// A download that is under way serves a client too. In a second with an error, the bytes may be the error's page.
	isSending := traffic.BytesOut > 0 && traffic.Errors == 0 && !reading.Unreachable
	if traffic.Served > 0 || isSending {
		e |= served
	}
	// A promise that is measured by requests judges failed requests by its own rule.
	judgesRequests := a.Billing.Uptime != nil && a.Billing.Uptime.Measure != clause.ByTime
	if traffic.Errors > 0 && !judgesRequests {
		e |= failed
	}
	return e
}

// allClassesDown reports whether each class that a dispatcher checks has no working server. That is the only sign of
// unreachable backends in a reading from the first release.
func allClassesDown(reading *wire.Reading, a *config.Agreement) bool {
	isUp := func(c config.Class) bool {
		return (c.Uptime > 0 || c.LongestOutage > 0) && !slices.Contains(reading.Down, c.Name)
	}
	return len(reading.Down) > 0 && !slices.ContainsFunc(a.Requests.Classes, isUp)
}

// outageDetector finds when a metered service was down, from the samples of all its dispatchers.
//
// In the ledger, down wins over up. So a time is recorded as up as soon as one dispatcher shows that, but as down only
// when every dispatcher has reported on it.
type outageDetector struct {
	// judgedUntil is the end of the time whose outages have been recorded, or 0 before the first observation.
	// observedUntil is the end of the latest observation. failedUntil is the end of the latest time in which every
	// request failed, or 0 if one has succeeded since. All three are Unix times.
	judgedUntil, observedUntil, failedUntil int64
	sources                                 map[string]*source
}

// source is what one dispatcher has reported on a service.
type source struct {
	// observations has the times that have not been judged yet, oldest first. reportedUntil is the end of the last.
	observations  []observation
	reportedUntil int64
	// reported is true if there has been a sample since the last tick. silentTicks counts the ticks since the last
	// sample in which other dispatchers reported.
	reported    bool
	silentTicks int
}

type observation struct {
	record.Interval
	evidence evidence
}

// newOutageDetector returns a detector that continues from the last time at which the service was measured, if any.
func newOutageDetector(measuredUntil time.Time) outageDetector {
	d := outageDetector{sources: map[string]*source{}}
	if !measuredUntil.IsZero() {
		d.judgedUntil = measuredUntil.Unix()
	}
	return d
}

func (d *outageDetector) source(dispatcher string) *source {
	if d.sources[dispatcher] == nil {
		d.sources[dispatcher] = &source{}
	}
	return d.sources[dispatcher]
}

// add stores a dispatcher's next observation.
func (d *outageDetector) add(dispatcher string, o observation) {
	if d.judgedUntil == 0 {
		d.judgedUntil = o.Start
	}
	d.observedUntil = max(d.observedUntil, o.End)
	src := d.source(dispatcher)
	src.reported = true
	src.reportedUntil = max(src.reportedUntil, o.End)
	last := len(src.observations) - 1
	if last >= 0 && src.observations[last].End == o.Start && src.observations[last].evidence == o.evidence {
		src.observations[last].End = o.End
	} else {
		src.observations = append(src.observations, o)
	}
}

// countSilence ends a tick, and reports whether any dispatcher reported in it.
func (d *outageDetector) countSilence() (anyReported bool) {
	for _, src := range d.sources {
		anyReported = anyReported || src.reported
	}
	if !anyReported {
		return false
	}
	for _, src := range d.sources {
		src.silentTicks++
		if src.reported {
			src.silentTicks = 0
		}
		src.reported = false
	}
	return true
}

// reportedUntil returns the time up to which some dispatchers have all reported, leaving out the silent ones.
func (d *outageDetector) reportedUntil(dispatchers []string) int64 {
	until := d.observedUntil
	for _, name := range dispatchers {
		if src := d.source(name); src.silentTicks < longestSilence {
			until = min(until, src.reportedUntil)
		}
	}
	return until
}

// next judges the time from judgedUntil until the evidence changes, or at most until a limit. It returns the outage
// that it finds, which has no seconds if the service was up.
func (d *outageDetector) next(limit int64) (outage record.Interval) {
	part := record.Interval{Start: d.judgedUntil, End: limit}
	var seen evidence
	for _, src := range d.sources {
		for len(src.observations) > 0 && src.observations[0].End <= part.Start {
			src.observations = src.observations[1:]
		}
		if len(src.observations) == 0 {
			continue
		}
		if first := src.observations[0]; first.Start > part.Start {
			part.End = min(part.End, first.Start)
		} else {
			part.End = min(part.End, first.End)
			seen |= first.evidence
		}
	}
	d.judgedUntil = part.End

	if seen&served != 0 {
		d.failedUntil = 0
	}
	if seen.isUp() {
		return record.Interval{}
	}
	if seen&failed != 0 {
		if part.Start-d.failedUntil <= longestQuietSeconds {
			part.Start = d.failedUntil
		}
		d.failedUntil = part.End
	}
	return part
}

// meteringDispatchers returns the dispatchers whose samples can tell the service's state from now on.
func (s *serviceState) meteringDispatchers() (names []string) {
	for _, terms := range s.versions {
		if terms.Billing.IsMetered() && inForce(terms).End > s.outages.judgedUntil {
			names = append(names, terms.Dispatchers...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// observe records what a dispatcher's sample shows of the service.
func (s *serviceState) observe(sample *wire.Sample, seen evidence) {
	terms := s.versions.at(lastSecond(sample.Run))
	during := intervalOf(sample.Run)
	during.Start = max(during.Start, s.versions[0].Since.Unix())
	if !terms.Billing.IsMetered() || during.Seconds() == 0 {
		return
	}
	s.outages.add(sample.Dispatcher, observation{Interval: during, evidence: seen})
	if seen.isUp() {
		s.recorder.batch.AddState(s.ServiceID, during.Intersect(contractTerm(&terms.Agreement)), false)
	}
}

// recordOutages adds the outages that the dispatchers have now agreed on to the next write. They are recorded in
// maintenance too, and however short they are: a statement applies those terms.
func (s *serviceState) recordOutages() {
	d := &s.outages
	if !d.countSilence() {
		return
	}
	for {
		terms := s.versions.at(time.Unix(d.judgedUntil, 0))
		measured := terms.Billing.IsMetered() && len(terms.Dispatchers) > 0
		limit := min(inForce(terms).End, d.observedUntil)
		if measured {
			limit = min(limit, d.reportedUntil(terms.Dispatchers))
		}
		if limit <= d.judgedUntil {
			return
		}
		outage := d.next(limit)
		if measured {
			s.recorder.batch.AddState(s.ServiceID, outage.Intersect(contractTerm(&terms.Agreement)), true)
		}
	}
}
