package statement

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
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
	for _, t := range []Table{
		a.chargesTable(), a.uptimeTable(), a.outagesTable(), a.allowancesTable(), a.usageTable(), a.promisesTable(),
		a.violationsTable(),
	} {
		if len(t.Rows) > 1 {
			tables = append(tables, t)
		}
	}
	return tables
}

func (a *Account) chargesTable() Table {
	t := Table{Title: "Charges", Align: "llrrr"}
	t.addRow("Service", "For", "Quantity", "Rate", cmp.Or(a.Currency, "Amount"))
	for _, l := range a.Lines {
		shown := cmp.Or(l.shownQuantity, strings.TrimSpace(l.Quantity+" "+l.Unit))
		t.addRow(l.Service, l.For, shown, cmp.Or(l.shownRate, l.Rate), l.Amount.String())
	}
	t.addRow("Total", "", "", "", a.Total.String())
	return t
}

// label returns the name of a service, with the days that a row is about unless they are those of the account.
func (a *Account) label(service string, days Dates) string {
	name := cmp.Or(service, "all together")
	if days == (Dates{First: a.First, Last: a.Last}) {
		return name
	}
	return fmt.Sprintf("%s, %s to %s", name, days.First, days.Last)
}

func (a *Account) uptimeTable() Table {
	t := Table{Title: "Uptime", Align: "lrrrrl"}
	t.addRow("Service", "Uptime promised", "Achieved", "Downtime", "Allowed", "Promise")
	for _, u := range a.Uptime {
		// Rounding away from each other keeps a miss from looking equal to what is allowed.
		downtime := formatSeconds(int64(math.Ceil(u.Downtime)))
		allowed := formatSeconds(int64(u.Allowed))
		if u.Achieved == nil {
			downtime = ""
		}
		t.addRow(a.label(u.Service, u.Dates), formatUptime(u.Target), u.describe(), downtime, allowed, string(u.Result))
	}
	return t
}

// maxListed is the largest number of outages or violations that a table lists.
const maxListed = 100

func (a *Account) outagesTable() Table {
	t := Table{Title: "Outages", Align: "llr"}
	t.addRow("Service", "Down from", "For")
	count := 0
	for _, u := range a.Uptime {
		for _, outage := range u.Outages {
			count++
			if count <= maxListed {
				t.addRow(u.Service, a.formatTime(outage.Start), formatDuration(outage.End.Sub(outage.Start)))
			}
		}
	}
	if count > maxListed {
		t.addRow("", fmt.Sprintf("and %d more", count-maxListed), "")
	}
	return t
}

func (a *Account) allowancesTable() Table {
	t := Table{Title: "Allowances", Align: "lrr"}
	t.addRow("Service", "Included", "Used")
	for _, u := range a.Allowances {
		t.addRow(a.label(u.Service, u.Dates), quote.DescribeUse(u.Of, u.Included), quote.FormatUse(u.Of, u.Used))
	}
	for _, r := range a.CommittedRates {
		billed := r.format(r.Billed) + " at the " + quote.PercentileName(r.Percentile)
		t.addRow(a.label(r.Service, r.Dates), r.format(r.Committed), billed)
	}
	return t
}

func (a *Account) usageTable() Table {
	t := Table{Title: "Use", Align: "lrrrrrrrr"}
	t.addRow(
		"Service",
		"Data out",
		"In",
		"Served",
		"Over the limits",
		"Refused",
		"Failed",
		"Abandoned",
		"Mean response",
	)
	for _, u := range a.Usage {
		abandoned := u.Offered - u.Served - u.Capped - u.Refused - u.Failed
		meanResponse := ""
		if u.Served > 0 && u.Response > 0 {
			totalSeconds := float64(u.Response) / 1e6
			meanResponse = record.FormatValue(config.MeanResponse, totalSeconds/float64(u.Served))
		}
		t.addRow(u.Name, formatData(u.BytesOut), formatData(u.BytesIn), formatCount(u.Served), formatCount(u.Capped),
			formatCount(u.Refused), formatCount(u.Failed), formatCount(abandoned), meanResponse)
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
	t := Table{Title: "Violations", Align: "rlrll"}
	t.addRow("Number", "Start", "Lasted", "Whose", "What")
	for _, v := range a.Violations[:min(len(a.Violations), maxListed)] {
		lasted := formatSeconds(v.End.Unix() - v.Start.Unix() - a.maintained[v.ID])
		if v.Open {
			lasted += " so far"
		}
		t.addRow(formatInt(v.ID), a.formatTime(v.Start), lasted, string(v.Party), v.Service+", "+v.Describe())
	}
	if more := len(a.Violations) - maxListed; more > 0 {
		t.addRow("", "", "", "", fmt.Sprintf("and %d more", more))
	}
	return t
}
