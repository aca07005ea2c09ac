package statement_test

import (
	"bytes"
	"encoding/csv"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

// statementNaming returns a statement for April in which the contract, the parties, the service and its
// level all have one name. It has a price of 720.00 and a credit of 5.00.
func statementNaming(t *testing.T, name string) *statement.Statement {
	l := openLedger(t)
	l.revise("01-01 00:00", initial+`<Credit Each="5" PerHour="0"/>`, func(a *config.Agreement) {
		a.Contract = name
		a.Service = name
		a.Levels[0].Name = name
		a.Reported.Customer = name
		a.Reported.Provider = name
	})
	objective := config.Objective{Kind: config.ThroughputObjective, Level: name}
	l.addViolation("04-05 10:00", "04-05 11:00", record.Violation{Objective: objective, Party: record.Provider})
	return l.bill(l.request("04-01", "04-30"))
}

func TestCSVKeepsUsersTextInItsCellAndOutOfFormulas(t *testing.T) {
	for name, cell := range map[string]string{
		`Smith, "Jones"`: `Smith, "Jones"`,
		"two\r\nlines":   "two lines",
		"=1+1":           "'=1+1",
		"+1":             "'+1",
		"-1":             "'-1",
		"@SUM(A1)":       "'@SUM(A1)",
	} {
		rows, err := csv.NewReader(strings.NewReader(statementNaming(t, name).CSV())).ReadAll()
		testkit.Check(t, err)
		if len(rows) != 3 {
			t.Fatalf("with the name %q, the rows are %q", name, rows)
		}
		checkStrings(t, rows[1], []string{
			cell, cell, "2027-04-01", "2027-04-30", cell, "price", cell + ": 100/s",
			"720", "h", "1", "720.00", "EUR", "terms 1",
		})
		// A negative amount stays a number.
		checkStrings(t, rows[2][7:11], []string{"1", "", "-5", "-5.00"})
	}
}

// parsePage returns the names of the elements in a statement's HTML, and its text, as a browser reads them.
func parsePage(t *testing.T, s *statement.Statement) (elements []string, text string) {
	var page bytes.Buffer
	testkit.Check(t, s.HTML(&page))
	root, err := html.Parse(&page)
	testkit.Check(t, err)
	for node := range root.Descendants() {
		if node.Type == html.TextNode {
			text += node.Data
		} else {
			elements = append(elements, node.Data)
		}
	}
	return elements, text
}

func TestHTMLShowsUsersTextAsText(t *testing.T) {
	const markup = `</td></h1><script>x("&amp;")</script><!--`
	wantElements, plainText := parsePage(t, statementNaming(t, "PLAIN"))
	elements, text := parsePage(t, statementNaming(t, markup))
	checkStrings(t, elements, wantElements)
	if !strings.Contains(text, markup) || text != strings.ReplaceAll(plainText, "PLAIN", markup) {
		t.Errorf("the page's text is\n%s", text)
	}
}

func TestTextHasNoTerminalEscapes(t *testing.T) {
	if text := statementNaming(t, "a\x1b[2Jb").String(); strings.Contains(text, "\x1b") {
		t.Errorf("the text is %q", text)
	}
}

func TestCSVKeepsAUnitOfOverageInOneCell(t *testing.T) {
	const allowance = `<RequestAllowance Included="0" Rounding="up"><RequestBand Price="7"/></RequestAllowance>`
	b := newBook(t)
	b.ingest(longAfter, onePlan(allowance, aThousand), row("04-01 00:00", "04-02 00:00", "web,,5,,,"))
	s := statement.Statement{Accounts: []*statement.Account{b.month(2027, time.April)}}
	rows, err := csv.NewReader(strings.NewReader(s.CSV())).ReadAll()
	testkit.Check(t, err)
	checkStrings(t, rows[2][7:11], []string{"1", "× 1,000,000", "7", "7.00"})
}
