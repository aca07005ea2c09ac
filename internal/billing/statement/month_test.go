package statement_test

import (
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/billing/statement"
	"example.com/esla/model/calendar"
)

// April has 43,200 minutes, so 99.9% allows 43.2 of them.
const (
	threeNines = `<MonthlyUptime Target="99.9%"><Tier Below="99.9%" Credit="10%"/><Tier Below="99%" Credit="100%"/>
		</MonthlyUptime>`
	twoNines  = `<MonthlyUptime Target="99%"><Tier Below="99%" Credit="5%"/></MonthlyUptime>`
	generous  = `<MonthlyUptime Target="99.9%"><Tier Below="99.9%" Credit="50%"/></MonthlyUptime>`
	aThousand = `<Price Monthly="1000"/>`
)

func onePlan(terms, rest string) plan { return plan{services: []string{terms}, rest: rest} }

// amounts returns an account's amounts by the kind of each line, and then its total.
func amounts(a *statement.Account) string {
	var parts []string
	for _, line := range a.Lines {
		parts = append(parts, line.Kind+" "+line.Amount.Plain())
	}
	return strings.Join(parts, ", ") + " = " + a.Total.Plain()
}

func checkAmounts(t *testing.T, a *statement.Account, want string) {
	t.Helper()
	if got := amounts(a); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// The service is down for an hour on 5 April, which earns 10%. The contract is edited as 16 April begins.
func TestAnEditAppliesFromWhenItIsMade(t *testing.T) {
	const earned = "price 1000.00, credit-uptime -100.00 = 900.00"
	for _, c := range []struct {
		name   string
		edited plan
		later  []string
		want   string
	}{
		{name: "a lower promise", edited: onePlan(twoNines, aThousand), want: earned},
		{name: "no promise", edited: onePlan("", aThousand), want: earned},
		{name: "a larger credit", edited: onePlan(generous, aThousand), want: earned},
		{
			name:   "maintenance that covers the outage",
			edited: onePlan(threeNines+`<Maintenance Date="2027-04-05" From="09:00" To="12:00"/>`, aThousand), want: earned,
		},
		{
			name: "a larger credit, and more downtime", edited: onePlan(generous, aThousand),
			later: []string{down("04-20 00:00", "04-20 00:01")}, want: "price 1000.00, credit-uptime -500.00 = 500.00",
		},
		{
			name: "a lower promise, and more downtime", edited: onePlan(twoNines, aThousand),
			later: []string{down("04-20 00:00", "04-21 00:00")}, want: earned,
		},
		{
			name: "a lower price", edited: onePlan(threeNines, `<Price Monthly="400"/>`),
			want: "price 500.00, price 200.00, credit-uptime -100.00 = 600.00",
		},
		{
			name: "a discount and a tax", edited: onePlan(threeNines, `<Price Monthly="1000" Discount="10%" Tax="20%"/>`),
			want: "price 500.00, price 500.00, discount -50.00, credit-uptime -100.00, tax 90.00 = 940.00",
		},
		{
			name: "another service", edited: plan{services: []string{threeNines, ""}, rest: aThousand}, want: earned,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newBook(t)
			b.ingest(in2027("04-10 00:00"), onePlan(threeNines, aThousand), down("04-05 10:00", "04-05 11:00"))
			b.ingest(in2027("04-16 00:00"), c.edited, up("04-15 00:00", "04-16 00:00"))
			b.ingest(in2027("05-01 00:00"), c.edited, append(c.later, up("04-30 00:00", "05-01 00:00"))...)
			checkAmounts(t, b.month(2027, time.April), c.want)
			checkAmounts(t, b.month(2027, time.March), "price 1000.00 = 1000.00")
		})
	}
}

func TestDowntimeAddsUpAcrossAnUnrelatedEdit(t *testing.T) {
	b := newBook(t)
	b.ingest(in2027("04-10 00:00"), onePlan(threeNines, aThousand), down("04-05 10:00", "04-05 10:30"))
	edited := onePlan(threeNines+`<RequestAllowance Included="5"/>`, aThousand)
	b.ingest(in2027("04-11 07:13"), edited, up("04-11 00:00", "04-11 01:00"))
	b.ingest(in2027("05-01 00:00"), edited, down("04-25 10:00", "04-25 10:30"))
	checkAmounts(t, b.month(2027, time.April), "price 1000.00, credit-uptime -100.00 = 900.00")
}

