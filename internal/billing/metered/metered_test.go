package metered_test

import (
	"math/big"
	"testing"

	"example.com/esla/internal/billing/metered"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// Package statement holds whole months to a calculation by minutes. These cases are finer than a minute.

const percent = quantity.One / 100

func span(start, end int64) record.Interval { return record.Interval{Start: start, End: end} }

func count(start, end, amount int64) record.Count {
	return record.Count{Interval: span(start, end), Amount: amount, Per: end - start}
}

func checkExact(t *testing.T, name string, got *big.Rat, want string) {
	t.Helper()
	if got.RatString() != want {
		t.Errorf("%s is %s, want %s", name, got.RatString(), want)
	}
}

// Of a minute's 60 requests, the 30 that came during an outage failed.
func TestAnOutageInPartOfAMinuteCountsOnce(t *testing.T) {
	evidence := metered.Evidence{
		States:   record.States{Measured: record.Times{span(0, 300)}, Down: record.Times{span(60, 90)}},
		Requests: []record.Count{count(0, 300, 300)},
		Errors:   []record.Count{count(0, 60, 0), count(60, 120, 30), count(120, 300, 0)},
	}
	query := metered.UptimeQuery{
		Terms:  &clause.Uptime{Measure: clause.ByErrorRate, Interval: 300},
		During: span(0, 300),
		Now:    300,
	}
	checkExact(t, "the downtime", query.Answer(evidence).Down, "30")
}

func TestAnOutageIsJudgedByItsWholeLength(t *testing.T) {
	query := metered.UptimeQuery{
		Terms:  &clause.Uptime{Measure: clause.ByTime, ShortestOutage: 300},
		During: span(1000, 9000),
		Now:    9999,
	}
	down := record.Times{span(710, 1010), span(2000, 2299), span(8990, 9289)}
	d := query.Answer(metered.Evidence{States: record.States{Measured: down, Down: down}})
	checkExact(t, "the downtime", d.Down, "10")
	if d.Excused != 309 || d.Unmeasured != 8000-319 {
		t.Errorf("the downtime is %+v", d)
	}
}

// 99.9% of 30 days allows 2,592 s.
func TestACreditStartsStrictlyBeyondItsThreshold(t *testing.T) {
	const target = 999 * quantity.One / 1000
	for name, c := range map[string]struct {
		terms clause.Uptime
		want  string
	}{
		"a tier":   {terms: clause.Uptime{Tiers: []clause.Tier{{Below: target, Credit: 10 * percent}}}, want: "1/10"},
		"a step":   {terms: clause.Uptime{Steps: &clause.Steps{Length: 1800, Credit: 5 * percent}}, want: "1/20"},
		"pro rata": {terms: clause.Uptime{ProRata: 2 * quantity.One}, want: "1/1296000"},
	} {
		c.terms.Target = target
		c.terms.Cap = quantity.One
		for down, want := range map[int64]string{2592: "0", 2593: c.want} {
			d := metered.Downtime{Month: 30 * 86400, Down: big.NewRat(down, 1)}
			checkExact(t, name, metered.CreditShare(&c.terms, d), want)
		}
	}
}

// Of 20 samples, one is dropped. The count from 450 s to 1,050 s puts a quarter, a half and a quarter in three of them.
func TestTheBilledRateIsExactForCountsThatCrossSamples(t *testing.T) {
	out := []record.Count{count(450, 1050, 1001)}
	in := []record.Count{count(300, 600, 7)}
	checkExact(t, "the rate", metered.BilledRate(95*percent, out, in, span(0, 6000)), "1001/1200")
	checkExact(t, "the rate of no traffic", metered.BilledRate(95*percent, nil, nil, span(0, 6000)), "0")
}
