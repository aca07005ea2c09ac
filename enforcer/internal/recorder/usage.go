package recorder

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// timedReading is a reading with the time of its sample.
type timedReading struct {
	wire.Reading
	sample record.Run
}

// recordSamples has the waiting samples evaluated, and adds their counts to the next write.
func (r *Recorder) recordSamples() {
	samples, positions := r.inbox.drain()
	maps.Copy(r.batch.Spools, positions)
	for i := range samples {
		samples[i].Readings = r.terms.withPresentNames(samples[i])
	}
	r.evaluator.AddSamples(samples) // AddSamples also sorts them, as Runs.Add needs.
	for i := range samples {
		sample := &samples[i]
		run := r.runs.Add(sample.Dispatcher, sample.Run)
		r.batch.Runs.Add(sample.Dispatcher, run)
		for j := range sample.Readings {
			r.recordReading(&sample.Readings[j], sample.Run)
		}
		r.recordStates(sample)
	}
}

// recordReading adds a reading's counts to the terms that were in force at its time.
func (r *Recorder) recordReading(reading *wire.Reading, sample record.Run) {
	const maxUnknownReadings = 100_000
	terms := r.terms.byService[reading.ServiceID].at(lastSecond(sample))
	if terms == nil {
		unknown := timedReading{Reading: *reading, sample: sample}
		r.unknownReadings = append(lastN(r.unknownReadings, maxUnknownReadings), unknown)
		return
	}
	s := r.byID[reading.ServiceID]
	period := periodOf(terms.ID, lastSecond(sample), terms.Term.Zone)
	if reading.Usage != (record.Usage{}) {
		r.batch.Usage[period] = r.batch.Usage[period].Plus(r.completeUsage(reading), 1)
		r.recordTraffic(reading, sample, terms)
	}
	for _, scored := range reading.Scores {
		if compliance.IsWaived(&terms.Agreement, scored.Objective, sample) {
			continue
		}
		if s != nil && scored.Kind == config.SurgePenalties {
			scored.Events = s.limitCorrection(scored.Level, scored.Events)
		}
		r.addScore(period, scored.Objective, scored.Score)
	}
	if s == nil {
		return
	}
	s.totals.Usage = s.totals.Plus(reading.Usage, 1)
	if compliance.InMaintenance(&terms.Agreement, lastSecond(sample)) {
		s.penaltiesSinceMaintenance = map[string]int64{}
	}
}

// limitCorrection returns the part of a change in a level's surge penalties that is booked. A dispatcher reports those
// penalties as they stand, and takes some back if it catches up within the surge interval. It must not take back those
// that maintenance waived, which were never booked.
func (s *serviceState) limitCorrection(level string, change int64) int64 {
	if s.penaltiesSinceMaintenance == nil {
		return change
	}
	change = max(change, -s.penaltiesSinceMaintenance[level])
	s.penaltiesSinceMaintenance[level] += change
	return change
}

// recordTraffic adds a metered service's traffic to the next write, and to the use of its allowances.
func (r *Recorder) recordTraffic(reading *wire.Reading, sample record.Run, terms *record.Terms) {
	if !terms.Billing.IsMetered() {
		return
	}
	during := intervalOf(sample).Intersect(contractTerm(&terms.Agreement))
	if during.Seconds() == 0 {
		return
	}
	traffic := r.completeUsage(reading)
	traffic.Offered -= traffic.Capped // A request past the contract's limits uses no allowance, and is owed no answer.
	r.batch.AddTraffic(reading.ServiceID, during, traffic)
	if s := r.byID[reading.ServiceID]; s != nil {
		for _, a := range s.allowances {
			a.add(lastSecond(sample), traffic)
		}
	}
}

// completeUsage returns a reading's usage, with the counts that a dispatcher of the first release leaves out.
func (r *Recorder) completeUsage(reading *wire.Reading) record.Usage {
	u := reading.Usage
	if !mayBeFromFirstRelease(u) {
		return u
	}
	u.Errors = u.Failed + u.Refused
	if r.countedInward[reading.ServiceID] {
		u.BytesIn = u.Sent
	} else {
		u.BytesOut = u.Sent
	}
	return u
}

// mayBeFromFirstRelease reports whether a usage has none of the counts that later dispatchers add.
func mayBeFromFirstRelease(u record.Usage) bool {
	return u.Errors == 0 && u.BytesOut == 0 && u.BytesIn == 0
}

// recordStates passes on what a sample shows of each metered service's state.
func (r *Recorder) recordStates(sample *wire.Sample) {
	at := lastSecond(sample.Run)
	seen := map[*serviceState]evidence{}
	// A sample leaves out the services that are idle, and have a backend.
	for _, s := range r.meteredOn[sample.Dispatcher] {
		if slices.Contains(s.versions.at(at).Dispatchers, sample.Dispatcher) {
			seen[s] = reachable
		}
	}
	for i := range sample.Readings {
		reading := &sample.Readings[i]
		s := r.byID[reading.ServiceID]
		if s == nil || !s.versions.at(at).Billing.IsMetered() {
			continue
		}
		if !reading.Retired {
			seen[s] &^= reachable
		}
		seen[s] |= evidenceOf(reading, r.completeUsage(reading), &s.versions.at(at).Agreement)
	}
	for s, e := range seen {
		s.observe(sample, e)
	}
}

// retryUnknownReadings records the readings of services that a reload has made known.
func (r *Recorder) retryUnknownReadings() {
	readings := r.unknownReadings
	r.unknownReadings = nil
	for i := range readings {
		r.recordReading(&readings[i].Reading, readings[i].sample)
	}
}

// periodOf returns the ledger's shortest period that holds a time.
func periodOf(termsID int64, at time.Time, zone calendar.Zone) record.Period {
	return record.Period{
		Terms: termsID,
		Start: at.Unix() - at.Unix()%int64(ledger.Fine),
		Day:   calendar.DateOf(at, zone).Start(zone).Unix(),
	}
}

func (r *Recorder) addScore(period record.Period, o config.Objective, score record.Score) {
	key := record.ScoreKey{Period: period, Objective: o}
	r.batch.Scores[key] = r.batch.Scores[key].Plus(score, 1)
}
