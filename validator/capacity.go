package validator

import (
	"fmt"
	"time"
	"unicode/utf8"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Capacity is the peak of what is promised of one resource, beside its limit.
type Capacity struct {
	Site     string
	Resource Resource
	// Scope is "farm", "dispatcher" or "pool", and Name says which of the last two.
	Scope, Name string
	Limit, Peak int64
	// Partial says that faults may have kept some guarantees from being counted.
	Partial bool
	// At is the first instant of the peak.
	At time.Time
	// Levels make up the peak, largest first.
	Levels []LevelShare

	inBits bool
}

// Format prints an amount of the resource, in bits if the farm is stated in bits.
func (c *Capacity) Format(amount int64) string {
	switch {
	case c.Resource == Throughput:
		return quantity.Throughput(amount).String()
	case c.Resource == Storage:
		return quantity.Size(amount).String()
	case c.inBits:
		return quantity.Bandwidth(amount).Bits()
	}
	return quantity.Bandwidth(amount).String()
}

// LevelShare is what one level adds to a peak.
type LevelShare struct {
	Contract, Service, Level string
	// Trigger says why the level counts: it may be only on call.
	Trigger calendar.Trigger
	At      schema.Position
	Amount  int64
}

// checkLimit records a tally's peak, and reports it if it is over the limit.
func (a *audit) checkLimit(t *tally, scope, name string, limit model.Stated[int64]) {
	if a.Files.Farm == "" || a.Files.Layout != "" && a.Layout == nil {
		return // nothing is known of what is sold
	}
	holder := "the " + scope
	if name != "" {
		holder = scope + " " + name
	}
	c, ok := a.measure(t, limit.Value)
	if !ok {
		a.report(limit.At, "the guarantees of %s on %s are too large to add up", t.resource, holder).Fix = "look for a mistyped figure or unit"
		return
	}
	c.Site, c.Scope, c.Name, c.Partial = a.Name(), scope, name, len(a.Faults)+len(a.Unread) > 0
	a.capacity = append(a.capacity, c)
	if c.Peak > c.Limit {
		excess := c.Format(c.Peak - c.Limit)
		finding := a.report(limit.At, "guarantees exceed %s's %s by %s", holder, c.Format(c.Limit), excess)
		finding.Details = c.explain()
		finding.Fix = fmt.Sprintf("add %s to %s, or lower or move one of these levels", excess, holder)
	}
}

// explain lists the largest levels of a peak as a table.
func (c *Capacity) explain() []string {
	const mostListed = 12
	listed := c.Levels[:min(len(c.Levels), mostListed)]
	rest := c.Peak
	var rows [][3]string
	amountWidth, placeWidth := len(c.Format(c.Peak)), 0
	for _, share := range listed {
		row := [3]string{c.Format(share.Amount), place(share.At, schema.Position{}), share.Service + ", " + share.Level}
		switch share.Trigger {
		case calendar.OnCall:
			row[2] += " (on call)"
		case calendar.ByConstraint:
			row[2] += " (if its constraint holds)"
		}
		amountWidth, placeWidth = max(amountWidth, len(row[0])), max(placeWidth, utf8.RuneCountInString(row[1]))
		rows, rest = append(rows, row), rest-share.Amount
	}
	lines := []string{"first on " + instant(c.At) + ", when these are in force:"}
	for _, row := range rows {
		lines = append(lines, fmt.Sprintf("  %*s  %-*s  %s", amountWidth, row[0], placeWidth, row[1], row[2]))
	}
	if more := len(c.Levels) - len(listed); more > 0 {
		lines = append(lines, fmt.Sprintf("  and %s in %s, for a peak of %s",
			c.Format(max(rest, 0)), plural(more, "more level"), c.Format(c.Peak)))
	} else {
		lines = append(lines, fmt.Sprintf("  %*s  in all", amountWidth, c.Format(c.Peak)))
	}
	return lines
}
