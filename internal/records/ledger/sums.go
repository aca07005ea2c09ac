package ledger

import (
	"fmt"
	"strings"
	"time"

	"example.com/esla/internal/records/record"
)

// Span is the resolution of stored sums: the length of one period, in seconds.
type Span int64

// The spans. A Batch has Fine periods, which are later rolled up into all three spans.
const (
	Fine    Span = 10
	Quarter Span = 15 * 60
	Day     Span = 24 * 60 * 60
)

// retention returns how long the span's sums are kept, or 0 if they are kept for ever.
func (s Span) retention() time.Duration {
	switch s {
	case Fine:
		return time.Hour
	case Quarter:
		return 48 * time.Hour
	default:
		return 0
	}
}

// SpanFor returns the finest span whose sums are kept for at least a length of time.
func SpanFor(length time.Duration) Span {
	for _, span := range []Span{Fine, Quarter} {
		if length <= span.retention() {
			return span
		}
	}
	return Day
}

// sumTable describes a table of sums, so that usage and scores can share their SQL.
type sumTable struct {
	name string
	// extraKeys lists the key columns beyond span, terms, start and day, each after a comma.
	extraKeys string
	// columns lists the summed columns, separated by spaces.
	columns string
}

var (
	usageSums = sumTable{name: "usage", columns: usageColumns}
	scoreSums = sumTable{name: "scores", extraKeys: ", objective, level, class", columns: "good events"}
)

const (
	version1UsageColumns = "wanted sent offered served refused capped failed response service"
	usageColumns         = version1UsageColumns + " bytes_out bytes_in errors"
)

// usageFields returns the scan destinations for usageColumns.
func usageFields(u *record.Usage) []any {
	return list(
		&u.Wanted, &u.Sent, &u.Offered, &u.Served, &u.Refused, &u.Capped, &u.Failed, &u.Response, &u.Service,
		&u.BytesOut, &u.BytesIn, &u.Errors,
	)
}

// formatColumns applies a format to the name of each summed column, and joins the results with commas.
func (s sumTable) formatColumns(format string) string {
	var items []string
	for column := range strings.FieldsSeq(s.columns) {
		items = append(items, fmt.Sprintf(format, column))
	}
	return strings.Join(items, ", ")
}

// upsert returns a statement that adds rows, given as a VALUES or SELECT clause, to the sums that are already stored.
func (s sumTable) upsert(rows string) string {
	additions := s.formatColumns("%s = %[1]s + excluded.%[1]s")
	return "INSERT INTO " + s.name + " " + rows + " ON CONFLICT DO UPDATE SET " + additions
}

// rollUp moves the newly written sums, whose span is 0, into the periods of every span, and deletes the periods that
// are past their retention. A billing statement reads only span 0 and days, so rolling up does not change it.
func (t *transaction) rollUp(now time.Time) {
	for _, table := range []sumTable{usageSums, scoreSums} {
		deleteExpired := "DELETE FROM " + table.name +
			" WHERE span = ? AND terms IN (SELECT id FROM terms) AND start < ?"
		for _, span := range []Span{Fine, Quarter, Day} {
			start := "day"
			if span != Day {
				start = fmt.Sprintf("start - start %% %d", span)
				t.exec(deleteExpired, span, now.Add(-span.retention()).Unix()-int64(span))
			}
			rows := fmt.Sprintf("SELECT %d, terms, %s, day%s, %s FROM %s WHERE span = 0 GROUP BY 2, 3, 4%[3]s",
				span, start, table.extraKeys, table.formatColumns("sum(%s)"), table.name)
			t.exec(table.upsert(rows))
		}
		t.exec("DELETE FROM " + table.name + " WHERE span = 0")
	}
}
