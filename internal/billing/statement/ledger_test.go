package statement_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

const dispatcher = "127.0.2.1"

// farm has a pool for 150 requests a second. A guarantee of 100 requests a second costs 1.00 an hour,
// and half as much in reserve.
const farm = `<DOC><Communications><AggregateBandwidth>1 GB/s</AggregateBandwidth>
	<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
	<Pools><Pool Name="p" Throughput="150"><Server Address="127.0.0.1:9000"/></Pool></Pools>
	<RateCard Currency="EUR"><SetupFee>50</SetupFee><ThroughputRate Price="0.01" Per="1/s"/><Reserve>50%</Reserve>
	</RateCard></DOC>`

// level returns a level with no window. Unless it is named Initial, it is on call.
func level(name, resources string) string {
	return `<Event Value="` + name + `"><ResourceList>` + resources + `</ResourceList></Event>`
}

// testLedger writes a ledger for one contract, which runs through 2027 in UTC and has one web site.
type testLedger struct {
	t      *testing.T
	state  string
	ledger *ledger.Ledger
	// termsID is the ID of the web site's latest terms.
	termsID         int64
	lastViolationID int64
}

func openLedger(t *testing.T) *testLedger {
	l := &testLedger{t: t, state: t.TempDir()}
	var err error
	l.ledger, err = ledger.Create(l.state)
	testkit.Check(t, err)
	t.Cleanup(func() { l.ledger.Close() })
	return l
}

// newLedger starts a ledger on the contract's first day. terms is the XML of the web site's levels and clauses.
func newLedger(t *testing.T, terms string) *testLedger {
	l := openLedger(t)
	l.revise("01-01 00:00", terms, nil)
	return l
}

// at returns a time in 2027 that is written like "04-30 18:00".
func (l *testLedger) at(text string) time.Time {
	at, err := time.Parse("2006-01-02 15:04", "2027-"+text)
	testkit.Check(l.t, err)
	return at
}

// revise puts new terms in force. edit, if not nil, may change them first.
func (l *testLedger) revise(at, terms string, edit func(*config.Agreement)) {
	l.t.Helper()
	folder := testkit.Folder(l.t, map[string]string{
		"farm.xml":   farm,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>a.xml</SLA></ND></Communications></DOC>`,
		"a.xml": `{contract Shop 2027-01-01 2027-12-31}<HTTPService Name="web">{at 127.0.0.1 80}` + terms +
			`</HTTPService>{end}`,
	})
	site, err := model.LoadSite(folder)
	testkit.Check(l.t, err)
	if site.Faults != nil {
		l.t.Fatal(site.Faults)
	}
	agreements := codegen.Plan(site, l.at(at)).Agreements()
	if edit != nil {
		edit(&agreements[0])
	}
	ids, err := l.ledger.Revise(l.at(at), agreements, folder)
	testkit.Check(l.t, err)
	l.termsID = ids[0].ID
}

func (l *testLedger) write(fill func(*ledger.Batch)) {
	batch := ledger.NewBatch(l.at("01-01 00:00"))
	fill(batch)
	testkit.Check(l.t, l.ledger.Write(batch))
}

func (l *testLedger) addLevelChange(at, level string, cause record.Cause) {
	change := record.LevelChange{Terms: l.termsID, At: l.at(at), Level: level, Cause: cause}
	l.write(func(b *ledger.Batch) { b.Changes = append(b.Changes, change) })
}

// addRun records that the dispatcher was running.
func (l *testLedger) addRun(start, end string) {
	l.write(func(b *ledger.Batch) { b.Runs.Add(dispatcher, record.Run{Start: l.at(start), End: l.at(end)}) })
}

// addScore records some events of an objective, of which some were good, at the start of a day.
func (l *testLedger) addScore(day string, objective config.Objective, good, events int64) {
	start := l.at(day + " 00:00").Unix()
	key := record.ScoreKey{Period: record.Period{Terms: l.termsID, Start: start, Day: start}, Objective: objective}
	l.write(func(b *ledger.Batch) { b.Scores[key] = record.Score{Good: good * 1e6, Events: events * 1e6} })
}

func (l *testLedger) addViolation(start, end string, v record.Violation) {
	l.lastViolationID++
	v.ID = l.lastViolationID
	v.Terms = l.termsID
	v.Start = l.at(start)
	v.End = l.at(end)
	l.write(func(b *ledger.Batch) { b.Violations[v.ID] = v })
}

// request asks, at the end of the year, for the days from first to last, each written like "04-30".
func (l *testLedger) request(first, last string) statement.Request {
	return statement.Request{
		State: l.state,
		First: calendar.Today(l.at(first + " 00:00")),
		Last:  calendar.Today(l.at(last + " 00:00")),
		Now:   l.at("12-31 00:00"),
	}
}

// bill returns a statement that has exactly one account.
func (l *testLedger) bill(request statement.Request) *statement.Statement {
	l.t.Helper()
	s, err := statement.Of(request)
	testkit.Check(l.t, err)
	if len(s.Accounts) != 1 {
		l.t.Fatalf("the statement has %d accounts, want 1", len(s.Accounts))
	}
	return s
}

func (l *testLedger) account(first, last string) *statement.Account {
	l.t.Helper()
	return l.bill(l.request(first, last)).Accounts[0]
}

// checkLines compares an account with the wanted lines, each "what: quantity × rate = amount", and then the total.
func checkLines(t *testing.T, a *statement.Account, want ...string) {
	t.Helper()
	var got []string
	for _, line := range a.Lines {
		text := line.For
		if line.Quantity != "" {
			text += ": " + strings.TrimSpace(line.Quantity+" "+line.Unit) + " × " + line.Rate
		}
		got = append(got, text+" = "+line.Amount.Plain())
	}
	checkStrings(t, append(got, "total = "+a.Total.Plain()), want)
}

func checkStrings(t *testing.T, got, want []string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
