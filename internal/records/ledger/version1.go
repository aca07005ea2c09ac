package ledger

import (
	"math"
	"strconv"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// isVersion1 reports whether the file is still in format version 1, and so has none of the tables in schema2.sql.
// A ledger that Create has opened never is.
func (t *transaction) isVersion1() bool {
	if t.version == 0 {
		t.queryRow("PRAGMA user_version", nil, &t.version)
	}
	return t.version == 1
}

// migrate brings the file to the present format, as a part of the transaction.
func (t *transaction) migrate() {
	if t.isVersion1() {
		_, t.err = t.tx.Exec(format.Upgrade(t.version))
		t.version = Version
	}
}

// usageSelection applies a format to each column of usage, and joins the results with commas. It gives 0 for the
// columns that the file does not have.
func (t *transaction) usageSelection(format string) string {
	if !t.isVersion1() {
		return usageSums.formatColumns(format)
	}
	missing := len(strings.Fields(usageColumns)) - len(strings.Fields(version1UsageColumns))
	return sumTable{columns: version1UsageColumns}.formatColumns(format) + strings.Repeat(", 0", missing)
}

// noteVersion1Runs records that the runs so far were written in format version 1.
func (t *transaction) noteVersion1Runs() {
	t.exec("REPLACE INTO facts SELECT ?, max(ended) FROM runs HAVING count(*) > 0", version1UntilFact)
}

// Version1Until returns the Unix time until which the ledger was written in format version 1, or 0 if it never was.
func (v View) Version1Until() int64 {
	if v.t.isVersion1() {
		return math.MaxInt64
	}
	until, _ := strconv.ParseInt(v.t.fact(version1UntilFact), 10, 64) // Without the fact, it is 0.
	return until
}

// countedInVersion1 returns the times within during at which a service's traffic was counted in format version 1,
// which kept only sums. They are the times at which one of the service's dispatchers was running.
func (t *transaction) countedInVersion1(id config.ServiceID, during record.Interval) (counted record.Times) {
	until, err := strconv.ParseInt(t.fact(version1UntilFact), 10, 64)
	if err != nil || until <= during.Start {
		return nil
	}
	during.End = min(during.End, until)
	view := View{t}
	runs := view.Runs()
	for _, terms := range view.TermsOf(id) {
		inForce := record.Interval{Start: terms.Since.Unix(), End: until}
		if !terms.Until.IsZero() {
			inForce.End = terms.Until.Unix()
		}
		for _, dispatcher := range terms.Dispatchers {
			for _, run := range runs[dispatcher] {
				ran := record.Interval{Start: run.Start.Unix(), End: run.End.Unix()}
				counted = counted.With(ran.Intersect(inForce).Intersect(during))
			}
		}
	}
	return counted
}
