package diff

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/validator"
)

// String lists the changes under the items that they are in, then their effects.
func (d *Diff) String() string {
	if len(d.Changes) == 0 {
		return "no change of meaning\n"
	}
	var lines, last []string
	for i, change := range d.Changes {
		indent := ""
		if len(change.Within) > 0 {
			indent = "  "
		}
		if i > 0 && !slices.Equal(change.Within, last) {
			lines = append(lines, "")
		}
		if len(change.Within) > 0 && !slices.Equal(change.Within, last) {
			lines = append(lines, strings.Join(change.Within, " › "))
		}
		lines = append(lines, indent+change.line())
		last = change.Within
		for _, term := range change.Terms {
			lines = append(lines, indent+"    "+term)
		}
	}
	if effects := d.effects(); effects != nil {
		lines = append(append(lines, ""), effects...)
	}
	for i := range lines {
		lines[i] = terminal.Printable(lines[i]) + "\n"
	}
	return strings.Join(lines, "")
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

func (d *Diff) effects() (lines []string) {
	if d.Unpriced != "" {
		lines = append(lines, "price: unknown, because "+d.Unpriced)
	}
	if d.Prices != nil {
		was := d.Prices[0]
		is := d.Prices[1]
		change := is.Total.Minus(was.Total)
		line := fmt.Sprintf("price: %s %s → %s (%s), for %s", is.Currency, was.Total, is.Total, signed(change.Sign(), change.String()), was.Period)
		if is.Period.String() != was.Period.String() {
			line += " → " + is.Period.String()
		}
		lines = append(lines, line)
	}
	for i, peaks := range d.Peaks {
		was := peaks[0]
		is := peaks[1]
		if i > 0 && was.Peak == is.Peak && was.Limit == is.Limit {
			continue
		}
		change := is.Format(max(is.Peak-was.Peak, was.Peak-is.Peak))
		if is.Peak < was.Peak {
			change = "-" + change
		}
		line := fmt.Sprintf("%s: peak %s → %s (%s) of %s", is.Subject(), is.Format(was.Peak), is.Format(is.Peak),
			signed(cmp.Compare(is.Peak, was.Peak), change), is.Format(is.Limit))
		if is.Peak > is.Limit {
			line += ", oversold by " + is.Format(is.Peak-is.Limit)
		}
		lines = append(lines, line)
	}
	return lines
}

func signed(sign int, change string) string {
	switch {
	case sign == 0:
		return "no change"
	case sign > 0:
		return "+" + change
	}
	return change
}

type jsonDiff struct {
	Changes  []Change   `json:"changes"`
	Price    *jsonPrice `json:"price,omitempty"`
	Capacity []jsonPeak `json:"capacity,omitempty"`
}

type jsonPrice struct {
	Currency  string       `json:"currency"`
	Old       quote.Money  `json:"old"`
	New       quote.Money  `json:"new"`
	Change    quote.Money  `json:"change"`
	OldPeriod quote.Period `json:"oldPeriod"`
	NewPeriod quote.Period `json:"newPeriod"`
}

type jsonPeak struct {
	Resource validator.Resource `json:"resource"`
	Scope    string             `json:"scope"`
	Name     string             `json:"name,omitempty"`
	Limit    json.Number        `json:"limit"`
	Old      json.Number        `json:"old"`
	New      json.Number        `json:"new"`
	At       time.Time          `json:"at"`
}

// MarshalJSON gives amounts in the units of bare numbers, and money as strings.
func (d *Diff) MarshalJSON() ([]byte, error) {
	out := jsonDiff{Changes: d.Changes}
	if d.Prices != nil {
		was := d.Prices[0]
		is := d.Prices[1]
		out.Price = &jsonPrice{is.Currency, was.Total, is.Total, is.Total.Minus(was.Total), was.Period, is.Period}
	}
	for _, peaks := range d.Peaks {
		is := peaks[1]
		number := peaks[1].Resource.Number
		out.Capacity = append(out.Capacity, jsonPeak{is.Resource, is.Scope, is.Name, number(is.Limit), number(peaks[0].Peak), number(is.Peak), is.At})
	}
	return json.Marshal(out)
}
