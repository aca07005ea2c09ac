package diff

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/terminal"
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
		lines = append(lines, indent+change.line())
		for _, term := range change.Terms {
			lines = append(lines, indent+"    "+term)
		}
	}
	return lines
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

// effectLines returns a line for the price, for the first limit, which is the farm's bandwidth, and for each
// other limit that changes.
func (d *Diff) effectLines() []string {
	var lines []string
	if d.PriceError != nil {
		lines = append(lines, "price: unknown, because "+d.PriceError.Error())
	}
	if d.Price != nil {
		lines = append(lines, d.Price.line())
	}
	for i, p := range d.Peaks {
		if i == 0 || p.Old.Peak != p.New.Peak || p.Old.Limit != p.New.Limit {
			lines = append(lines, p.line())
		}
	}
	return lines
}

func (p *PriceChange) line() string {
	difference := "no change"
	switch amount := p.Difference(); amount.Sign() {
	case 1:
		difference = "+" + amount.String()
	case -1:
		difference = amount.String()
	}
	line := fmt.Sprintf("price: %s %s → %s (%s), for %s",
		p.New.Currency, p.Old.Total, p.New.Total, difference, p.Old.Period)
	if p.New.Period.String() != p.Old.Period.String() {
		line += " → " + p.New.Period.String()
	}
	return line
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
