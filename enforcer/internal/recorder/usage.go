package recorder

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// recordSamples has the waiting samples evaluated, and adds their counts to the next write.
func (r *Recorder) recordSamples() {
	samples, positions := r.inbox.drain()
	maps.Copy(r.batch.Spools, positions)
	r.evaluator.AddSamples(samples) // AddSamples also sorts them, as Runs.Add needs.
	for _, sample := range samples {
		run := r.saved.Runs.Add(sample.Dispatcher, sample.Run)
		r.batch.Runs.Add(sample.Dispatcher, run)
		for _, reading := range sample.Readings {
			r.recordReading(reading, sample.End.Add(-time.Second))
		}
	}
}

// recordReading adds a reading's counts to the terms that were in force at its time.
func (r *Recorder) recordReading(reading wire.Reading, at time.Time) {
	const maxUnknownReadings = 100_000
	termsID, agreement := r.termsAt(reading.ServiceID, at)
	if agreement == nil {
		r.unknownReadings = append(lastN(r.unknownReadings, maxUnknownReadings), reading)
		return
	}
	period := periodOf(termsID, at, agreement.Term.Zone)
	if reading.Usage != (record.Usage{}) {
		r.batch.Usage[period] = r.batch.Usage[period].Plus(reading.Usage, 1)
	}
	for _, scored := range reading.Scores {
		r.addScore(period, scored.Objective, scored.Score)
	}
	if s := r.byID[reading.ServiceID]; s != nil {
		s.totals.Usage = s.totals.Plus(reading.Usage, 1)
	}
}

// retryUnknownReadings records the readings of services that a reload has made known.
func (r *Recorder) retryUnknownReadings() {
	readings := r.unknownReadings
	r.unknownReadings = nil
	r.versions = map[config.ServiceID][]record.Terms{}
	for _, reading := range readings {
		r.recordReading(reading, r.now)
	}
}

// termsAt returns the version of a service's terms that was in force at a time, or else the nearest version. The
// agreement is nil if the service is unknown.
func (r *Recorder) termsAt(id config.ServiceID, at time.Time) (termsID int64, agreement *config.Agreement) {
	s := r.byID[id]
	versions, cached := r.versions[id]
	if !cached && (s == nil || at.Before(s.since)) {
		if err := r.Ledger.Read(func(v ledger.View) { versions = v.TermsOf(id) }); err == nil {
			r.versions[id] = versions
		}
	}
	for i := range slices.Backward(versions) {
		if i == 0 || !at.Before(versions[i].Since) {
			return versions[i].ID, &versions[i].Agreement
		}
	}
	if s == nil {
		return 0, nil
	}
	return s.termsID, s.Agreement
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
