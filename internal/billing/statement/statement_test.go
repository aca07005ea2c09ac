package statement_test

import (
	"slices"
	"strings"
	"testing"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

// initial costs 1.00 an hour. April has 720 hours, and January, March and May have 744.
var initial = level("Initial", "{throughput 100}")

var throughput = config.Objective{Kind: config.ThroughputObjective, Level: "Initial"}

func TestLevelsAreChargedForTheTimeTheyWereInForce(t *testing.T) {
	l := newLedger(t, initial+level("Sale", "{throughput 250}"))
	l.addLevelChange("04-10 08:00", "Sale", record.ByOperator)
	l.addLevelChange("04-10 12:30", "Initial", record.ByCalendar)
	l.addLevelChange("04-30 18:00", "Sale", record.ByOperator)
	l.addLevelChange("05-01 02:00", "Initial", record.ByCalendar)
	checkLines(t, l.account("04-01", "04-30"),
		"Initial: 100/s: 709.5 h × 1 = 709.50",
		"Sale: 250/s: 10.5 h × 2.5 = 26.25",
		"Sale: 150/s more in reserve: 709.5 h × 0.75 = 532.13", // 532.125
		"total = 1267.88")
	// The switch on 30 April is still in force when May begins.
	checkLines(t, l.account("05-01", "05-31"),
		"Initial: 100/s: 742 h × 1 = 742.00",
		"Sale: 250/s: 2 h × 2.5 = 5.00",
		"Sale: 150/s more in reserve: 742 h × 0.75 = 556.50",
		"total = 1303.50")
}

func TestALevelIsListedBeforeItsEqualReserve(t *testing.T) {
	l := newLedger(t, level("Initial", "")+level("Sale", "{throughput 100}"))
	l.addLevelChange("04-21 00:00", "Sale", record.ByOperator)
	for range 20 { // The lines come from a map, so one run could be in order by chance.
		checkLines(t, l.account("04-01", "04-30"),
			"Sale: 100/s: 240 h × 1 = 240.00", "Sale: 100/s more in reserve: 480 h × 0.5 = 240.00", "total = 480.00")
	}
}

func TestNewTermsAreChargedFromTheirStartWithNoSecondSetupFee(t *testing.T) {
	l := newLedger(t, initial)
	l.revise("01-11 00:00", level("Initial", "{throughput 120}"), nil)
	checkLines(t, l.account("01-01", "01-31"),
		"setup fee: 1 × 50 = 50.00",
		"Initial: 100/s: 240 h × 1 = 240.00",
		"Initial: 120/s: 504 h × 1.2 = 604.80",
		"total = 894.80")
	checkLines(t, l.account("02-01", "02-28"), "Initial: 120/s: 672 h × 1.2 = 806.40", "total = 806.40")
}

func TestSessionsAreChargedAndPenalised(t *testing.T) {
	l := newLedger(t, initial+`<Sessions Requests="50" Rate="3/s" Wait="1 s" Charge="0.0125" Penalty="2"
		PenaltyKind="flat"/>`)
	l.addScore("04-01", config.Objective{Kind: config.SessionCharges}, 0, 1000)
	l.addScore("04-30", config.Objective{Kind: config.SessionCharges}, 0, 2)
	l.addScore("04-30", config.Objective{Kind: config.SessionPenalties}, 0, 3)
	l.addScore("05-01", config.Objective{Kind: config.SessionCharges}, 0, 400)
	checkLines(t, l.account("04-01", "04-30"),
		"Initial: 100/s: 720 h × 1 = 720.00",
		"user sessions: 1002 × 0.0125 = 12.53", // 12.525
		"penalties for sessions that waited too long: 3 × -2 = -6.00",
		"total = 726.53")
}

// addMixedViolations records two violations that earn credits, one of them across the end of March,
// and three that do not.
func addMixedViolations(l *testLedger) {
	missed := record.Violation{Objective: throughput, Party: record.Provider}
	l.addViolation("03-31 23:00", "04-01 00:30", missed)
	l.addViolation("04-05 10:00", "04-05 11:45", missed)
	overload := config.Objective{Kind: config.MaximumThroughput, Level: "Initial"}
	l.addViolation("04-06 10:00", "04-06 11:00", record.Violation{Objective: overload, Party: record.Customer})
	withOwnPenalty := config.Objective{Kind: config.SessionWait}
	l.addViolation("04-07 10:00", "04-07 11:00", record.Violation{Objective: withOwnPenalty, Party: record.Provider})
	withinLimit := config.Objective{Kind: config.Outage}
	l.addViolation("04-08 10:00", "04-08 10:01", record.Violation{Objective: withinLimit, Party: record.Nobody})
}

func TestAViolationIsCreditedOnceAndItsHoursWhereTheyFall(t *testing.T) {
	l := newLedger(t, initial+`<Credit Each="5" PerHour="20"/>`)
	addMixedViolations(l)
	checkLines(t, l.account("03-01", "03-31"),
		"Initial: 100/s: 744 h × 1 = 744.00",
		"credit for each violation: 1 × -5 = -5.00",
		"credit for the time in violation: 1 h × -20 = -20.00",
		"total = 719.00")
	checkLines(t, l.account("04-01", "04-30"),
		"Initial: 100/s: 720 h × 1 = 720.00",
		"credit for each violation: 1 × -5 = -5.00",
		"credit for the time in violation: 2.25 h × -20 = -45.00",
		"total = 670.00")
}

func TestCreditsStopAtTheirLimit(t *testing.T) {
	l := newLedger(t, initial+`<Credit Each="5" PerHour="20" Limit="5%"/>`)
	addMixedViolations(l)
	// March's credits of 25.00 are within 5% of 744.00.
	if total := l.account("03-01", "03-31").Total.Plain(); total != "719.00" {
		t.Errorf("March's total is %s, want 719.00", total)
	}
	// April's credits of 50.00 are limited to 5% of 720.00, which is 36.00.
	checkLines(t, l.account("04-01", "04-30"),
		"Initial: 100/s: 720 h × 1 = 720.00",
		"credit for each violation: 1 × -5 = -5.00",
		"credit for the time in violation: 2.25 h × -20 = -45.00",
		"credits above 5% of the price = 14.00",
		"total = 684.00")
}

func TestPromisesSumUpThePeriod(t *testing.T) {
	l := newLedger(t, initial)
	l.addScore("04-01", throughput, 100, 100)
	l.addScore("04-02", throughput, 200, 300)
	outage := config.Objective{Kind: config.Outage}
	down := record.Violation{Objective: outage, Party: record.Provider, Target: 30}
	l.addViolation("03-31 23:00", "04-01 00:02", down)
	l.addViolation("04-03 10:00", "04-03 10:01", down)
	maximum := config.Objective{Kind: config.MaximumThroughput, Level: "Initial"}
	overload := record.Violation{Objective: maximum, Party: record.Customer, Target: 120, Worst: 180}
	l.addViolation("04-04 10:00", "04-04 11:00", overload)
	want := []statement.Promise{
		// The first outage started in March, but its two minutes in April are April's longest.
		{Service: "web", Objective: outage, Target: 30, Achieved: 120, Provider: 1},
		{Service: "web", Objective: maximum, Target: 120, Achieved: 180, Customer: 1},
		{Service: "web", Objective: throughput, Target: 0.95, Achieved: 0.75},
	}
	if got := l.account("04-01", "04-30").Promises; !slices.Equal(got, want) {
		t.Errorf("the promises are %+v, want %+v", got, want)
	}
}

func TestTimeWithNoDispatcherIsUnmeasured(t *testing.T) {
	l := newLedger(t, initial)
	l.addRun("03-01 00:00", "04-10 00:00")
	l.addRun("04-10 02:00", "04-30 23:30")
	if march := l.account("03-01", "03-31"); march.Unmeasured != 0 || march.Notes() != nil {
		t.Errorf("March has %d unmeasured seconds, and the notes %q", march.Unmeasured, march.Notes())
	}
	april := l.account("04-01", "04-30")
	notes := strings.Join(april.Notes(), "\n")
	if april.Unmeasured != 2*3600+30*60 || !strings.Contains(notes, "2 h 30 min") {
		t.Errorf("April has %d unmeasured seconds, and the notes %q", april.Unmeasured, notes)
	}
}

func TestTimeBeforeTheLedgerIsChargedByTheCalendar(t *testing.T) {
	l := openLedger(t)
	l.revise("04-11 00:00", initial, nil)
	l.addRun("04-11 00:00", "05-01 00:00")
	a := l.account("04-01", "04-30")
	checkLines(t, a, "Initial: 100/s: 720 h × 1 = 720.00", "total = 720.00")
	if !a.LedgerStart.Equal(l.at("04-11 00:00")) || a.Unmeasured != 0 {
		t.Errorf("the ledger starts at %s, and %d seconds are unmeasured", a.LedgerStart, a.Unmeasured)
	}
}

func TestAnUnfinishedPeriodIsChargedUntilNow(t *testing.T) {
	l := newLedger(t, initial)
	request := l.request("04-01", "04-30")
	request.Now = l.at("04-02 06:15")
	a := l.bill(request).Accounts[0]
	checkLines(t, a, "Initial: 100/s: 30.25 h × 1 = 30.25", "total = 30.25")
	if !a.Provisional || !a.Until.Equal(request.Now) {
		t.Errorf("Provisional is %t, and Until is %s", a.Provisional, a.Until)
	}
}

func TestAContractHasAnAccountInEachOfItsCurrencies(t *testing.T) {
	l := newLedger(t, initial)
	l.revise("04-11 00:00", initial, func(a *config.Agreement) {
		a.Rates.Currency = "GBP"
		a.Billing.OwnRates = true
	})
	s, err := statement.Of(l.request("04-01", "04-30"))
	testkit.Check(t, err)
	var totals []string
	for _, a := range s.Accounts {
		totals = append(totals, a.Currency+" "+a.Total.Plain())
	}
	checkStrings(t, totals, []string{"EUR 240.00", "GBP 480.00"})
}

func TestOfRefusesWhatItCannotBill(t *testing.T) {
	l := newLedger(t, initial)
	misspelt := l.request("03-01", "03-31")
	misspelt.Contract = "Shopp"
	future := l.request("03-01", "03-31")
	future.Now = l.at("02-27 12:00")
	for want, request := range map[string]statement.Request{
		"before it starts":    l.request("03-02", "03-01"),
		"has not come yet":    future,
		`did you mean "Shop"`: misspelt,
	} {
		if _, err := statement.Of(request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
