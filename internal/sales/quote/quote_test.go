package quote_test

import (
	"errors"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// Rate cards, with the price of 1 MB/s.
const (
	tenCentsAnHour = `<RateCard Currency="EUR"><BandwidthRate Price="0.10" Per="1 MB/s"/></RateCard>`
	hundredAMonth  = `<RateCard Currency="EUR" Every="month"><BandwidthRate Price="100" Per="1 MB/s"/></RateCard>`
)

// Levels. The level Sale has no window and no constraint, so it is on call.
const (
	initial = `<Event Value="Initial"><ResourceList>{bandwidth 1 MB/s}</ResourceList></Event>`
	office  = `<Event Value="Office"><When Days="Mon-Fri" From="09:00" To="18:00"/>
		<ResourceList>{bandwidth 4 MB/s}</ResourceList></Event>`
	night = `<Event Value="Night"><When From="22:00" To="06:00"/>
		<ResourceList>{bandwidth 2 MB/s}</ResourceList></Event>`
	sale = `<Event Value="Sale"><ResourceList>{bandwidth 10 MB/s}</ResourceList></Event>`
)

func webSite(name, levels string) string {
	return fmt.Sprintf(`<HTTPService Name="%s">{at 127.0.0.1 80}%s</HTTPService>`, name, levels)
}

// load returns a site whose one contract runs in London from 2027-01-01, with no end.
func load(t *testing.T, rateCard, services string) *model.Site {
	t.Helper()
	contract := testkit.Expand(`{contract Shop 2027-01-01 -}` + services + `{end}`)
	return loadContract(t, rateCard, strings.Replace(contract, "<Duration>", `<Duration TimeZone="Europe/London">`, 1))
}

func loadContract(t *testing.T, rateCard, contract string) *model.Site {
	t.Helper()
	folder := testkit.Folder(t, map[string]string{
		"shop.xml": contract,
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 GB/s</AggregateBandwidth><NetworkDispatchers>
			<ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>` + rateCard + `</DOC>`,
	})
	site, err := model.Load(model.Files{
		Farm:   filepath.Join(folder, "farm.xml"),
		Others: []string{filepath.Join(folder, "shop.xml")},
	})
	testkit.Check(t, err)
	if site.Faults != nil {
		t.Fatal(site.Faults)
	}
	return site
}

// tryQuote quotes a site's contract between two dates. An empty date stands for that end of the term.
func tryQuote(t *testing.T, site *model.Site, first, last string) (*quote.Quote, error) {
	t.Helper()
	parse := func(text string) calendar.Date {
		if text == "" {
			return calendar.Date{}
		}
		date, err := calendar.ParseDate(text)
		testkit.Check(t, err)
		return date
	}
	now := time.Date(2026, 12, 1, 0, 0, 0, 0, time.UTC)
	return quote.Of(site.Contracts[0], site.Farm, now, parse(first), parse(last))
}

func mustQuote(t *testing.T, site *model.Site, first, last string) *quote.Quote {
	t.Helper()
	q, err := tryQuote(t, site, first, last)
	testkit.Check(t, err)
	return q
}

// checkLines compares a quote with the wanted lines, each "description = amount", and then the total.
func checkLines(t *testing.T, q *quote.Quote, want ...string) {
	t.Helper()
	var got []string
	for _, line := range q.Lines {
		got = append(got, line.Description()+" = "+line.Amount.Plain())
	}
	got = append(got, "total = "+q.Total.Plain())
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestPricesFollowTheLengthOfEachMonth(t *testing.T) {
	for _, c := range []struct{ name, card, first, last, want string }{
		{name: "February", card: hundredAMonth, first: "2027-02-01", last: "2027-02-28", want: "100.00"},
		{name: "leap February", card: hundredAMonth, first: "2028-02-01", last: "2028-02-29", want: "100.00"},
		{name: "14 of 28 days", card: hundredAMonth, first: "2027-02-01", last: "2027-02-14", want: "50.00"},
		{name: "14 of 29 days", card: hundredAMonth, first: "2028-02-01", last: "2028-02-14", want: "48.28"},
		{name: "15 of 31 and 7 of 28", card: hundredAMonth, first: "2027-01-17", last: "2027-02-07", want: "73.39"},
		// London's clocks go forward on 28 March 2027, and back on 31 October.
		{name: "360 of 743 hours", card: hundredAMonth, first: "2027-03-01", last: "2027-03-15", want: "48.45"},
		{name: "672 hours", card: tenCentsAnHour, first: "2027-02-01", last: "2027-02-28", want: "67.20"},
		{name: "696 hours", card: tenCentsAnHour, first: "2028-02-01", last: "2028-02-29", want: "69.60"},
		{name: "743 hours", card: tenCentsAnHour, first: "2027-03-01", last: "2027-03-31", want: "74.30"},
		{name: "745 hours", card: tenCentsAnHour, first: "2027-10-01", last: "2027-10-31", want: "74.50"},
		{name: "no end is a year", card: hundredAMonth, want: "1200.00"},
		{name: "only the term counts", card: hundredAMonth, first: "2026-06-01", last: "2027-01-31", want: "100.00"},
	} {
		t.Run(c.name, func(t *testing.T) {
			q := mustQuote(t, load(t, c.card, webSite("web", initial)), c.first, c.last)
			checkLines(t, q, "Initial: 1 MB/s = "+c.want, "total = "+c.want)
		})
	}
}

func TestEachLevelIsChargedForItsOwnHours(t *testing.T) {
	site := load(t, tenCentsAnHour, webSite("web", initial+office+night))
	// A week has 5 × 9 office hours, 7 × 8 night hours, and 67 others.
	checkLines(t, mustQuote(t, site, "2027-01-04", "2027-01-10"),
		"Initial: 1 MB/s = 6.70", "Office: 4 MB/s = 18.00", "Night: 2 MB/s = 11.20", "total = 35.90")
}

func TestAYearOfWindowsMatchesACountOfItsHours(t *testing.T) {
	london, err := time.LoadLocation("Europe/London")
	testkit.Check(t, err)
	cents := 0
	for at := time.Date(2027, 1, 1, 0, 0, 0, 0, london); at.Year() == 2027; at = at.Add(time.Hour) {
		weekday := at.Weekday() != time.Saturday && at.Weekday() != time.Sunday
		switch hour := at.Hour(); {
		case hour >= 22 || hour < 6:
			cents += 20
		case weekday && hour >= 9 && hour < 18:
			cents += 40
		default:
			cents += 10
		}
	}
	q := mustQuote(t, load(t, tenCentsAnHour, webSite("web", initial+office+night)), "", "")
	if want := fmt.Sprintf("%d.%02d", cents/100, cents%100); q.Total.Plain() != want {
		t.Errorf("the year costs %s, want %s", q.Total.Plain(), want)
	}
}

func TestAnOnCallLevelIsChargedAsAReserve(t *testing.T) {
	withReserve := func(share string) *quote.Quote {
		card := strings.Replace(tenCentsAnHour, "</RateCard>", "<Reserve>"+share+"</Reserve></RateCard>", 1)
		return mustQuote(t, load(t, card, webSite("web", initial+office+sale)), "2027-01-04", "2027-01-10")
	}
	q := withReserve("25%")
	checkLines(t, q,
		"Initial: 1 MB/s = 12.30",
		"Office: 4 MB/s = 18.00",
		"Sale: 9 MB/s more in reserve = 27.68", // 9 × 0.025 × 123 hours is 27.675.
		"Sale: 6 MB/s more in reserve = 6.75",  // 6 × 0.025 × 45 hours
		"total = 64.73")
	if len(q.WhenUsed) != 1 || q.WhenUsed[0].Level != "Sale" || q.WhenUsed[0].Rate.String() != "1" {
		t.Errorf("WhenUsed is %+v, want Sale at 1 an hour", q.WhenUsed)
	}
	checkLines(t, withReserve("0%"), "Initial: 1 MB/s = 12.30", "Office: 4 MB/s = 18.00", "total = 30.30")
}

func TestWeightsAndBackupCopiesMultiplyThePrice(t *testing.T) {
	site := load(t,
		`<RateCard Currency="EUR" Every="month">
			<ThroughputRate Price="2" Per="10/s"/><StorageRate Price="30" Per="1 TB"/></RateCard>`,
		webSite("web", `<BenchmarkValue Name="b">150</BenchmarkValue>
			<Event Value="Initial"><ResourceList>{throughput 40}</ResourceList></Event>`)+
			`<BackupService Name="vault"><Frequency>daily</Frequency><Depth>3</Depth>
			<Event Value="Initial"><ResourceList><Storage>200 GB</Storage></ResourceList></Event></BackupService>`)
	checkLines(t, mustQuote(t, site, "2027-06-01", "2027-06-30"),
		"Initial: 40/s × 1.5 = 12.00", "Initial: 200 GB × 3 stored = 18.00", "total = 30.00")
}

func TestEachServicePaysTheSetupFeeOnceAtTheStart(t *testing.T) {
	site := load(t,
		`<RateCard Currency="EUR" Every="month"><SetupFee>250</SetupFee><ServiceFee>31</ServiceFee></RateCard>`,
		webSite("one", initial)+webSite("two", initial))
	checkLines(t, mustQuote(t, site, "2027-01-01", "2027-01-10"),
		"setup fee = 250.00", "service fee = 10.00", "setup fee = 250.00", "service fee = 10.00", "total = 520.00")
	checkLines(t, mustQuote(t, site, "2027-01-02", "2027-01-10"),
		"service fee = 9.00", "service fee = 9.00", "total = 18.00")
}

func TestTheTotalIsTheSumOfTheRoundedLines(t *testing.T) {
	site := load(t, `<RateCard Currency="EUR"><ServiceFee>0.000625</ServiceFee></RateCard>`,
		webSite("one", initial)+webSite("two", initial))
	// Each service costs 0.015 a day. Rounding by the hour would give 0.00, and rounding only the total 0.03.
	checkLines(t, mustQuote(t, site, "2027-01-04", "2027-01-04"),
		"service fee = 0.02", "service fee = 0.02", "total = 0.04")
}

func TestRoundUsesTheCurrencysMinorUnit(t *testing.T) {
	for _, c := range []struct{ exact, currency, want string }{
		{exact: "1.005", currency: "EUR", want: "1.01"},
		{exact: "1.025", currency: "EUR", want: "1.03"},
		{exact: "1.00499999999999999999", currency: "EUR", want: "1.00"},
		{exact: "-1.005", currency: "EUR", want: "-1.01"},
		{exact: "2/3", currency: "EUR", want: "0.67"},
		{exact: "-123456.7", currency: "EUR", want: "-123,456.70"},
		{exact: "999999.5", currency: "JPY", want: "1,000,000"},
		{exact: "1.2345", currency: "KWD", want: "1.235"},
		{exact: "1.2345", currency: "QQQ", want: "1.23"},
	} {
		exact, _ := new(big.Rat).SetString(c.exact)
		if got := quote.Round(exact, c.currency).String(); got != c.want {
			t.Errorf("%s %s rounds to %s, want %s", c.currency, c.exact, got, c.want)
		}
	}
}

func TestOfRefusesWhatItCannotPrice(t *testing.T) {
	_, err := tryQuote(t, load(t, "", webSite("web", initial)), "", "")
	if !errors.Is(err, quote.ErrNoRates) {
		t.Errorf("with no rate card, the error is %v", err)
	}
	site := load(t, hundredAMonth, webSite("web", initial))
	for last, want := range map[string]string{"2027-05-31": "before it starts", "2127-06-01": "at most 100 years"} {
		_, err := tryQuote(t, site, "2027-06-01", last)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("for a quote to %s, the error is %v, want %q", last, err, want)
		}
	}
}
