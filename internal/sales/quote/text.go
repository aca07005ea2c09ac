package quote

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/terminal"
)

// Table returns the quote as rows of cells: the headings, a row for each line, and the total.
// The last three columns hold numbers.
func (q *Quote) Table() [][]string {
	unit := "Hours"
	if q.Every == "month" {
		unit = "Months"
	}
	rows := [][]string{{"Service", "For", unit, "Rate", q.Currency}}
	for _, line := range q.Lines {
		row := []string{line.Service, line.Description(), q.formatTime(line), q.formatRate(line), line.Amount.String()}
		rows = append(rows, row)
	}
	return append(rows, []string{"Total", "", "", "", q.Total.String()})
}

// formatTime returns the number of hours or months that a line charges for.
func (q *Quote) formatTime(line Line) string {
	switch {
	case line.Item == Setup:
		return "once"
	case !line.IsRecurring():
		return ""
	case q.Every == "month":
		return line.Months.Round(3).String()
	}
	return GroupThousands(line.Hours.String())
}

// formatRate returns a line's rate, or "" for a share, which its description gives.
func (q *Quote) formatRate(line Line) string {
	if line.Item == Discount || line.Item == Tax {
		return ""
	}
	return FormatRate(line.Rate, q.Currency)
}

// Description says in a few words what the line is for.
func (l Line) Description() string {
	if l.Year > 0 {
		return fmt.Sprintf("%s, year %d", l.describeItem(), l.Year)
	}
	return l.describeItem()
}

func (l Line) describeItem() string {
	switch {
	case l.Item == Setup || l.Item == Service:
		return string(l.Item) + " fee"
	case l.Item == Monthly:
		return "monthly price"
	case l.Item == Discount || l.Item == Tax:
		return string(l.Item) + " of " + l.Quantity
	case l.Reserve:
		return fmt.Sprintf("%s: %s more in reserve", l.Level, l.Quantity)
	case l.Item == "storage":
		return fmt.Sprintf("%s: %s stored", l.Level, l.Quantity)
	}
	return l.Level + ": " + l.Quantity
}

// Notes returns a sentence for each charge in WhenUsed, which the total leaves out.
func (q *Quote) Notes() []string {
	var notes []string
	for _, line := range q.WhenUsed {
		notes = append(notes, fmt.Sprintf(
			"Not in the total: while %s is at the level %s, its %s is charged as %s, at %s %s for each %s.",
			line.Service, line.Level, line.Item, line.Quantity, q.Currency, q.formatRate(line), q.Every))
	}
	return notes
}

// String formats the quote for a terminal.
func (q *Quote) String() string {
	lines := []string{terminal.Printable(q.Contract) + ": " + q.Period.String(), ""}
	lines = append(lines, terminal.Table("llrrr", q.Table())...)
	monthly := fmt.Sprintf("A whole month costs %s %s", q.Currency, q.Monthly)
	if slices.ContainsFunc(q.Lines, func(l Line) bool { return l.Year > 0 }) {
		monthly += fmt.Sprintf(", at the price of %s", q.Period.First)
	}
	lines = append(lines, "", monthly+".")
	for _, note := range append(q.Notes(), q.Metered...) {
		lines = append(lines, "", terminal.Printable(note))
	}
	return strings.Join(lines, "\n") + "\n"
}
