package ledger

import (
	"fmt"
	"strings"
	"time"

	"example.com/esla/internal/records/record"
)

// Span is the seconds of a period of sums.
type Span int64

// The spans. Sums are written for Fine periods.
const (
	Fine    Span = 10
	Quarter Span = 15 * 60
	Day     Span = 24 * 60 * 60
)

// kept gives how long a span's sums are, or 0 for ever.
func (s Span) kept() time.Duration {
	return map[Span]time.Duration{Fine: time.Hour, Quarter: 48 * time.Hour}[s]
}

// SpanFor gives the finest that is kept for some length of time.
func SpanFor(length time.Duration) Span {
	for _, span := range []Span{Fine, Quarter} {
		if length <= span.kept() {
			return span
		}
	}
	return Day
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

// rollUp moves the newest sums into those of each span, and drops the periods that have
// been kept for long enough. A statement reads only days, and so does not change.
func (t *transaction) rollUp(now time.Time) {
	for _, s := range []sums{usageSums, scoreSums} {
		for _, span := range []Span{Fine, Quarter, Day} {
			start := fmt.Sprintf("start - start %% %d", span)
			if span == Day {
				start = "day"
			} else {
				t.exec("DELETE FROM "+s.table+" WHERE span = ? AND terms IN (SELECT id FROM terms) AND start < ?", span, now.Add(-span.kept()).Unix()-int64(span))
			}
			t.exec(s.add(fmt.Sprintf("SELECT %d, terms, %s, day%s, %s FROM %s WHERE span = 0 GROUP BY 2, 3, 4%[3]s", span, start, s.keys, s.list("sum(%s)"), s.table)))
		}
		t.exec("DELETE FROM " + s.table + " WHERE span = 0")
	}
}

const usageColumns = "wanted sent offered served refused capped failed response service"

// usageFields returns the scan destinations for usageColumns.
func usageFields(u *record.Usage) []any {
	return list(&u.Wanted, &u.Sent, &u.Offered, &u.Served, &u.Refused, &u.Capped, &u.Failed, &u.Response, &u.Service)
}
