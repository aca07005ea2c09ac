package ledger

import (
	"example.com/esla/internal/records/record"
)

// Row is what one row of a CSV file says about one measure, or a part of that.
type Row struct {
	record.Count
	// File is the file's number in the ledger, and Number is the row's number in the file.
	File, Number int32
}

// packRows packs one day's rows, which are in order and do not overlap.
func packRows(day int64, rows []Row) packedDay {
	counts := make([]record.Count, len(rows))
	var places []byte
	var previous Row
	for i, row := range rows {
		counts[i] = row.Count
		places = appendVarints(places, int64(row.File-previous.File), int64(row.Number-previous.Number))
		previous = row
	}
	p := packDay(day, counts)
	p.places = places
	return p
}

// rowsOfDay returns what packRows stored.
func (t *transaction) rowsOfDay(key dayKey) []Row {
	p := t.loadDay(key)
	counts := t.unpack(nil, key.day, p.counts)
	rows := make([]Row, len(counts))
	places := varintReader{rest: p.places}
	var row Row
	for i, count := range counts {
		row.Count = count
		row.File += int32(places.next())
		row.Number += int32(places.next())
		rows[i] = row
	}
	t.fail(places.err)
	return rows
}

// overlayRows is overlay for rows: it returns the preferred rows, and the others wherever those say nothing.
func overlayRows(preferred, others []Row) []Row {
	var covered intervals
	for _, row := range preferred {
		covered = covered.with(row.Interval)
	}
	merged := make([]Row, 0, len(preferred)+len(others))
	for _, row := range others {
		for _, part := range without([]record.Count{row.Count}, covered.overlapping(row.Interval)) {
			for len(preferred) > 0 && preferred[0].Start < part.Start {
				merged = append(merged, preferred[0])
				preferred = preferred[1:]
			}
			merged = append(merged, Row{Count: part, File: row.File, Number: row.Number})
		}
	}
	return append(merged, preferred...)
}
