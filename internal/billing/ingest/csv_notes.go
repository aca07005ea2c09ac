package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/spelling"
)

// notes says what was left out of the file, and what was assumed.
func (f *csvFile) notes(r Request) []string {
	notes := f.unplacedNotes()
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	n := f.notation
	add(f.firstRemark > 0, fmt.Sprintf("rows with no times are left out, such as row %d", f.firstRemark))
	add(n.zoneless && r.Zone == nil, "times with no zone are read as UTC; if they are local, give --zone")
	add(n.dayFirst && !n.monthFirst, "dates are read with the day first, as some of them must be")
	add(n.monthFirst && !n.dayFirst, "dates are read with the month first, as some of them must be")
	add(n.scientific, "numbers such as 1.44E+09 are taken as written, but a spreadsheet may have rounded them")
	add(n.fractional, "fractions are rounded to whole requests and bytes")
	add(f.result.Until.After(r.Now), "some rows end in the future")
	return notes
}

// unplacedNotes explains the unknown names, the commonest first.
func (f *csvFile) unplacedNotes() (notes []string) {
	names := slices.SortedFunc(maps.Keys(f.unplaced), func(a, b config.ServiceID) int {
		return cmp.Or(f.unplaced[b].count-f.unplaced[a].count, f.unplaced[a].first-f.unplaced[b].first)
	})
	for i, name := range names {
		if i == maxListed {
			return append(notes, "and "+spelling.Count(len(names)-i, "more unknown name"))
		}
		rows := f.unplaced[name]
		which := fmt.Sprintf("row %d is", rows.first)
		if rows.count > 1 {
			which = fmt.Sprintf("row %d and %d more are", rows.first, rows.count-1)
		}
		notes = append(notes, which+" not placed: "+f.directory.explain(name))
	}
	return notes
}
