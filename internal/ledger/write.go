package ledger

import (
	"fmt"
	"maps"
	"strings"
	"time"
)

// Batch is what has happened since the last one was written.
type Batch struct {
	// Until is how far the run has come.
	Until time.Time
	// Gaps are times in it for which the process did not run after all.
	Gaps       []Run
	Usage      map[Period]Usage
	Scores     map[Scored]Score
	Violations map[int64]Violation
	Changes    []Change
	Overrides  []Override
	Cursors    map[Subscription]Cursor
	Mail       []Message
}

// NewBatch makes an empty one.
func NewBatch() *Batch {
	return &Batch{Usage: map[Period]Usage{}, Scores: map[Scored]Score{}, Violations: map[int64]Violation{}, Cursors: map[Subscription]Cursor{}}
}

// Add takes in a later batch, for when this one could not be written. Its sums are
// kept by the quarter of an hour, so that a long wait takes little memory.
func (b *Batch) Add(later *Batch) {
	for period, usage := range later.Usage {
		period.Start -= period.Start % int64(Quarter)
		b.Usage[period] = b.Usage[period].Plus(usage, 1)
	}
	for of, score := range later.Scores {
		of.Start -= of.Start % int64(Quarter)
		b.Scores[of] = b.Scores[of].Plus(score, 1)
	}
	maps.Copy(b.Violations, later.Violations)
	maps.Copy(b.Cursors, later.Cursors)
	b.Gaps = append(b.Gaps, later.Gaps...)
	b.Until, b.Changes, b.Overrides, b.Mail = later.Until, append(b.Changes, later.Changes...), append(b.Overrides, later.Overrides...), append(b.Mail, later.Mail...)
}

// Span is the seconds of a period of sums.
type Span int64

// The spans. Sums are written for Fine periods.
const (
	Fine    Span = 10
	Quarter Span = 15 * 60
	Day     Span = 24 * 60 * 60
)

// Kept gives how long a span's sums are, or 0 for ever.
func (s Span) Kept() time.Duration {
	return map[Span]time.Duration{Fine: time.Hour, Quarter: 48 * time.Hour}[s]
}

// sums is a table of them.
type sums struct{ table, keys, columns string }

var (
	usageSums = sums{"usage", "", usageColumns}
	scoreSums = sums{"scores", ", objective, level, class", "good events"}
)

func (s sums) list(format string) string {
	var items []string
	for column := range strings.FieldsSeq(s.columns) {
		items = append(items, fmt.Sprintf(format, column))
	}
	return strings.Join(items, ", ")
}

func (s sums) add(rows string) string {
	return "INSERT INTO " + s.table + " " + rows + " ON CONFLICT DO UPDATE SET " + s.list("%s = %[1]s + excluded.%[1]s")
}

// Write adds all of a batch, or nothing.
func (l *Ledger) Write(b *Batch) error {
	addUsage, addScore := usageSums.add("VALUES (0, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"), scoreSums.add("VALUES (0, ?, ?, ?, ?, ?, ?, ?, ?)")
	const extend = "UPDATE runs SET ended = max(ended, ?) WHERE id = (SELECT max(id) FROM runs)"
	return l.change(func(t *transaction) {
		for _, gap := range b.Gaps {
			t.exec(extend, gap.Start.Unix())
			t.exec("INSERT INTO runs VALUES (NULL, ?1, ?1)", gap.End.Unix())
		}
		t.exec(extend, b.Until.Unix())
		for p, u := range b.Usage {
			t.exec(addUsage, p.Terms, p.Start, p.Day, u.Wanted, u.Sent, u.Offered, u.Served, u.Refused, u.Capped, u.Failed, u.Response, u.Service)
		}
		for of, score := range b.Scores {
			t.exec(addScore, of.Terms, of.Start, of.Day, of.Kind, of.Level, of.Class, score.Good, score.Events)
		}
		for _, v := range b.Violations {
			t.exec("REPLACE INTO violations VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
				v.ID, v.Terms, v.Kind, v.Level, v.Class, v.Party, v.Start.Unix(), v.End.Unix(), v.Open, v.Target, v.Worst, v.Load)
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
	})
}

// RollUp moves the newest sums into those of each span, and drops the periods that have
// been kept for long enough. A statement reads only days, and so does not change.
func (l *Ledger) RollUp(now time.Time) error {
	return l.change(func(t *transaction) {
		for _, s := range []sums{usageSums, scoreSums} {
			for _, span := range []Span{Fine, Quarter, Day} {
				start := fmt.Sprintf("start - start %% %d", span)
				if span == Day {
					start = "day"
				} else {
					t.exec("DELETE FROM "+s.table+" WHERE span = ? AND terms IN (SELECT id FROM terms) AND start < ?", span, now.Add(-span.Kept()).Unix()-int64(span))
				}
				t.exec(s.add(fmt.Sprintf("SELECT %d, terms, %s, day%s, %s FROM %s WHERE span = 0 GROUP BY 2, 3, 4%[3]s", span, start, s.keys, s.list("sum(%s)"), s.table)))
			}
			t.exec("DELETE FROM " + s.table + " WHERE span = 0")
		}
	})
}