func TestOverageIsPricedByTheTermsThatItHappenedUnder(t *testing.T) {
	allowance := func(included, price string) plan {
		return onePlan(
			`<TransferAllowance Included="`+included+`"><TransferBand Price="`+price+`"/></TransferAllowance>`,
			`<Price Monthly="20"/>`,
		)
	}
	b := newBook(t)
	b.ingest(in2027("04-10 00:00"), allowance("100 GB", "1"), row("04-01 00:00", "04-10 00:00", "web,,,,130000000000,"))
	b.ingest(in2027("04-16 00:00"), allowance("200 GB", "2"), up("04-15 00:00", "04-16 00:00"))
	b.ingest(in2027("05-01 00:00"), allowance("200 GB", "2"), row("04-20 00:00", "04-21 00:00", "web,,,,80000000000,"))
	// 30 GB beyond the first allowance, and then 10 GB beyond the second.
	checkAmounts(t, b.month(2027, time.April), "price 20.00, overage 30.00, overage 20.00 = 70.00")
}

func TestAPoolIsSharedByTheServicesWithNoAllowanceOfTheirOwn(t *testing.T) {
	const tenRequests = `<RequestAllowance Included="10" Per="1"><RequestBand Price="1"/></RequestAllowance>`
	b := newBook(t)
	b.ingest(longAfter, plan{services: []string{"", "", tenRequests}, rest: `<Price Monthly="0"/>` + tenRequests},
		row("04-01 00:00", "04-02 00:00", "web,,7,,,"),
		row("04-01 00:00", "04-02 00:00", "web2,,8,,,"),
		row("04-01 00:00", "04-02 00:00", "web3,,9,,,"))
	checkAmounts(t, b.month(2027, time.April), "price 0.00, overage 5.00 = 5.00")
}

func TestUptimeCreditsTogetherStopAtTheMonthsPrice(t *testing.T) {
	b := newBook(t)
	b.ingest(
		longAfter,
		plan{services: []string{threeNines, threeNines}, rest: `<Price Monthly="1000" Discount="20%"/>`},
		down("04-01 00:00", "04-03 00:00"),
		row("04-01 00:00", "04-01 01:00", "web2,down,,,,"),
	)
	checkAmounts(t, b.month(2027, time.April),
		"price 1000.00, discount -200.00, credit-uptime -800.00, credit-uptime -80.00, credit-limit 80.00 = 0.00")
}

// The contract runs for 10 of April's 30 days, so 99.9% allows 14.4 minutes.
func TestAPartMonthHasItsOwnUptimeAndPrice(t *testing.T) {
	p := onePlan(threeNines, `<Price Monthly="900" SetupFee="50"/>`)
	p.duration = `<Duration><StartDate>2027-04-21</StartDate></Duration>`
	b := newBook(t)
	b.ingest(longAfter, p, down("04-22 10:00", "04-22 10:15"))
	checkAmounts(t, b.month(2027, time.April), "price 50.00, price 300.00, credit-uptime -30.00 = 320.00")
	checkAmounts(t, b.month(2027, time.May), "price 900.00 = 900.00")
}

func TestAContractThatIsEditedBeforeItStartsPaysItsSetupFeeOnce(t *testing.T) {
	p := onePlan("", `<Price Monthly="900" SetupFee="50"/>`)
	p.duration = `<Duration><StartDate>2027-04-01</StartDate></Duration>`
	b := newBook(t)
	b.ingest(in2027("03-10 00:00"), p)
	p.services[0] = threeNines
	b.ingest(in2027("03-20 00:00"), p)
	checkAmounts(t, b.month(2027, time.April), "price 50.00, price 900.00 = 950.00")
}

