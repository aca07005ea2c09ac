package statement_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

// The months have February's two lengths, both clock changes in three zones, and a zone that is off the hour.
var testMonths = []struct {
	zone  string
	year  int
	month time.Month
	// day is the day on which the billing month starts.
	day int
}{
	{zone: "UTC", year: 2027, month: time.February, day: 1},
	{zone: "Asia/Kathmandu", year: 2028, month: time.February, day: 1},
	{zone: "Europe/Berlin", year: 2027, month: time.March, day: 1},
	{zone: "Europe/Berlin", year: 2027, month: time.October, day: 1},
	{zone: "America/New_York", year: 2027, month: time.February, day: 20},
	{zone: "America/New_York", year: 2027, month: time.November, day: 1},
	{zone: "Australia/Lord_Howe", year: 2027, month: time.April, day: 1},
}

func TestEachKindOfClauseAgreesWithAMinuteByMinuteCalculation(t *testing.T) {
	t.Parallel()
	var cases, credited uint64
	for _, m := range testMonths {
		location, err := time.LoadLocation(m.zone)
		testkit.Check(t, err)
		start := time.Date(m.year, m.month, m.day, 0, 0, 0, 0, location)
		for _, measure := range []string{"time", "error-rate", "bad-minutes"} {
			for _, credit := range []string{"tiers", "steps", "pro-rata"} {
				cases++
				t.Run(fmt.Sprint(start.Format("2006-01-02 MST "), measure, " ", credit), func(t *testing.T) {
					random := generator{rand.New(rand.NewPCG(1, cases))}
					if checkMonth(t, random, random.terms(measure, credit), start) {
						credited++
					}
				})
			}
		}
	}
	if credited < cases/2 || credited == cases {
		t.Errorf("%d of %d months earned a credit, so the cases do not try both outcomes well", credited, cases)
	}
}

// checkMonth compares a statement with the calculation by minutes. It reports whether the month earned a credit.
func checkMonth(t *testing.T, random generator, terms randomTerms, start time.Time) bool {
	const margin = 600 // minutes of measurements on each side of the month
	length := int(start.AddDate(0, 1, 0).Sub(start) / time.Minute)
	rows, minutes := random.measurements(start.Add(-margin*time.Minute), length+2*margin)
	b := newBook(t)
	b.ingest(longAfter, terms.plan(start), rows...)
	account := b.month(start.Year(), start.Month())

	downMinutes, month := terms.downtime(minutes, margin, margin+length)
	credit := terms.creditCents(downMinutes, month)
	overage := terms.overageCents(minutes[margin : margin+length])
	net := terms.price + overage - credit
	want := map[string]int64{
		"price": terms.price, "overage": overage, "credit-uptime": -credit,
		"tax": halfUp(mul(rat(net), share(terms.tax))),
	}
	got := map[string]int64{}
	for _, line := range account.Lines {
		got[line.Kind] += floorOf(mul(line.Amount.Exact(), rat(100)))
	}
	for kind, cents := range want {
		if got[kind] != cents {
			t.Errorf("the %s lines add up to %d cents, want %d, under %+v", kind, got[kind], cents, terms)
		}
	}
	if total := floorOf(mul(account.Total.Exact(), rat(100))); total != net+want["tax"] {
		t.Errorf("the total is %d cents, want %d", total, net+want["tax"])
	}
	if uptime, _ := minus(rat(1), quo(downMinutes, rat(month))).Float64(); *account.Uptime[0].Achieved != uptime {
		t.Errorf("the uptime is %v, want %v, under %+v", *account.Uptime[0].Achieved, uptime, terms)
	}
	return credit > 0
}

type generator struct{ *rand.Rand }

func oneOf[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g generator) terms(measure, credit string) randomTerms {
	target := oneOf[int64](g, 99_900, 99_500, 98_000, 96_000)
	return randomTerms{
		price: 1 + g.Int64N(200_000), tax: oneOf[int64](g, 0, 7_700, 20_000),
		measure: measure, credit: credit,
		target: target, cap: oneOf[int64](g, whole, whole, 30_000), floor: oneOf[int64](g, 0, 100, 5_000),
		interval: oneOf(g, 1, 5, 15), shortest: oneOf(g, 0, 5, 30),
		minimumRequests: oneOf[int64](g, 1, 100), badShare: oneOf[int64](g, 5_000, 10_000),
		tiers: [][2]int64{{target, 10_000}, {target - 700, 25_000}, {target - 2_000, whole}},
		after: oneOf[int64](g, 0, 60, 600), step: oneOf[int64](g, 30, 120), stepShare: oneOf[int64](g, 1_000, 5_000),
		times:    oneOf[int64](g, 1, 10),
		excluded: oneOf(g, false, true),
		days:     oneOf(g, []time.Weekday{time.Sunday}, []time.Weekday{time.Saturday, time.Sunday, time.Wednesday}),
		// The windows start before, in and after the hours that clocks skip and repeat.
		opens: oneOf(g, 0, 90, 135, 23*60), closes: oneOf(g, 150, 240),
		direction:  oneOf(g, "out", "in", "both"),
		includedGB: g.Int64N(1_500), includedRequests: g.Int64N(6_000_000), roundUp: oneOf(g, false, true),
		committedMbit: g.Int64N(8), percentile: oneOf[int64](g, 90, 95, 99),
	}
}

