package recorder_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

const credits = `<Credit Each="5" PerHour="2"/>`

// London's clocks go forward on 28 March, so that month has 743 hours and ends at 23:00 UTC.
// They go back on 31 October, which has 745.
func TestMonthsAndDaysAreThoseOfTheContractsZone(t *testing.T) {
	hourly := strings.Replace(reliable, "100 s", "3 h", 1)
	const daily = `<Report Type="Standard" Recipient="a@shop.example"><Interval>daily</Interval></Report>`
	h := newHarness(t, "2027-03-27T00:00:00Z", web(daily+credits+hourly))
	h.run(5*24-3, time.Hour, requests(10, 10))
	h.run(1, time.Hour, requests(10, 0)) // until 22:00 UTC, and in the running interval for three hours
	h.run(26, time.Hour, requests(10, 10))
	want(t, "March", h.lines(time.March), "price 743 743.00; credit 1 -5.00; credit 1 -2.00")
	want(t, "April", h.lines(time.April), "price 720 720.00; credit 2 -4.00")
	want(t, "October", h.lines(time.October), "price 745 745.00")
	want(t, "March's requests", h.month(time.March).Accounts[0].Usage[0].Offered, (5*24-1)*10)
	mail := h.mail()
	if len(mail) != 6 || !strings.Contains(mail[1].Text, " 230, or") ||
		!strings.HasSuffix(mail[1].Subject, "Mon 29 Mar 2027 00:00:00 BST") {
		t.Errorf("the mail is %+v", mail)
	}
}

func TestRollingUpBoundsTheLedgerAndChangesNoStatement(t *testing.T) {
	h := newHarness(t, "2027-03-31T21:00:00Z", web(reliable))
	h.run(719, 10*time.Second, requests(700, 699))
	h.run(1, 10*time.Second)
	before := h.month(time.March).String()
	h.run(100, time.Hour)
	want(t, "the statement", h.month(time.March).String(), before)
	want(t, "reading", h.Ledger.Read(func(v ledger.View) {
		for span, rows := range map[ledger.Span]int{ledger.Fine: 0, ledger.Quarter: 0, ledger.Day: 1} {
			want(t, fmt.Sprint("periods of ", span), len(v.History(shop, span, time.Time{})), rows)
		}
	}), nil)
}

func TestNewTermsAreChargedFromWhenTheyCame(t *testing.T) {
	h := newHarness(t, "2027-02-01T00:00:00Z", web(""))
	h.run(100, time.Hour)
	h.plan(strings.Replace(web(""), "throughput 100", "throughput 50", 1))
	want(t, "reload", h.Reload(h.deployment), nil)
	h.run(1, time.Hour)
	want(t, "February", h.lines(time.February), "price 100 100.00; price 572 286.00")
}

// The customer sends 400 a second on eight days, and the pool has room for 150.
func TestChronicOverloadBringsAProposalThatFits(t *testing.T) {
	h := newHarness(t, "2027-02-01T00:00:00Z", web(reliable))
	for range 8 {
		h.run(20, time.Second, requests(400, 150))
		h.run(1, 200*time.Second)
		h.run(1, 24*time.Hour)
	}
	chronic := h.month(time.February).Accounts[0].Chronic
	if len(chronic) != 1 || chronic[0].Party != record.Customer || chronic[0].Days != 8 ||
		chronic[0].Proposals[0].Proposed != "150/s" {
		t.Errorf("it is flagged as %+v", chronic)
	}
}

func TestNamesStayTextInASpreadsheetAndOnAPage(t *testing.T) {
	s := newHarness(t, noon, strings.Replace(web(""), `"web"`, `"=1+1,&quot;&lt;b&gt;"`, 1)).month(time.March)
	rows, err := csv.NewReader(strings.NewReader(s.CSV())).ReadAll()
	if err != nil || rows[1][slices.Index(rows[0], "service")] != `'=1+1,"<b>` {
		t.Errorf("the rows are %q: %v", rows, err)
	}
	var page strings.Builder
	if err := s.HTML(&page); err != nil || strings.Contains(page.String(), "<b>") {
		t.Errorf("the page has the name as markup: %v", err)
	}
}

// BenchmarkStatement settles March for 1,000 services that were busy all month, with a violation on each day.
func BenchmarkStatement(b *testing.B) {
	var services strings.Builder
	var good, bad []wire.Reading
	for i := range 1000 {
		services.WriteString(strings.Replace(web(credits+reliable), `"web"`, fmt.Sprintf(`"s%d"`, i), 1))
		good = append(good, requests(50, 50))
		bad = append(bad, requests(50, 0))
		for _, reading := range []*wire.Reading{&good[i], &bad[i]} {
			reading.Service = fmt.Sprint("s", i)
			reading.Scores = append(reading.Scores, wire.ObjectiveScore{
				Objective: config.Objective{Kind: config.ThroughputObjective, Level: "Initial"},
				Score:     record.Score{Good: 1e6, Events: 1e6},
			})
		}
	}
	h := newHarness(b, "2027-03-01T00:00:00Z", services.String())
	for range 31 {
		h.run(1, time.Hour, bad...)
		h.run(23, time.Hour, good...)
	}
	for b.Loop() {
		if s := h.month(time.March); len(s.Accounts[0].Violations) != 31_000 || s.String() == "" {
			b.Fatalf("it has %d violations", len(s.Accounts[0].Violations))
		}
	}
}