func TestAMonthIsSettledOnTheStatementThatHasItsLastDay(t *testing.T) {
	b := newBook(t)
	b.ingest(longAfter, onePlan(threeNines, aThousand), down("04-05 10:00", "04-05 11:00"))
	days := func(first, last string) *statement.Account {
		return b.bill(statement.Request{
			First: calendar.Today(in2027(first + " 00:00")),
			Last:  calendar.Today(in2027(last + " 00:00")),
		})
	}
	firstHalf := days("04-01", "04-15")
	checkAmounts(t, firstHalf, "price 500.00 = 500.00")
	if firstHalf.Unsettled.String() != "2027-04-30" {
		t.Errorf("the first half leaves unsettled the month to %s", firstHalf.Unsettled)
	}
	checkAmounts(t, days("04-16", "04-30"), "price 500.00, credit-uptime -100.00 = 400.00")
	checkAmounts(t, days("03-01", "05-31"), "price 3000.00, credit-uptime -100.00 = 2900.00")
}

func TestChangingTheBillingMonthBillsEachDayOnce(t *testing.T) {
	p := onePlan(threeNines, aThousand)
	p.duration = `<Duration><StartDate>2027-01-15</StartDate></Duration>`
	b := newBook(t)
	b.ingest(in2027("04-10 00:00"), p)
	p.duration = `<Duration BillingMonth="from-start-day"><StartDate>2027-01-15</StartDate></Duration>`
	b.ingest(in2027("04-20 00:00"), p)
	var got []string
	for month := time.March; month <= time.May; month++ {
		a := b.month(2027, month)
		got = append(got, a.First.String()+" to "+a.Last.String())
	}
	checkStrings(t, got, []string{"2027-03-01 to 2027-03-31", "2027-04-01 to 2027-05-14", "2027-05-15 to 2027-06-14"})

	june := calendar.Date{Year: 2027, Month: time.June, Day: 1}
	running := b.bill(statement.Request{
		First: june, Last: june.Add(1, -1), Span: statement.CurrentMonth, Now: in2027("06-03 00:00"),
	})
	if running.First.String() != "2027-05-15" || !running.Provisional {
		t.Errorf("on 3 June the running month starts on %s", running.First)
	}
}

func TestUnmeasuredTimeIsNeverShownAsKept(t *testing.T) {
	for _, c := range []struct {
		row        string
		result     statement.Result
		unmeasured int64
		shown      string
	}{
		{row: up("04-01 00:00", "05-01 00:00"), result: statement.Kept, shown: "  100%"},
		{row: up("04-01 00:43", "05-01 00:00"), result: statement.Kept, unmeasured: 43 * 60, shown: "at most 100%"},
		{row: up("04-01 00:44", "05-01 00:00"), result: statement.Unknown, unmeasured: 44 * 60, shown: "at most 100%"},
		{row: up("03-01 00:00", "04-01 00:00"), result: statement.Unknown, unmeasured: 30 * 86400, shown: "not measured"},
	} {
		b := newBook(t)
		b.ingest(longAfter, onePlan(threeNines, aThousand), c.row)
		a := b.month(2027, time.April)
		text := (&statement.Statement{Accounts: []*statement.Account{a}}).String()
		u := a.Uptime[0]
		if u.Result != c.result || u.Unmeasured != c.unmeasured || a.Unmeasured != c.unmeasured ||
			!strings.Contains(text, c.shown) {
			t.Errorf("with %s, the uptime is %+v in\n%s", c.row, u, text)
		}
		checkAmounts(t, a, "price 1000.00 = 1000.00")
	}
}

// A month's fee of 100.00, split after 10 minutes and 10 more, would round to 0.02 + 0.02 + 99.95.
func TestAnEditDoesNotSplitAFeeThatStaysTheSame(t *testing.T) {
	const rates = `<Price Currency="EUR"><Rates Every="month"><ServiceFee>100</ServiceFee></Rates></Price>`
	b := newBook(t)
	b.ingest(in2027("03-01 00:00"), onePlan("", rates))
	b.ingest(in2027("04-01 00:10"), onePlan(twoNines, rates))
	b.ingest(in2027("04-01 00:20"), onePlan(threeNines, rates))
	checkLines(t, b.month(2027, time.April), "service fee: 1 months × 100 = 100.00", "total = 100.00")
}

