package ledger

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// Contradictions is the error of an intake whose CSV rows contradict each other, or the ledger's.
type Contradictions struct {
	// First lists the first few pairs of rows, and More says whether there are others.
	First []Contradiction
	More  bool
}

func (Contradictions) Error() string { return "rows contradict each other" }

// Contradiction is a pair of rows that cannot both be true. Either they give the same measure different rates, or the
// first gives fewer requests than the second gives errors.
type Contradiction struct {
	config.ServiceID
	// At is a time that both rows cover.
	At     time.Time
	Claims [2]Claim
}

// Claim is what a row of a CSV file says about a measure: Amount in the row's Seconds. For Down, Amount is 1 or 0.
type Claim struct {
	File string
	Row  int
	// Ingested is when the ledger took the row. It is zero for a row of the present intake.
	Ingested        time.Time
	Measure         record.Measure
	Amount, Seconds int64
}

const maxContradictions = 10

// contradict records a contradiction, unless the same two rows have one already.
func (m *rowMerger) contradict(firstMeasure record.Measure, first row, secondMeasure record.Measure, second row) {
	all := &m.contradictions
	if all.More {
		return
	}
	found := Contradiction{
		ServiceID: m.id,
		At:        time.Unix(max(first.Start, second.Start), 0).UTC(),
		Claims:    [...]Claim{m.claim(firstMeasure, first), m.claim(secondMeasure, second)},
	}
	switch {
	case slices.ContainsFunc(all.First, found.hasSameRows):
	case len(all.First) == maxContradictions:
		all.More = true
	default:
		all.First = append(all.First, found)
	}
}

func (c Contradiction) hasSameRows(other Contradiction) bool {
	return slices.EqualFunc(c.Claims[:], other.Claims[:], func(a, b Claim) bool {
		return a.File == b.File && a.Row == b.Row && a.Ingested.Equal(b.Ingested)
	})
}

func (m *rowMerger) claim(measure record.Measure, r row) Claim {
	c := Claim{Row: int(r.number), Measure: measure, Amount: r.Amount, Seconds: r.Per}
	if r.file >= m.firstFile {
		c.File = m.in.files[r.file-m.firstFile].name
	} else {
		m.t.queryRow("SELECT name, ingested FROM csv_files WHERE id = ?", list(r.file), &c.File, asTime(&c.Ingested))
	}
	return c
}
