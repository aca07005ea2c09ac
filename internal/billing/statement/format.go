package statement

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"example.com/esla/internal/base/escape"
	"example.com/esla/internal/base/terminal"
)

// String formats the statement for a terminal.
func (s *Statement) String() string {
	if len(s.Accounts) == 0 {
		return fmt.Sprintf("No contract in the ledger ran from %s to %s.\n", s.First, s.Last)
	}
	var lines []string
	for _, a := range s.Accounts {
		heading := fmt.Sprintf("== %s: %s to %s, in %s", a.Contract, a.First, a.Last, a.Zone)
		lines = append(lines, terminal.Printable(heading), "")
		for _, t := range a.Tables() {
			lines = append(lines, terminal.Table(t.Align, t.Rows)...)
			lines = append(lines, "")
		}
		for _, note := range a.Notes() {
			lines = append(lines, terminal.Printable(note), "")
		}
	}
	return strings.Join(lines, "\n")
}

// CSV returns the statement with a row for each line. It has no rows for totals, so that its amounts can be
// summed. Every field that may hold a user's text is quoted, and escaped so that no spreadsheet runs it.
func (s *Statement) CSV() string {
	var out strings.Builder
	out.WriteString("contract,customer,first,last,service,kind,for,quantity,unit,rate,amount,currency,source\r\n")
	for _, a := range s.Accounts {
		for _, l := range a.Lines {
			fields := []string{
				escape.CSVField(a.Contract),
				escape.CSVField(a.Customer),
				a.First.String(),
				a.Last.String(),
				escape.CSVField(l.Service),
				l.Kind,
				escape.CSVField(l.For),
				l.Quantity,
				l.csvUnit(),
				l.Rate,
				l.Amount.Plain(),
				escape.CSVField(a.Currency),
				escape.CSVField(l.Source),
			}
			out.WriteString(strings.Join(fields, ",") + "\r\n")
		}
	}
	return out.String()
}

// csvUnit returns the line's unit as a field. Only a unit of overage, such as "× 1,000,000", can need quotes.
func (l Line) csvUnit() string {
	if l.Kind == "overage" {
		return escape.CSVField(l.Unit)
	}
	return l.Unit
}

//go:embed statement.html
var htmlSource string

var htmlTemplate = template.Must(
	template.New("statement").Funcs(template.FuncMap{"text": escape.Line}).Parse(htmlSource))

// HTML writes the statement as a printable document, in which each contract starts a new page.
func (s *Statement) HTML(w io.Writer) error { return htmlTemplate.Execute(w, s) }