// The log has one request in April, and it failed.
func TestALoggedFailureCountsByThePromisesOwnMeasure(t *testing.T) {
	const line = `192.0.2.1 - - [05/Apr/2027:10:01:30 +0000] "GET / HTTP/1.1" 502 0 "-" "-"` + "\n"
	for measure, seconds := range map[string]float64{
		`Measure="time"`:                            60,
		`Measure="error-rate"`:                      300,
		`Measure="bad-minutes"`:                     60,
		`Measure="bad-minutes" MinimumRequests="2"`: 0,
	} {
		b := newBook(t)
		b.ingest(longAfter, onePlan(`<MonthlyUptime Target="99%" `+measure+`/>`, aThousand))
		b.ingestFile(longAfter, line)
		if got := b.month(2027, time.April).Uptime[0].Downtime; got != seconds {
			t.Errorf("with %s the downtime is %v s, want %v", measure, got, seconds)
		}
	}
}

func TestAPromiseForAPartOfTheMonthCreditsThatPartsPrice(t *testing.T) {
	const price = `<Price Monthly="900"/>`
	added := newBook(t)
	added.ingest(in2027("04-01 00:00"), onePlan("", price))
	withSecond := plan{services: []string{"", threeNines}, rest: price}
	added.ingest(in2027("04-30 00:00"), withSecond)
	added.ingest(longAfter, withSecond, row("04-30 10:00", "04-30 12:00", "web2,down,,,,"))
	checkAmounts(t, added.month(2027, time.April), "price 900.00, credit-uptime -30.00 = 870.00")

	// 30 minutes is within what a whole month allows, but over 1% of two days.
	removed := newBook(t)
	removed.ingest(in2027("04-02 12:00"), onePlan(threeNines, price), down("04-02 10:00", "04-02 10:30"))
	removed.ingest(in2027("04-03 00:00"), onePlan("", price))
	checkAmounts(t, removed.month(2027, time.April), "price 900.00, credit-uptime -60.00 = 840.00")
}

func TestAStateAloneMeasuresNoCounts(t *testing.T) {
	const terms = `<MonthlyUptime Target="99%" Measure="error-rate"/><TransferAllowance Included="1 GB"/>
		<CommittedRate Bandwidth="1 Mbit/s" Price="1"/>`
	b := newBook(t)
	b.ingest(longAfter, onePlan(terms, aThousand),
		up("04-01 00:00", "05-01 00:00"), row("04-01 00:00", "04-02 00:00", "web,,,900,0,"))
	a := b.month(2027, time.April)
	const day = 86400
	if a.Uptime[0].Achieved != nil || a.Allowances[0].Unmeasured != 29*day || a.CommittedRates[0].Unmeasured != 29*day {
		t.Errorf("the account has %+v, %+v and %+v", a.Uptime, a.Allowances, a.CommittedRates)
	}
	if u := a.Usage[0]; u.Offered != 900 || u.Failed != 900 || u.Served != 0 {
		t.Errorf("the usage is %+v", u)
	}
}

// One of four logged requests fails. A CSV row with the month's requests must not make that a rate of 100%.
func TestAnErrorRateTakesBothCountsFromOneSource(t *testing.T) {
	line := func(status string) string {
		return `192.0.2.1 - - [05/Apr/2027:10:01:30 +0000] "GET / HTTP/1.1" ` + status + ` 0 "-" "-"` + "\n"
	}
	b := newBook(t)
	b.ingest(longAfter, onePlan(`<MonthlyUptime Target="99%" Measure="error-rate" ErrorInterval="1 min"/>`, aThousand),
		row("04-01 00:00", "05-01 00:00", "web,,4,,,"))
	b.ingestFile(longAfter, line("200")+line("200")+line("200")+line("500"))
	if got := b.month(2027, time.April).Uptime[0].Downtime; got != 15 {
		t.Errorf("the downtime is %v s, want 15", got)
	}
}

func TestAServiceBringsItsUseIntoAPool(t *testing.T) {
	const allowance = `<RequestAllowance Included="100" Per="1"><RequestBand Price="1"/></RequestAllowance>`
	b := newBook(t)
	b.ingest(in2027("04-10 00:00"), onePlan(allowance, aThousand), row("04-01 00:00", "04-02 00:00", "web,,130,,,"))
	b.ingest(in2027("04-16 00:00"), onePlan("", aThousand+allowance))
	b.ingest(longAfter, onePlan("", aThousand+allowance), row("04-20 00:00", "04-21 00:00", "web,,170,,,"))
	checkAmounts(t, b.month(2027, time.April), "price 1000.00, overage 30.00, overage 170.00 = 1200.00")
}
