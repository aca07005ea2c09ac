package ingest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// String returns the outcome as text, without the validator's report.
func (o *Outcome) String() string {
	var lines []string
	for _, f := range o.Files {
		lines = append(lines, f.summary(o.Stored))
		for _, fault := range f.Faults {
			lines = append(lines, "  error: "+fault)
		}
		for _, note := range f.Notes {
			lines = append(lines, "  note: "+note)
		}
	}
	for _, fault := range o.Faults {
		lines = append(lines, "error: "+fault)
	}
	if o.Fix != "" {
		lines = append(lines, "  fix: "+o.Fix)
	}
	if o.Stored {
		lines = append(lines, o.Terms.describe(o.now)...)
		for _, note := range o.Notes {
			lines = append(lines, "note: "+note)
		}
		lines = append(lines, "Stored in the ledger in "+o.state+".")
	} else {
		lines = append(lines, "Nothing was stored.")
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(terminal.Printable(line) + "\n")
	}
	return text.String()
}

// summary returns the line that says what a file gave.
func (f *File) summary(stored bool) string {
	if len(f.Faults) > 0 {
		return f.Name + ": refused"
	}
	noun := "line"
	if f.Kind == CSV {
		noun = "row"
	}
	text := f.Name + ": " + spelling.Count(int(f.placed()+f.Unplaced+f.Unreadable), noun)
	if !f.From.IsZero() {
		text += fmt.Sprintf(", from %s to %s UTC", formatTime(f.From), formatTime(f.Until))
	}
	var parts []string
	add := func(count int64, what string) {
		if count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count, what))
		}
	}
	if stored {
		add(f.Added, "new")
		add(f.Replaced, "replacing earlier rows")
		add(f.Repeated, "already counted")
	}
	add(f.Unplaced, "not placed")
	add(f.Unreadable, "not read")
	if len(parts) > 0 {
		text += ": " + strings.Join(parts, ", ")
	}
	return text
}

// formatTime returns a time in UTC, with its seconds only if it has any.
func formatTime(at time.Time) string {
	return strings.TrimSuffix(at.UTC().Format(time.DateTime), ":00")
}

// describe returns a sentence for each kind of difference between the site's terms and the ledger's.
func (t *Terms) describe(now time.Time) (lines []string) {
	if !t.Adopted {
		return t.describePending()
	}
	since := formatTime(now) + " UTC"
	if len(t.Added) > 0 {
		lines = append(lines, "The ledger now has the terms of "+listContracts(t.Added)+".")
	}
	for _, rename := range t.Renamed {
		lines = append(lines, fmt.Sprintf("%s is now %s, and keeps its history.", rename.From, rename.To))
	}
	if len(t.Changed) > 0 {
		lines = append(lines, fmt.Sprintf("The terms of %s have changed. The change applies from now, %s: "+
			"earlier time keeps the earlier terms.", listContracts(t.Changed), since))
	}
	for _, id := range t.Ended {
		lines = append(
			lines,
			fmt.Sprintf("%s has ended or is no longer in the site, so it ends by now, %s.", id, since),
		)
	}
	return lines
}

func (t *Terms) describePending() (lines []string) {
	if t.Replicated {
		lines = append(lines, "This ledger is replicated, so the terms are left to the active manager. "+
			"Other managers get nothing that is ingested here: ingest the same files on each.")
	} else {
		lines = append(lines, "An enforcer is running on this ledger, so the terms are left to it.")
	}
	if len(t.Added) > 0 {
		lines = append(lines, "The ledger does not know "+listContracts(t.Added)+" yet. "+
			"Measurements are kept, but there is no statement until the enforcer has loaded the terms.")
	}
	if len(t.Changed) > 0 {
		lines = append(lines, "The site has other terms for "+listContracts(t.Changed)+" than the ledger. "+
			"They apply once the enforcer has loaded them.")
	}
	return lines
}

// listContracts names the contracts of some services, or the first few and how many others there are.
func listContracts(ids []config.ServiceID) string {
	const maxNames = 5
	var names []string
	for _, id := range ids {
		names = append(names, id.Contract)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	if others := len(names) - maxNames; others > 1 {
		names = append(names[:maxNames], fmt.Sprintf("%d other contracts", others))
	}
	return spelling.Join(names, "and")
}

func describeContradictions(all ledger.Contradictions) (faults []string, fix string) {
	for _, c := range all.First {
		faults = append(faults, fmt.Sprintf("rows contradict each other on %s at %s UTC: %s, but %s",
			c.ServiceID, formatTime(c.At), describeClaim(c.Claims[0]), describeClaim(c.Claims[1])))
		if c.Claims[0].Measure == c.Claims[1].Measure && !c.Claims[0].Ingested.IsZero() {
			fix = "if the new rows correct those that were ingested before, add --replace"
		}
	}
	if all.More {
		faults = append(faults, "more rows contradict each other")
	}
	return faults, fix
}

func describeClaim(c ledger.Claim) string {
	place := fmt.Sprintf("%s row %d", c.File, c.Row)
	if !c.Ingested.IsZero() {
		place += " (ingested on " + c.Ingested.Format(time.DateOnly) + ")"
	}
	switch {
	case c.Measure != ledger.Down:
		return fmt.Sprintf("%s has %s in %d s", place, describeAmount(c.Measure, c.Amount), c.Seconds)
	case c.Amount > 0:
		return place + " says down"
	}
	return place + " says up"
}

func describeAmount(m record.Measure, amount int64) string {
	noun, direction, _ := strings.Cut(string(m), "_")
	return strings.TrimSpace(spelling.Count(int(amount), strings.TrimSuffix(noun, "s")) + " " + direction)
}
