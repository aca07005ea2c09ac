package recorder

import (
	"maps"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// inbox takes each sample once. A spool's number is written with the samples up to it, and
// its dispatcher keeps them until it is told so.
type inbox struct {
	receiving   sync.Mutex
	heard, kept map[string]int64
	samples     []wire.Sample
	// moved has the numbers that those samples bring their spools to.
	moved map[string]int64

	// The steward's lock guards the rest. versions has the terms of services whose samples came
	// late, and strays the readings of those that the manager's files do not have yet.
	versions map[config.ServiceID][]record.Terms
	strays   []wire.Reading
}

func (in *inbox) openInbox(kept map[string]int64) {
	in.heard = maps.Clone(kept)
	in.kept = kept
	in.moved = map[string]int64{}
}

// Deliver takes those of some samples that it has not had, unless any before them are missing.
func (in *inbox) Deliver(d wire.Delivery) wire.Receipt {
	in.receiving.Lock()
	defer in.receiving.Unlock()
	for _, sample := range d.Samples {
		if heard := in.heard[d.Spool]; d.After <= heard && sample.Number > heard {
			in.samples = append(in.samples, sample)
			in.heard[d.Spool] = sample.Number
			in.moved[d.Spool] = sample.Number
		}
	}
	return wire.Receipt{Received: in.heard[d.Spool], Stored: in.kept[d.Spool]}
}

func (in *inbox) noteKept(spools map[string]int64) {
	in.receiving.Lock()
	defer in.receiving.Unlock()
	maps.Copy(in.kept, spools)
}

// takeSamples judges them by their own times, so those that waited for a manager give the
// violations that they would have given at once.
func (s *Recorder) takeSamples() {
	s.receiving.Lock()
	samples := s.samples
	maps.Copy(s.batch.Spools, s.moved)
	s.samples = nil
	s.moved = map[string]int64{}
	s.receiving.Unlock()

	slices.SortStableFunc(samples, func(a, b wire.Sample) int { return a.End.Compare(b.End) })
	var due []*ward
	for i, sample := range samples {
		s.batch.Runs.Add(sample.Dispatcher, s.past.Runs.Add(sample.Dispatcher, sample.Run))
		for _, w := range s.byDispatcher[sample.Dispatcher] {
			if w.attend(sample) {
				due = append(due, w)
			}
		}
		for _, reading := range sample.Readings {
			s.book(reading, sample.End.Add(-time.Second))
			if s.byID[reading.ServiceID] != nil {
				s.byID[reading.ServiceID].gather(sample, reading)
			}
		}
		if i+1 == len(samples) || samples[i+1].End.After(sample.End) {
			for _, w := range due {
				w.sit(sample.End)
			}
			due = due[:0]
		}
	}
}

func (s *Recorder) book(r wire.Reading, at time.Time) {
	const mostStrays = 100_000
	id, agreement := s.termsAt(r.ServiceID, at)
	if agreement == nil {
		s.strays = append(s.strays[max(len(s.strays)-mostStrays, 0):], r)
		return
	}
	period := periodOf(id, at, agreement.Term.Zone)
	if r.Usage != (record.Usage{}) {
		s.batch.Usage[period] = s.batch.Usage[period].Plus(r.Usage, 1)
	}
	for _, scored := range r.Scores {
		s.addScore(period, scored.Objective, scored.Score)
	}
	if w := s.byID[r.ServiceID]; w != nil {
		w.totals.Usage = w.totals.Plus(r.Usage, 1)
	}
}

func (s *Recorder) bookStrays() {
	strays := s.strays
	s.strays = nil
	s.versions = map[config.ServiceID][]record.Terms{}
	for _, r := range strays {
		s.book(r, s.now)
	}
}

// termsAt gives the version that was in force, or else the nearest, or nil.
func (s *Recorder) termsAt(id config.ServiceID, at time.Time) (int64, *config.Agreement) {
	w := s.byID[id]
	versions, known := s.versions[id]
	if !known && (w == nil || at.Before(w.since)) && s.Ledger.Read(func(v ledger.View) { versions = v.TermsOf(id) }) == nil {
		s.versions[id] = versions
	}
	for i := len(versions) - 1; i >= 0; i-- {
		if i == 0 || !at.Before(versions[i].Since) {
			return versions[i].ID, &versions[i].Agreement
		}
	}
	if w == nil {
		return 0, nil
	}
	return w.terms, w.Agreement
}

func periodOf(terms int64, at time.Time, zone calendar.Zone) record.Period {
	return record.Period{Terms: terms, Start: at.Unix() - at.Unix()%int64(ledger.Fine), Day: calendar.DateOf(at, zone).Start(zone).Unix()}
}

func (s *Recorder) addScore(period record.Period, o config.Objective, score record.Score) {
	of := record.ScoreKey{Period: period, Objective: o}
	s.batch.Scores[of] = s.batch.Scores[of].Plus(score, 1)
}
