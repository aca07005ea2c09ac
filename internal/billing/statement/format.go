package statement

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strconv"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/escape"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// Table is the same in text and in HTML. Align has an l or an r for each column.
type Table struct {
	Title, Align string
	Rows         [][]string
}

// Right reports whether a column has figures.
func (t Table) Right(column int) bool { return t.Align[column] == 'r' }

func (a *Account) when(at time.Time) string { return a.Zone.In(at).Format("2006-01-02 15:04:05 MST") }

// Notes says what a reader should know first.
func (a *Account) Notes() (notes []string) {
	if a.Provisional {
		notes = append(notes, "This is provisional: the period is not over, and is charged until "+a.when(a.Until)+".")
	}
	if !a.Adopted.IsZero() {
		notes = append(notes, "Measuring began on "+a.when(a.Adopted)+". The time before that is charged by the calendar, and nothing else is known of it.")
	}
	if a.Unmeasured > 0 {
		notes = append(notes, fmt.Sprintf("Nothing was measured for %s, while the enforcer was down or out of reach. Once it is back, the time for which it was down counts against any promised uptime.", length(time.Duration(a.Unmeasured)*time.Second)))
	}
	for _, c := range a.Chronic {
		notes = append(notes, fmt.Sprintf("Chronic violation: the %s broke the terms of %s on %d days, so they should be looked at again.", c.Party, c.Service, c.Days))
		for _, p := range c.Proposals {
			notes = append(notes, fmt.Sprintf("Proposed for %s at the level %s: a %s of %s, where it is %s now; %s.", c.Service, p.Level, p.Term, p.Proposed, p.Now, p.Why))
		}
	}
	return notes
}

// length is in hours, minutes and seconds, with none that is 0.
func length(d time.Duration) string {
	var parts []string
	for i, count := range []time.Duration{d / time.Hour, d % time.Hour / time.Minute, d % time.Minute / time.Second} {
		if count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count, []string{"h", "min", "s"}[i]))
		}
	}
	return cmp.Or(strings.Join(parts, " "), "0 s")
}

// Tables gives those that have anything, the money first.
func (a *Account) Tables() (tables []Table) {
	money := Table{"Charges", "llrrrl", [][]string{{"Service", "For", "Quantity", "Rate", cmp.Or(a.Currency, "Amount"), "In the ledger"}}}
	for _, l := range a.Lines {
		money.Rows = append(money.Rows, []string{l.Service, l.For, strings.TrimSpace(l.Quantity + " " + l.Unit), l.Rate, l.Amount.String(), l.Source})
	}
	money.Rows = append(money.Rows, []string{"Total", "", "", "", a.Total.String(), ""})
	usage := Table{"Use", "lrrrrrrr", [][]string{{"Service", "Data", "Served", "Past the limits", "Refused", "Failed", "Given up", "Mean response"}}}
	count := func(n int64) string { return strconv.FormatInt(n, 10) }
	for _, u := range a.Usage {
		response := ""
		if u.Served > 0 {
			response = record.FormatValue(config.MeanResponse, float64(u.Response)/1e6/float64(u.Served))
		}
		usage.Rows = append(usage.Rows, []string{u.Name, quantity.Size(admin.RoundToSignificant(float64(u.Sent))).String(), count(u.Served), count(u.Capped), count(u.Refused), count(u.Failed), count(u.Offered - u.Served - u.Capped - u.Refused - u.Failed), response})
	}
	promises := Table{"Promises", "llrrrr", [][]string{{"Service", "Promise", "Promised", "Over the period", "Provider's violations", "Customer's"}}}
	for _, p := range a.Promises {
		target := record.FormatValue(p.Kind, p.Target)
		if p.Kind == config.Outage && p.Target == 0 {
			target = ""
		}
		promises.Rows = append(promises.Rows, []string{p.Service, record.ObjectiveName(p.Objective), target, record.FormatValue(p.Kind, p.Achieved), strconv.Itoa(p.Provider), strconv.Itoa(p.Customer)})
	}
	const mostListed = 100
	violations := Table{"Violations", "rlrll", [][]string{{"Number", "Start", "Lasted", "Whose", "What"}}}
	for _, v := range a.Violations[:min(len(a.Violations), mostListed)] {
		lasted := length(v.End.Sub(v.Start))
		if v.Open {
			lasted += " so far"
		}
		violations.Rows = append(violations.Rows, []string{count(v.ID), a.when(v.Start), lasted, string(v.Party), v.Service + ", " + v.Describe()})
	}
	if more := len(a.Violations) - mostListed; more > 0 {
		violations.Rows = append(violations.Rows, []string{"", "", "", "", fmt.Sprintf("and %d more, which the JSON form has", more)})
	}
	for _, t := range []Table{money, usage, promises, violations} {
		if len(t.Rows) > 1 {
			tables = append(tables, t)
		}
	}
	return tables
}

// String gives the statement for a terminal.
func (s *Statement) String() string {
	var lines []string
	for _, a := range s.Accounts {
		lines = append(lines, terminal.Printable(fmt.Sprintf("== %s: %s to %s, in %s", a.Contract, s.First, s.Last, a.Zone)), "")
		for _, t := range a.Tables() {
			lines = append(append(lines, terminal.Table(t.Align, t.Rows)...), "")
		}
		for _, note := range a.Notes() {
			lines = append(lines, terminal.Printable(note), "")
		}
	}
	if len(s.Accounts) == 0 {
		return fmt.Sprintf("No contract in the ledger ran from %s to %s.\n", s.First, s.Last)
	}
	return strings.Join(lines, "\n")
}

// CSV has a row for each line, and none for totals, so that its amounts can be added up.
// Only numbers of our own are left unquoted.
func (s *Statement) CSV() string {
	var out strings.Builder
	out.WriteString("contract,customer,first,last,service,kind,for,quantity,unit,rate,amount,currency,source\r\n")
	for _, a := range s.Accounts {
		for _, l := range a.Lines {
			out.WriteString(strings.Join([]string{
				escape.Cell(a.Contract), escape.Cell(a.Customer), s.First.String(), s.Last.String(), escape.Cell(l.Service), l.Kind, escape.Cell(l.For),
				l.Quantity, l.Unit, l.Rate, l.Amount.Plain(), escape.Cell(a.Currency), escape.Cell(l.Source),
			}, ",") + "\r\n")
		}
	}
	return out.String()
}

//go:embed statement.html
var pageSource string

var page = template.Must(template.New("statement").Funcs(template.FuncMap{"text": escape.Line}).Parse(pageSource))

// HTML writes a page for each contract, to be printed.
func (s *Statement) HTML(w io.Writer) error { return page.Execute(w, s) }