// measurements returns shuffled rows that cover some minutes, and the same measurements by the minute.
func (g generator) measurements(start time.Time, length int) (rows []string, minutes []minute) {
	for len(minutes) < length {
		kind := oneOf(g, "quiet", "fine", "fine", "failing", "failing", "down", "down")
		span := 1 + g.IntN(oneOf(g, 6, 40, 90))
		if kind == "fine" {
			span = 1 + g.IntN(3000)
		}
		var requests, errors, out, in int64
		if kind != "quiet" {
			requests = int64(span)*oneOf[int64](g, 3, 99, 100, 250) + oneOf[int64](g, 0, 0, 1)
			out = g.Int64N(int64(span) * 60e6)
			in = g.Int64N(int64(span) * 40e6)
		}
		state := "up"
		switch kind {
		case "failing":
			errors = requests * oneOf[int64](g, 1, 5, 10, 11, 100) / 100
		case "down":
			state = "down"
		}
		at := func(offset int) time.Time { return start.Add(time.Duration(len(minutes)+offset) * time.Minute) }
		rows = append(rows, fmt.Sprintf("%s,%s,Shop,web,%s,%d,%d,%d,%d",
			at(0).Format(time.RFC3339), at(span).Format(time.RFC3339), state, requests, errors, out, in))
		each := func(count int64) *big.Rat { return big.NewRat(count, int64(span)) }
		m := minute{down: kind == "down", requests: each(requests), errors: each(errors), out: each(out), in: each(in)}
		for range span {
			m.at = at(0)
			minutes = append(minutes, m)
		}
	}
	g.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return rows, minutes
}

func percent(n int64) string { return fmt.Sprintf("%.4f%%", float64(n)/1000) }

func money(cents int64) string { return fmt.Sprintf("%d.%02d", cents/100, cents%100) }

// plan returns the terms as a contract that began a year before a billing month.
func (t randomTerms) plan(start time.Time) plan {
	rounding := "none"
	if t.roundUp {
		rounding = "up"
	}
	var days []string
	for _, day := range t.days {
		days = append(days, day.String())
	}
	return plan{
		duration: fmt.Sprintf(
			`<Duration TimeZone="%s" BillingMonth="from-start-day"><StartDate>%s</StartDate></Duration>`,
			start.Location(),
			start.AddDate(-1, 0, 0).Format(time.DateOnly),
		),
		services: []string{t.uptimeXML() + fmt.Sprintf(`<Maintenance Days="%s" From="%d:%02d" To="%d:%02d"/>
			<RequestAllowance Included="%d" Rounding="%s"><RequestBand Price="7"/></RequestAllowance>
			<CommittedRate Bandwidth="%d Mbit/s" Price="1.50" Percentile="%d%%" Rounding="%[7]s"/>`,
			strings.Join(days, ","), t.opens/60, t.opens%60, t.closes/60, t.closes%60,
			t.includedRequests, rounding, t.committedMbit, t.percentile)},
		rest: fmt.Sprintf(
			`<Price Monthly="%s" Tax="%s"/><TransferAllowance Included="%d GB" Direction="%s" Rounding="%s">
			<TransferBand Next="100 GB" Price="0.085"/><TransferBand Price="0.06"/></TransferAllowance>`,
			money(t.price),
			percent(t.tax),
			t.includedGB,
			t.direction,
			rounding,
		),
	}
}

func (t randomTerms) uptimeXML() string {
	var credit strings.Builder
	switch t.credit {
	case "tiers":
		for _, tier := range t.tiers {
			fmt.Fprintf(&credit, `<Tier Below="%s" Credit="%s"/>`, percent(tier[0]), percent(tier[1]))
		}
	case "steps":
		fmt.Fprintf(
			&credit,
			`<Steps After="%d min" Length="%d min" Credit="%s"/>`,
			t.after,
			t.step,
			percent(t.stepShare),
		)
	case "pro-rata":
		fmt.Fprintf(&credit, `<ProRata Times="%d"/>`, t.times)
	}
	inMaintenance := "up"
	if t.excluded {
		inMaintenance = "excluded"
	}
	return fmt.Sprintf(`<MonthlyUptime Target="%s" Measure="%s" ErrorInterval="%d min" MinimumRequests="%d"
		ErrorShare="%s" ShortestOutage="%d min" InMaintenance="%s" Cap="%s" Floor="%s">%s</MonthlyUptime>`,
		percent(t.target), t.measure, t.interval, t.minimumRequests, percent(t.badShare), t.shortest, inMaintenance,
		percent(t.cap), money(t.floor), &credit)
}
