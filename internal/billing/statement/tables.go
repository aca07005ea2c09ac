package statement

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// Table is one table of an account, which the text and HTML formats both print.
type Table struct {
	Title string
	// Align has a letter for each column: l to align it left, or r to align it right.
	Align string
	// Rows starts with the headings.
	Rows [][]string
}

// Right reports whether a column is aligned right, as columns of numbers are.
func (t Table) Right(column int) bool { return t.Align[column] == 'r' }

func (t *Table) addRow(cells ...string) { t.Rows = append(t.Rows, cells) }

// Tables returns the account's tables, starting with the charges. It leaves out any that has only headings.
func (a *Account) Tables() []Table {
	var tables []Table
	for _, t := range []Table{a.chargesTable(), a.usageTable(), a.promisesTable(), a.violationsTable()} {
		if len(t.Rows) > 1 {
			tables = append(tables, t)
		}
	}
	return tables
}

func (a *Account) chargesTable() Table {
	t := Table{Title: "Charges", Align: "llrrrl"}
	t.addRow("Service", "For", "Quantity", "Rate", cmp.Or(a.Currency, "Amount"), "In the ledger")
	for _, l := range a.Lines {
		t.addRow(l.Service, l.For, strings.TrimSpace(l.Quantity+" "+l.Unit), l.Rate, l.Amount.String(), l.Source)
	}
	t.addRow("Total", "", "", "", a.Total.String(), "")
	return t
}

func (a *Account) usageTable() Table {
	t := Table{Title: "Use", Align: "lrrrrrrr"}
	t.addRow("Service", "Data", "Served", "Past the limits", "Refused", "Failed", "Given up", "Mean response")
	for _, u := range a.Usage {
		data := quantity.Size(admin.RoundToSignificant(float64(u.Sent)))
		abandoned := u.Offered - u.Served - u.Capped - u.Refused - u.Failed
		meanResponse := ""
		if u.Served > 0 {
			totalSeconds := float64(u.Response) / 1e6
			meanResponse = record.FormatValue(config.MeanResponse, totalSeconds/float64(u.Served))
		}
		t.addRow(u.Name, data.String(), formatInt(u.Served), formatInt(u.Capped), formatInt(u.Refused),
			formatInt(u.Failed), formatInt(abandoned), meanResponse)
	}
	return t
}

func (a *Account) promisesTable() Table {
	t := Table{Title: "Promises", Align: "llrrrr"}
	t.addRow("Service", "Promise", "Promised", "Over the period", "Provider's violations", "Customer's")
	for _, p := range a.Promises {
		target := record.FormatValue(p.Kind, p.Target)
		if p.Kind == config.Outage && p.Target == 0 {
			target = "" // Outages are recorded even where the contract does not limit them.
		}
		t.addRow(p.Service, record.ObjectiveName(p.Objective), target, record.FormatValue(p.Kind, p.Achieved),
			strconv.Itoa(p.Provider), strconv.Itoa(p.Customer))
	}
	return t
}

func (a *Account) violationsTable() Table {
	const maxListed = 100
	t := Table{Title: "Violations", Align: "rlrll"}
	t.addRow("Number", "Start", "Lasted", "Whose", "What")
	for _, v := range a.Violations[:min(len(a.Violations), maxListed)] {
		lasted := formatDuration(v.End.Sub(v.Start))
		if v.Open {
			lasted += " so far"
		}
		t.addRow(formatInt(v.ID), a.formatTime(v.Start), lasted, string(v.Party), v.Service+", "+v.Describe())
	}
	if more := len(a.Violations) - maxListed; more > 0 {
		t.addRow("", "", "", "", fmt.Sprintf("and %d more, which the JSON form has", more))
	}
	return t
}

// Notes returns the sentences that go with the tables: gaps in what the account covers, and chronic violations.
func (a *Account) Notes() []string {
	var notes []string
	addf := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	if a.Provisional {
		addf("This is provisional: the period is not over, and is charged until %s.", a.formatTime(a.Until))
	}
	if !a.LedgerStart.IsZero() {
		addf("Measuring began on %s. The time before that is charged by the calendar, and nothing else is known of it.",
			a.formatTime(a.LedgerStart))
	}
	if a.Unmeasured > 0 {
		addf("Nothing was measured for %s, while the enforcer was down or out of reach. "+
			"Once it is back, the time for which it was down counts against any promised uptime.",
			formatDuration(time.Duration(a.Unmeasured)*time.Second))
	}
	for _, c := range a.Chronic {
		addf("Chronic violation: the %s broke the terms of %s on %d days, so they should be looked at again.",
			c.Party, c.Service, c.Days)
		for _, p := range c.Proposals {
			addf("Proposed for %s at the level %s: a %s of %s, where it is %s now; %s.",
				c.Service, p.Level, p.Term, p.Proposed, p.Now, p.Why)
		}
	}
	return notes
}

func formatInt(n int64) string { return strconv.FormatInt(n, 10) }

func (a *Account) formatTime(at time.Time) string {
	return a.Zone.In(at).Format("2006-01-02 15:04:05 MST")
}

// formatDuration returns a duration in hours, minutes and seconds, leaving out any that is zero: "2 h 5 s".
func formatDuration(d time.Duration) string {
	var parts []string
	add := func(count time.Duration, unit string) {
		if count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count, unit))
		}
	}
	add(d/time.Hour, "h")
	add(d%time.Hour/time.Minute, "min")
	add(d%time.Minute/time.Second, "s")
	return cmp.Or(strings.Join(parts, " "), "0 s")
}
