package statement_test

import (
	"fmt"
	"testing"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/record"
)

// addDailyViolations records each violation on a day of its own, from 1 April on.
func addDailyViolations(l *testLedger, violations ...record.Violation) {
	for i, v := range violations {
		day := fmt.Sprintf("04-%02d", i+1)
		l.addViolation(day+" 10:00", day+" 11:00", v)
	}
}

func checkProposals(t *testing.T, a *statement.Account, party record.Party, want ...string) {
	t.Helper()
	if len(a.Chronic) != 1 || a.Chronic[0].Party != party {
		t.Fatalf("the chronic violations are %+v, want the %s's", a.Chronic, party)
	}
	var got []string
	for _, p := range a.Chronic[0].Proposals {
		got = append(got, fmt.Sprintf("%s %s: %s to %s", p.Level, p.Term, p.Now, p.Proposed))
	}
	checkStrings(t, got, want)
}

func TestViolationsAreChronicOnThreeDaysAndAFifthOfThePeriod(t *testing.T) {
	l := newLedger(t, initial)
	missed := record.Violation{Objective: throughput, Party: record.Provider, Worst: 0.5}
	l.addViolation("04-01 10:00", "04-01 11:00", missed)
	l.addViolation("04-01 12:00", "04-01 13:00", missed)
	l.addViolation("04-02 23:00", "04-04 00:00", missed) // This one falls on two days, and not on 4 April.
	for last, wantDays := range map[string]int{"04-02": 0, "04-04": 3, "04-15": 3, "04-16": 0} {
		days := 0
		for _, chronic := range l.account("04-01", last).Chronic {
			days += chronic.Days
		}
		if days != wantDays {
			t.Errorf("until %s, violations are chronic on %d days, want %d", last, days, wantDays)
		}
	}
}

func TestTheProviderIsProposedWhatItTypicallyDelivered(t *testing.T) {
	l := newLedger(t, level("Initial", "{bandwidth 2 MB/s}{throughput 100}"))
	bandwidth := config.Objective{Kind: config.BandwidthObjective, Level: "Initial"}
	addDailyViolations(l,
		record.Violation{Objective: throughput, Party: record.Provider, Worst: 0.9},
		record.Violation{Objective: throughput, Party: record.Provider, Worst: 0.1},
		record.Violation{Objective: throughput, Party: record.Provider, Worst: 0.738},
		record.Violation{Objective: bandwidth, Party: record.Provider, Worst: 0.78},
	)
	// The medians are 1.56 MB/s and 73.8/s, and each is rounded down to two digits.
	checkProposals(t, l.account("04-01", "04-07"), record.Provider,
		"Initial GuaranteedBandwidth: 2 MB/s to 1.5 MB/s", "Initial GuaranteedThroughput: 100/s to 73/s")
}

func TestFailuresUnderLoadProposeAFifthLessThanThatLoad(t *testing.T) {
	l := newLedger(t, initial+`<Class Name="all"><Reliability>99%</Reliability></Class>`)
	l.addLevelChange("01-01 00:00", "Initial", record.ByCalendar)
	reliability := config.Objective{Kind: config.Reliability, Class: "all"}
	failed := record.Violation{Objective: reliability, Party: record.Provider, Load: 90}
	addDailyViolations(l, failed, failed, failed)
	checkProposals(t, l.account("04-01", "04-07"), record.Provider, "Initial GuaranteedThroughput: 100/s to 72/s")
}

func TestTheCustomerIsProposedItsLoadAsFarAsThePoolHasRoom(t *testing.T) {
	for _, c := range []struct {
		load               float64
		guarantee, maximum string
	}{
		{load: 131, guarantee: "140/s", maximum: "140/s"},
		{load: 183, guarantee: "150/s", maximum: "190/s"}, // The pool serves only 150/s.
	} {
		l := newLedger(t, level("Initial", "{throughput 100}<MaximumThroughput>120</MaximumThroughput>"))
		maximum := config.Objective{Kind: config.MaximumThroughput, Level: "Initial"}
		overload := record.Violation{Objective: maximum, Party: record.Customer, Load: c.load}
		addDailyViolations(l, overload, overload, overload)
		checkProposals(t, l.account("04-01", "04-07"), record.Customer,
			"Initial GuaranteedThroughput: 100/s to "+c.guarantee, "Initial MaximumThroughput: 120/s to "+c.maximum)
	}
}
