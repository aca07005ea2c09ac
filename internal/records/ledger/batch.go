package ledger

import (
	"maps"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// Batch collects everything that has happened since the last write. It is written in one transaction.
type Batch struct {
	// Until is the end of the time that the batch covers.
	Until time.Time   `json:"until"`
	Runs  record.Runs `json:"runs,omitempty"`
	// Spools maps a spool's ID to the number of its last sample in the batch.
	Spools     map[string]int64                            `json:"spools,omitempty"`
	Usage      pairMap[record.Period, record.Usage]        `json:"usage,omitempty"`
	Scores     pairMap[record.ScoreKey, record.Score]      `json:"scores,omitempty"`
	Violations map[int64]record.Violation                  `json:"violations,omitempty"`
	Changes    []record.LevelChange                        `json:"changes,omitempty"`
	Overrides  []record.Override                           `json:"overrides,omitempty"`
	Cursors    pairMap[record.Subscription, record.Cursor] `json:"cursors,omitempty"`
	Mail       []record.Message                            `json:"mail,omitempty"`
	// Measured is filled by AddTraffic and AddState.
	Measured pairMap[config.ServiceID, *measurements] `json:"measured,omitempty"`
}

// NewBatch returns an empty batch.
func NewBatch(until time.Time) *Batch {
	return &Batch{
		Until:      until,
		Runs:       record.Runs{},
		Spools:     map[string]int64{},
		Usage:      pairMap[record.Period, record.Usage]{},
		Scores:     pairMap[record.ScoreKey, record.Score]{},
		Violations: map[int64]record.Violation{},
		Cursors:    pairMap[record.Subscription, record.Cursor]{},
		Measured:   pairMap[config.ServiceID, *measurements]{},
	}
}

// AddTraffic adds what a dispatcher counted for a service in one second, or evenly over a longer interval, to the
// series that View.Counts returns: Offered as the requests, and Errors, BytesOut and BytesIn. It does not add to
// Usage. The interval counts as measured even if it had no traffic. Intervals may come in any order, and may overlap.
func (b *Batch) AddTraffic(id config.ServiceID, second record.Interval, u record.Usage) {
	if second.Seconds() > 0 {
		b.measurementsOf(id).addTraffic(second, u)
	}
}

// AddState records that a service was up or down. Where the two overlap, down wins. While a service is up the enforcer
// is counting its traffic, so an idle second that is up needs no AddTraffic.
func (b *Batch) AddState(id config.ServiceID, during record.Interval, down bool) {
	if during.Seconds() > 0 {
		b.measurementsOf(id).addState(during, down)
	}
}

func (b *Batch) measurementsOf(id config.ServiceID) *measurements {
	m := b.Measured[id]
	if m == nil {
		m = &measurements{}
		b.Measured[id] = m
	}
	return m
}

// Add merges a later batch into b, for when b could not be written. The later batch's sums are merged by the quarter
// of an hour, and its measurements by the minute, so that a long outage takes little memory.
func (b *Batch) Add(later *Batch) {
	for period, usage := range later.Usage {
		period.Start -= period.Start % int64(Quarter)
		b.Usage[period] = b.Usage[period].Plus(usage, 1)
	}
	for key, score := range later.Scores {
		key.Start -= key.Start % int64(Quarter)
		b.Scores[key] = b.Scores[key].Plus(score, 1)
	}
	for id, m := range later.Measured {
		b.measurementsOf(id).add(m)
	}
	maps.Copy(b.Violations, later.Violations)
	maps.Copy(b.Cursors, later.Cursors)
	maps.Copy(b.Spools, later.Spools)
	for dispatcher, runs := range later.Runs {
		for _, run := range runs {
			b.Runs.Add(dispatcher, run)
		}
	}
	b.Until = later.Until
	b.Changes = append(b.Changes, later.Changes...)
	b.Overrides = append(b.Overrides, later.Overrides...)
	b.Mail = append(b.Mail, later.Mail...)
}

// Write stores a batch atomically.
func (l *Ledger) Write(b *Batch) error { return l.commit(entry{Batch: b}) }

func (t *transaction) applyBatch(b *Batch) {
	addUsage := usageSums.upsert("VALUES (0, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
	addScore := scoreSums.upsert("VALUES (0, ?, ?, ?, ?, ?, ?, ?, ?)")
	for dispatcher, runs := range b.Runs {
		for _, run := range runs {
			t.exec("REPLACE INTO runs VALUES (?, ?, ?)", dispatcher, run.Start.Unix(), run.End.Unix())
		}
	}
	for spool, stored := range b.Spools {
		t.exec("REPLACE INTO spools VALUES (?, ?)", spool, stored)
	}
	for p, u := range b.Usage {
		t.exec(addUsage, p.Terms, p.Start, p.Day,
			u.Wanted, u.Sent, u.Offered, u.Served, u.Refused, u.Capped, u.Failed, u.Response, u.Service,
			u.BytesOut, u.BytesIn, u.Errors)
	}
	for key, score := range b.Scores {
		t.exec(addScore, key.Terms, key.Start, key.Day, key.Kind, key.Level, key.Class, score.Good, score.Events)
	}
	for _, v := range b.Violations {
		t.exec("REPLACE INTO violations VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
			v.ID, v.Terms, v.Kind, v.Level, v.Class, v.Party,
			v.Start.Unix(), v.End.Unix(), v.Open, v.Target, v.Worst, v.Load)
	}
	for _, c := range b.Changes {
		t.exec("INSERT INTO changes VALUES (NULL, ?, ?, ?, ?)", c.Terms, c.At.Unix(), c.Level, c.Cause)
	}
	for _, o := range b.Overrides {
		t.exec("INSERT INTO overrides VALUES (NULL, ?, ?, ?, ?)", o.At.Unix(), asJSON(&o.Subject), o.Value, o.From)
	}
	for subscription, cursor := range b.Cursors {
		t.exec("REPLACE INTO cursors VALUES (?, ?)", asJSON(&subscription), asJSON(&cursor))
	}
	for _, m := range b.Mail {
		t.exec("INSERT INTO outbox VALUES (?, ?, 0, 0)", m.ID, asJSON(&m))
	}
	t.addMeasurements(b.Measured)
	if minute := b.Until.UTC().Format("2006-01-02T15:04Z"); minute != t.fact(rolledUpFact) {
		t.rollUp(b.Until)
		t.rollUpRecent(b.Until)
		t.setFact(rolledUpFact, minute)
	}
}
