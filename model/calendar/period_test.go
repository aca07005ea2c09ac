package calendar_test

import (
	"testing"
	"time"

	"example.com/esla/model/calendar"
)

func day(t *testing.T, text string) calendar.Date {
	t.Helper()
	date, err := calendar.ParseDate(text)
	if err != nil {
		t.Fatal(err)
	}
	return date
}

func TestParsePeriod(t *testing.T) {
	for text, want := range map[string]string{
		"12 months": "1 year", "2 Years": "2 years", "1month": "1 month", "6 weeks": "42 days", " 1  d ": "1 day",
		"3": "", "3 m": "", "1.5 years": "", "-1 day": "", "99999 days": "",
	} {
		period, err := calendar.ParsePeriod(text)
		if (err != nil) != (want == "") || err == nil && period.String() != want {
			t.Errorf("%q is %v with the error %v, want %q", text, period, err, want)
		}
	}
}

func FuzzParsePeriod(f *testing.F) {
	f.Add("18 months")
	f.Add("9999 weeks")
	f.Fuzz(func(t *testing.T, text string) {
		period, err := calendar.ParsePeriod(text)
		if err != nil {
			return
		}
		again, err := calendar.ParsePeriod(period.String())
		if err != nil || again != period {
			t.Errorf("%q is %v, which reads back as %v: %v", text, period, again, err)
		}
	})
}

func TestNoticeEndsTheFirstTermThatItIsInTimeFor(t *testing.T) {
	year := calendar.Period{Months: 12}
	month := calendar.Period{Months: 1}
	for _, c := range []struct {
		firstEnd, given, want string
		term, notice          calendar.Period
	}{
		{firstEnd: "2027-12-31", term: year, notice: calendar.Period{Months: 3}, given: "2027-09-30", want: "2027-12-31"},
		{firstEnd: "2027-12-31", term: year, notice: calendar.Period{Months: 3}, given: "2027-10-01", want: "2028-12-31"},
		{firstEnd: "2027-12-31", term: year, notice: calendar.Period{Days: 30}, given: "2027-12-01", want: "2027-12-31"},
		{firstEnd: "2027-12-31", term: year, notice: calendar.Period{Days: 30}, given: "2029-12-02", want: "2030-12-31"},
		{firstEnd: "2027-01-31", term: month, given: "2027-02-28", want: "2027-02-28"},
		// A term that starts on the 31st does not drift after February.
		{firstEnd: "2027-01-30", term: month, notice: month, given: "2027-02-27", want: "2027-03-30"},
	} {
		renewal := calendar.Renewal{FirstEnd: day(t, c.firstEnd), For: c.term, Notice: c.notice}
		if !renewal.End().IsZero() {
			t.Errorf("%+v ends with no notice", renewal)
		}
		renewal.NoticeGiven = day(t, c.given)
		if got := renewal.End().String(); got != c.want {
			t.Errorf("%+v ends on %s, want %s", renewal, got, c.want)
		}
	}
}

func TestBillingMonths(t *testing.T) {
	berlin, _ := calendar.ParseZone("Europe/Berlin")
	for _, c := range []struct {
		day             int
		at, first, last string
		hours           float64
	}{
		{at: "2027-02-28T23:00:00Z", first: "2027-03-01", last: "2027-03-31", hours: 743},
		{at: "2027-02-28T22:59:59Z", first: "2027-02-01", last: "2027-02-28", hours: 672},
		{day: 15, at: "2027-11-14T12:00:00Z", first: "2027-10-15", last: "2027-11-14", hours: 745},
		{day: 15, at: "2027-01-01T12:00:00Z", first: "2026-12-15", last: "2027-01-14", hours: 744},
		{day: 31, at: "2027-02-27T12:00:00Z", first: "2027-01-31", last: "2027-02-27", hours: 672},
		{day: 31, at: "2027-02-28T12:00:00Z", first: "2027-02-28", last: "2027-03-30", hours: 743},
	} {
		at, _ := time.Parse(time.RFC3339, c.at)
		month := calendar.BillingCycle{Day: c.day, Zone: berlin}.MonthOf(at)
		if month.First.String() != c.first || month.Last.String() != c.last ||
			month.End.Sub(month.Start).Hours() != c.hours {
			t.Errorf("%+v: got %+v", c, month)
		}
	}
}
