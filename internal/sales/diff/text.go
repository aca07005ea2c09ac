package diff

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/sales/quote"
)

// String lists the changes under the titles of the items that contain them, and then their effects.
func (d *Diff) String() string {
	if len(d.Changes) == 0 {
		return "no change of meaning\n"
	}
	lines := d.changeLines()
	if effects := d.effectLines(); effects != nil {
		lines = append(lines, "")
		lines = append(lines, effects...)
	}
	for i := range lines {
		lines[i] = terminal.Printable(lines[i]) + "\n"
	}
	return strings.Join(lines, "")
}

func (d *Diff) changeLines() []string {
	var lines []string
	for i, change := range d.Changes {
		startsGroup := i == 0 || !slices.Equal(change.Within, d.Changes[i-1].Within)
		if startsGroup && i > 0 {
			lines = append(lines, "")
		}
		indent := ""
		if len(change.Within) > 0 {
			indent = "  "
			if startsGroup {
				lines = append(lines, strings.Join(change.Within, " › "))
			}
		}
		for _, line := range change.lines() {
			lines = append(lines, indent+line)
		}
		for _, term := range change.Terms {
			lines = append(lines, indent+"    "+term)
		}
	}
	return lines
}

// lines returns the change in one line or, for a long text, with the old and the new text one above the other.
func (c Change) lines() []string {
	const longText = 80
	if c.Kind == Changed && len(c.Old)+len(c.New) > longText {
		return []string{"~ " + c.What, "    was: " + c.Old, "    now: " + c.New}
	}
	return []string{c.line()}
}

func (c Change) line() string {
	switch c.Kind {
	case Added:
		return strings.TrimSuffix("+ "+c.What+": "+c.New, ": ")
	case Removed:
		return strings.TrimSuffix("- "+c.What+": "+c.Old, ": ")
	case Reordered:
		return fmt.Sprintf("~ %s are in a new order: %s → %s", c.What, c.Old, c.New)
	}
	return fmt.Sprintf("~ %s: %s → %s", c.What, c.Old, c.New)
}

// effectLines returns lines for the price, for the first limit, which is the farm's bandwidth, and for each
// other limit that changes.
func (d *Diff) effectLines() []string {
	var lines []string
	if d.PriceError != nil {
		lines = append(lines, "price: unknown, because "+d.PriceError.Error())
	}
	if d.Price != nil {
		lines = append(lines, d.Price.lines()...)
	}
	for i, p := range d.Peaks {
		if i == 0 || p.Old.Peak != p.New.Peak || p.Old.Limit != p.New.Limit {
			lines = append(lines, p.line())
		}
	}
	return lines
}

// lines returns a line for a month's total, and a line for the total over the quoted periods.
func (p *PriceChange) lines() []string {
	period := p.Old.Period.String()
	if p.New.Period.String() != period {
		period += " → " + p.New.Period.String()
	}
	return []string{
		"price: " + p.compare(p.OldMonthly, p.NewMonthly) + " a month",
		"price: " + p.compare(p.Old.Total, p.New.Total) + ", for " + period,
	}
}

// compare returns an old and a new amount, with their difference unless the currency has changed.
func (p *PriceChange) compare(before, after quote.Money) string {
	old := strings.TrimSpace(p.Old.Currency + " " + before.String())
	if !p.sameCurrency() {
		return old + " → " + strings.TrimSpace(p.New.Currency+" "+after.String())
	}
	difference := "no change"
	switch amount := after.Minus(before); amount.Sign() {
	case 1:
		difference = "+" + amount.String()
	case -1:
		difference = amount.String()
	}
	return fmt.Sprintf("%s → %s (%s)", old, after, difference)
}

func (p PeakChange) line() string {
	format := p.New.Format
	difference := "no change"
	switch {
	case p.New.Peak > p.Old.Peak:
		difference = "+" + format(p.New.Peak-p.Old.Peak)
	case p.New.Peak < p.Old.Peak:
		difference = "-" + format(p.Old.Peak-p.New.Peak)
	}
	line := fmt.Sprintf("%s: peak %s → %s (%s) of %s",
		p.New.Subject(), format(p.Old.Peak), format(p.New.Peak), difference, format(p.New.Limit))
	if p.New.Peak > p.New.Limit {
		line += ", oversold by " + format(p.New.Peak-p.New.Limit)
	}
	return line
}
