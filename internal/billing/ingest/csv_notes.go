package ingest

import (
	"fmt"
	"slices"

	"example.com/esla/enforcer/config"
)

// notes says what was left out of the file, and what was assumed.
func (f *csvFile) notes(r Request) []string {
	notes := f.placementNotes()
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

// placementNotes explains the rows that have an unknown name, or that do not lie within their service's term.
func (f *csvFile) placementNotes() []string {
	return slices.Concat(
		f.unknown.notes("more unknown name", func(name config.ServiceID) string {
			return "not placed: " + f.directory.explain(name)
		}),
		f.outside.notes("more such service", func(id config.ServiceID) string {
			return "not placed: outside " + f.directory.describeTerm(id)
		}),
		f.partlyOutside.notes("more such service", func(id config.ServiceID) string {
			return "partly outside " + f.directory.describeTerm(id) + ": only the share within it counts"
		}),
	)
}
