package reprice

import (
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
)

// String shows each contract's old and new monthly total, says what happens next, and ends with the notices.
func (o *Outcome) String() string {
	if len(o.Contracts) == 0 {
		return "the site has no contract to reprice\n"
	}
	rows := [][]string{{"Contract", "Old a month", "New a month", ""}}
	for _, c := range o.Contracts {
		rows = append(rows, c.row())
	}
	parts := []string{joinLines(terminal.Table("lrrl", rows)), joinLines(o.summary())}
	for _, c := range o.Contracts {
		if c.Notice != nil && c.Notice.File == "" {
			parts = append(parts, "--- notice for "+terminal.Printable(c.File)+"\n"+c.Notice.String())
		}
	}
	return strings.Join(parts, "\n")
}

func (c *Contract) row() []string {
	old := "none"
	if c.Old != nil {
		old = c.Old.String()
	} else if c.OldInLedger {
		old = "unknown"
	}
	switch c.Action {
	case Unchanged:
		return []string{c.Name, old, "unchanged", c.Reason}
	case Kept:
		return []string{c.Name, old, c.New.String(), "the same price, in its own file"}
	}
	return []string{c.Name, old, c.New.String(), ""}
}

func (o *Outcome) summary() (lines []string) {
	changed := o.count(func(c *Contract) bool { return c.Action != Unchanged })
	switch {
	case changed == 0:
		return []string{"nothing was changed"}
	case o.Written:
		lines = append(lines, "wrote the price into "+spelling.Count(changed, "contract")+
			", so render each again for its new digest")
	default:
		lines = append(lines, "would write the price into "+spelling.Count(changed, "contract"))
	}
	if o.count(func(c *Contract) bool { return c.OldInLedger }) > 0 {
		lines = append(lines, "an unknown price is the rate card that the contract started under: --state reads it "+
			"from the ledger")
	}
	if o.count(func(c *Contract) bool { return c.Notice != nil }) > 0 {
		lines = append(lines,
			"a new price applies from the next esla reload or esla ingest, and the statement notes it",
			"the enforcer then tells the customer; if you run none, send the notice yourself",
			"a ledger that does not have the contract yet will take the new price from its first day")
	}
	for _, c := range o.Contracts {
		if c.Notice != nil && c.Notice.File != "" {
			lines = append(lines, "wrote the notice "+c.Notice.File)
		}
	}
	return lines
}

func (o *Outcome) count(matches func(*Contract) bool) (n int) {
	for _, c := range o.Contracts {
		if matches(c) {
			n++
		}
	}
	return n
}

// joinLines ends each line, and makes users' text in it safe to print.
func joinLines(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(terminal.Printable(line) + "\n")
	}
	return text.String()
}
