package ledger

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"example.com/esla/internal/records/record"
)

// row is what one row of a CSV file says about one measure, or a part of that.
type row struct {
	record.Count
	// file is the file's number in the ledger, and number is the row's number in the file.
	file, number int32
}

// packRows packs one day's rows, which are in order and do not overlap.
func packRows(day int64, rows []row) packedDay {
	counts := make([]record.Count, len(rows))
	var places []byte
	var previous row
	for i, r := range rows {
		counts[i] = r.Count
		places = appendVarints(places, int64(r.file-previous.file), int64(r.number-previous.number))
		previous = r
	}
	p := packDay(day, counts)
	p.places = places
	return p
}

// rowsOfDay returns what packRows stored.
func (t *transaction) rowsOfDay(key dayKey) []row {
	p := t.loadDay(key)
	counts := t.unpack(nil, key.day, p.counts)
	rows := make([]row, len(counts))
	places := varintReader{rest: p.places}
	var r row
	for i, count := range counts {
		r.Count = count
		r.file += int32(places.next())
		r.number += int32(places.next())
		rows[i] = r
	}
	t.fail(places.err)
	return rows
}

// overlayRows is overlay for rows: it returns the preferred rows, and the others wherever those say nothing.
func overlayRows(preferred, others []row) []row {
	var covered record.Times
	for _, r := range preferred {
		covered = covered.With(r.Interval)
	}
	merged := make([]row, 0, len(preferred)+len(others))
	for _, r := range others {
		for _, part := range without([]record.Count{r.Count}, covered.Overlapping(r.Interval)) {
			for len(preferred) > 0 && preferred[0].Start < part.Start {
				merged = append(merged, preferred[0])
				preferred = preferred[1:]
			}
			merged = append(merged, row{Count: part, file: r.file, number: r.number})
		}
	}
	return append(merged, preferred...)
}

// rowsWithin returns a copy of the parts of ordered rows that lie within during.
func rowsWithin(rows []row, during record.Interval) []row {
	first := sort.Search(len(rows), func(i int) bool { return rows[i].End > during.Start })
	after := sort.Search(len(rows), func(i int) bool { return rows[i].Start >= during.End })
	parts := slices.Clone(rows[first:after])
	for i := range parts {
		parts[i].Interval = parts[i].Intersect(during)
	}
	return parts
}

// compareRates compares the amounts that two counts give to one second, exactly.
func compareRates(a, b record.Count) int {
	aHigh, aLow := bits.Mul64(uint64(a.Amount), uint64(b.Per))
	bHigh, bLow := bits.Mul64(uint64(b.Amount), uint64(a.Per))
	return cmp.Or(cmp.Compare(aHigh, bHigh), cmp.Compare(aLow, bLow))
}
