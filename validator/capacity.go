package validator

import (
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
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
func (c *Capacity) Format(amount int64) string { return c.Resource.Format(amount, c.inBits) }

// LevelShare is what one level adds to a peak.
type LevelShare struct {
	Contract, Service, Level string
	// Trigger says why the level counts: it may be only on call.
	Trigger calendar.Trigger
	At      schema.Position
	Amount  int64
}

// Holder names what has the limit: "the farm", "pool web".
func (c *Capacity) Holder() string {
	if c.Name == "" {
		return "the " + c.Scope
	}
	return c.Scope + " " + c.Name
}

// Subject names the limit: "farm bandwidth", "pool web throughput".
func (c *Capacity) Subject() string {
	return strings.TrimSpace(c.Scope+" "+c.Name) + " " + string(c.Resource)
}

// checkLimits makes the check that records the peak of each of some limits, and
// reports one that is over.
func checkLimits(list func(*model.Site) []*Limit) func(*audit) {
	return func(a *audit) {
		if a.Farm == nil || a.Files.Farm == "" || a.Files.Layout != "" && a.Layout == nil {
			return // nothing is known of what is sold
		}
		for _, limit := range list(a.Site) {
			if !limit.sum.addsUp() {
				a.report(limit.stated.At, "the guarantees of %s on %s are too large to add up", limit.Resource, limit.Holder()).
					Fix = "look for a mistyped figure or unit"
				continue
			}
			c := limit.Measure(a.from)
			a.capacity = append(a.capacity, c)
			if c.Peak > c.Limit {
				excess := c.Format(c.Peak - c.Limit)
				finding := a.report(limit.stated.At, "guarantees exceed %s's %s by %s", c.Holder(), c.Format(c.Limit), excess)
				finding.Details = c.explain()
				finding.Oversold = true
				finding.Fix = fmt.Sprintf("add %s to %s, or lower or move one of these levels", excess, c.Holder())
			}
		}
	}
}

// explain lists the largest levels of a peak as a table.
func (c *Capacity) explain() []string {
	const mostListed = 12
	listed := c.Levels[:min(len(c.Levels), mostListed)]
	rest := c.Peak
	var rows [][3]string
	amountWidth := len(c.Format(c.Peak))
	placeWidth := 0
	for _, share := range listed {
		row := [3]string{c.Format(share.Amount), place(share.At, schema.Position{}), share.Service + ", " + share.Level}
		switch share.Trigger {
		case calendar.OnCall:
			row[2] += " (on call)"
		case calendar.ByConstraint:
			row[2] += " (if its constraint holds)"
		}
		amountWidth = max(amountWidth, len(row[0]))
		placeWidth = max(placeWidth, utf8.RuneCountInString(row[1]))
		rows = append(rows, row)
		rest -= share.Amount
	}
	lines := []string{"first on " + instant(c.At) + ", when these are in force:"}
	for _, row := range rows {
		lines = append(lines, fmt.Sprintf("  %*s  %-*s  %s", amountWidth, row[0], placeWidth, row[1], row[2]))
	}
	if more := len(c.Levels) - len(listed); more > 0 {
		lines = append(lines, fmt.Sprintf("  and %s in %s, for a peak of %s",
			c.Format(max(rest, 0)), spelling.Count(more, "more level"), c.Format(c.Peak)))
	} else {
		lines = append(lines, fmt.Sprintf("  %*s  in all", amountWidth, c.Format(c.Peak)))
	}
	return lines
}
