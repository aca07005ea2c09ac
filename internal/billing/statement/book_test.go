package statement_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/billing/ingest"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// book is a site with one contract, and a state folder that is filled by ingesting.
type book struct {
	t           *testing.T
	site, state string
}

func newBook(t *testing.T) book {
	return book{t: t, state: t.TempDir(), site: testkit.Folder(t, map[string]string{
		"farm.xml":   farm,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>a.xml</SLA></ND></Communications></DOC>`,
	})}
}

// plan is the XML of a contract's parts.
type plan struct {
	// duration is the Duration element. Default: from 2027-01-01, in UTC.
	duration string
	// services has the monthly terms of the web sites web, web2 and so on.
	services []string
	// rest follows the services.
	rest string
}

func (p plan) xml() string {
	var services strings.Builder
	for i, terms := range p.services {
		name := "web"
		if i > 0 {
			name = fmt.Sprint("web", i+1)
		}
		fmt.Fprintf(&services, `<HTTPService Name="%s">{at 127.0.0.1 %d}%s%s</HTTPService>`,
			name, 8000+i, level("Initial", ""), terms)
	}
	if p.duration == "" {
		p.duration = `<Duration><StartDate>2027-01-01</StartDate></Duration>`
	}
	return testkit.Expand(`<ESLA><InformationSection><ContractName>Shop</ContractName>` + p.duration +
		`</InformationSection>{parties}<ServicesSection>` + services.String() + `</ServicesSection>` + p.rest + `</ESLA>`)
}

// ingest puts a plan in force at a time, and ingests some rows of the measurements file.
func (b book) ingest(at time.Time, p plan, rows ...string) {
	b.t.Helper()
	testkit.Check(b.t, os.WriteFile(filepath.Join(b.site, "a.xml"), []byte(p.xml()), 0o600))
	const header = "start,end,contract,service,state,requests,errors,bytes_out,bytes_in\n"
	b.ingestFile(at, header+strings.Join(rows, "\n")+"\n")
}

func (b book) ingestFile(at time.Time, content string) {
	b.t.Helper()
	outcome, err := ingest.Run(b.t.Context(), ingest.Request{
		Site: b.site, State: b.state, Now: at, Files: []string{"-"}, Stdin: strings.NewReader(content),
	})
	testkit.Check(b.t, err)
	if !outcome.Stored {
		b.t.Fatalf("nothing was ingested: %+v\n%s", outcome.Report.Findings, outcome)
	}
}

// month returns the account for the billing month that starts in a calendar month, long after it.
func (b book) month(year int, month time.Month) *statement.Account {
	b.t.Helper()
	first := calendar.Date{Year: year, Month: month, Day: 1}
	return b.bill(statement.Request{First: first, Last: first.Add(1, -1), Span: statement.Month})
}

func (b book) bill(r statement.Request) *statement.Account {
	b.t.Helper()
	r.State = b.state
	if r.Now.IsZero() {
		r.Now = longAfter
	}
	s, err := statement.Of(r)
	testkit.Check(b.t, err)
	if len(s.Accounts) != 1 {
		b.t.Fatalf("the statement has %d accounts, want 1", len(s.Accounts))
	}
	return s.Accounts[0]
}

var longAfter = time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)

// in2027 returns a time in UTC that is written like "04-30 18:00".
func in2027(text string) time.Time {
	at, err := time.Parse("2006-01-02 15:04", "2027-"+text)
	if err != nil {
		panic(err)
	}
	return at
}

// row returns a row for the contract Shop in 2027. cells holds the service, the state and the four counts.
func row(start, end, cells string) string {
	return in2027(start).Format(time.RFC3339) + "," + in2027(end).Format(time.RFC3339) + ",Shop," + cells
}

func down(start, end string) string { return row(start, end, "web,down,,,,") }

func up(start, end string) string { return row(start, end, "web,up,,,,") }
