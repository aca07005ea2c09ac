package quote

import (
	"fmt"
	"strings"

	"example.com/esla/internal/base/terminal"
)

// Table gives the lines as cells under their headings, with the total last. Its
// last three columns are figures.
func (q *Quote) Table() [][]string {
	unit := "Hours"
	if q.Every == "month" {
		unit = "Months"
	}
	rows := [][]string{{"Service", "For", unit, "Rate", q.Currency}}
	for _, line := range q.Lines {
		length := grouped(line.Hours.String())
		switch {
		case line.Item == Setup:
			length = "once"
		case q.Every == "month":
			length = line.Months.Round(3).String()
		}
		rows = append(rows, []string{line.Service, line.Subject(), length, q.rate(line), line.Amount.String()})
	}
	return append(rows, []string{"Total", "", "", "", q.Total.String()})
}

func (q *Quote) rate(line Line) string {
	if line.Rate.Round(q.Total.places).Equal(line.Rate) {
		return grouped(line.Rate.StringFixed(q.Total.places))
	}
	return grouped(line.Rate.Round(q.Total.places + 4).String())
}

// Subject says in a few words what the line is for.
func (l Line) Subject() string {
	switch {
	case l.Item == Setup || l.Item == Service:
		return string(l.Item) + " fee"
	case l.Reserve:
		return fmt.Sprintf("%s: %s more in reserve", l.Level, l.Quantity)
	case l.Item == "storage":
		return fmt.Sprintf("%s: %s stored", l.Level, l.Quantity)
	}
	return l.Level + ": " + l.Quantity
}

// Notes says, a sentence for each, what the total leaves out.
func (q *Quote) Notes() []string {
	var notes []string
	for _, line := range q.WhenUsed {
		notes = append(notes, fmt.Sprintf("Not in the total: while %s is at the level %s, its %s is charged as %s, at %s %s for each %s.",
			line.Service, line.Level, line.Item, line.Quantity, q.Currency, q.rate(line), q.Every))
	}
	return notes
}

// String gives the quote for a terminal.
func (q *Quote) String() string {
	lines := append([]string{terminal.Printable(q.Contract) + ": " + q.Period.String(), ""}, terminal.Table("llrrr", q.Table())...)
	for _, note := range q.Notes() {
		lines = append(lines, "", terminal.Printable(note))
	}
	return strings.Join(lines, "\n") + "\n"
}
