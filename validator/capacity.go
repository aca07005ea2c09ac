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

// Capacity compares the peak of the guarantees on one resource with the limit of that resource.
type Capacity struct {
	Site     string
	Resource Resource
	// Scope is "farm", "dispatcher" or "pool". Name says which dispatcher or pool.
	Scope, Name string
	Limit, Peak int64
	// Partial says that faults may have kept some guarantees from being counted.
	Partial bool
	// At is the first instant of the peak.
	At time.Time
	// Levels are the service levels that make up the peak, largest first.
	Levels []LevelShare

	inBits bool
}

// Format returns an amount of the resource as text. A bandwidth is in bits if the farm states its own in bits.
func (c *Capacity) Format(amount int64) string { return c.Resource.Format(amount, c.inBits) }

// LevelShare is the amount that one service level adds to a peak.
type LevelShare struct {
	Contract, Service, Level string
	// Trigger says what puts the level in force. A level that is on call or has a constraint counts whenever it could
	// be in force.
	Trigger calendar.Trigger
	At      schema.Position
	Amount  int64
	// Renewed says that the contract is past its stated last day by then, and counts because it renews automatically.
	Renewed bool
}

// Holder returns the name of what has the limit, such as "the farm" or "pool web".
func (c *Capacity) Holder() string {
	if c.Name == "" {
		return "the " + c.Scope
	}
	return c.Scope + " " + c.Name
}

// Subject returns the name of the limit, such as "farm bandwidth" or "pool web throughput".
func (c *Capacity) Subject() string {
	return strings.TrimSpace(c.Scope+" "+c.Name) + " " + string(c.Resource)
}

// checkLimits returns a rule's check for the limits that list returns. The check records the peak of each limit, and
// reports each limit that is exceeded.
func checkLimits(list func(*model.Site) []*Limit) func(*audit) {
	return func(a *audit) {
		if a.Farm == nil || a.Files.Farm == "" || a.Files.Layout != "" && a.Layout == nil {
			return // the farm or the layout is missing or unreadable, so what has been sold is unknown
		}
		for _, limit := range list(a.Site) {
			checkLimit(a, limit)
		}
	}
}

func checkLimit(a *audit, limit *Limit) {
	at := limit.stated.At
	holder := limit.Holder()
	if !limit.sum.addsUp() {
		finding := a.report(at, "the guarantees of %s on %s are too large to add up", limit.Resource, holder)
		finding.Fix = "look for a mistyped figure or unit"
		return
	}
	c := limit.Measure(a.from)
	a.capacity = append(a.capacity, c)
	if c.Peak <= c.Limit {
		return
	}
	excess := c.Format(c.Peak - c.Limit)
	finding := a.report(at, "guarantees exceed %s's %s by %s", holder, c.Format(c.Limit), excess)
	finding.Details = c.levelTable()
	finding.Oversold = true
	const fix = "add %s to %s, or lower or move one of %s"
	finding.Fix = fmt.Sprintf(fix, excess, holder, "these levels")
	finding.Form.Fix = fmt.Sprintf(fix, excess, holder, "the levels that esla validate lists")
}

// levelTable returns the lines of a table of the largest levels in the peak.
func (c *Capacity) levelTable() []string {
	const maxListed = 12
	listed := c.Levels[:min(len(c.Levels), maxListed)]
	rest := c.Peak
	type tableRow struct{ amount, position, level string }
	var rows []tableRow
	amountWidth := len(c.Format(c.Peak))
	positionWidth := 0
	for _, share := range listed {
		row := tableRow{
			amount:   c.Format(share.Amount),
			position: formatPosition(share.At, schema.Position{}),
			level:    share.Service + ", " + share.Level,
		}
		switch share.Trigger {
		case calendar.OnCall:
			row.level += " (on call)"
		case calendar.ByConstraint:
			row.level += " (if its constraint holds)"
		}
		if share.Renewed {
			row.level += " (renewed automatically)"
		}
		amountWidth = max(amountWidth, len(row.amount))
		positionWidth = max(positionWidth, utf8.RuneCountInString(row.position))
		rows = append(rows, row)
		rest -= share.Amount
	}
	lines := []string{"first on " + formatInstant(c.At) + ", when these are in force:"}
	for _, row := range rows {
		line := fmt.Sprintf("  %*s  %-*s  %s", amountWidth, row.amount, positionWidth, row.position, row.level)
		lines = append(lines, line)
	}
	if more := len(c.Levels) - len(listed); more > 0 {
		lines = append(lines, fmt.Sprintf("  and %s in %s, for a peak of %s",
			c.Format(max(rest, 0)), spelling.Count(more, "more level"), c.Format(c.Peak)))
	} else {
		lines = append(lines, fmt.Sprintf("  %*s  in all", amountWidth, c.Format(c.Peak)))
	}
	return lines
}
