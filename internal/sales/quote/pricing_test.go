package quote_test

import (
	"slices"
	"testing"

	"example.com/esla/model"
)

// loadPriced returns a site whose one contract has a term, one web site with 1 MB/s, and more elements after its
// services. The farm sells 1 MB/s at 100 a month, with a setup fee of 40.
func loadPriced(t *testing.T, duration, serviceTerms, more string) *model.Site {
	t.Helper()
	const card = `<RateCard Currency="EUR" Every="month"><SetupFee>40</SetupFee>
		<BandwidthRate Price="100" Per="1 MB/s"/></RateCard>`
	return loadContract(t, card, `<ESLA><InformationSection><ContractName>Shop</ContractName>`+duration+
		`</InformationSection>{parties}<ServicesSection>`+webSite("web", initial+serviceTerms)+
		`</ServicesSection>`+more+`</ESLA>`)
}

func TestAContractsOwnPrice(t *testing.T) {
	const (
		year2027 = `<Duration><StartDate>2027-01-01</StartDate><EndDate>2027-12-31</EndDate></Duration>`
		from2024 = `<Duration><StartDate>2024-01-01</StartDate></Duration>`
	)
	for _, c := range []struct {
		name, duration, price, first, last, monthly string
		lines                                       []string
	}{
		{
			name: "a monthly price replaces the card and its setup fee", duration: year2027,
			price: `<Price Monthly="75"/>`, monthly: "75.00",
			lines: []string{"monthly price = 900.00", "total = 900.00"},
		},
		{
			name: "signed rates replace the farm's", duration: year2027,
			price:   `<Price Currency="JPY"><Rates Every="month"><BandwidthRate Price="9000" Per="1 MB/s"/></Rates></Price>`,
			monthly: "9000", lines: []string{"Initial: 1 MB/s = 108000", "total = 108000"},
		},
		{
			name: "a discount is off the recurring price only, and tax is on all", duration: year2027,
			price: `<Price SetupFee="50" Discount="10%" Tax="20%"/>`, monthly: "108.00",
			lines: []string{
				"setup fee = 50.00", "Initial: 1 MB/s = 1200.00", "discount of 10% = -120.00", "tax of 20% = 226.00",
				"total = 1356.00",
			},
		},
		{
			name: "rises are compounded", duration: from2024, first: "2025-12-01", last: "2026-02-28",
			price: `<Price Monthly="1000" YearlyRise="3%"/>`, monthly: "1030.00",
			lines: []string{"monthly price, year 2 = 1030.00", "monthly price, year 3 = 2121.80", "total = 3151.80"},
		},
		{
			name: "a later price rises from its own day", duration: from2024, first: "2026-12-01", last: "2027-01-31",
			price: `<Price Monthly="1200" YearlyRise="3%" AsOf="2026-05-10"/>`, monthly: "1200.00",
			lines: []string{"monthly price, year 3 = 1200.00", "monthly price, year 4 = 1236.00", "total = 2436.00"},
		},
		{
			name:     "a month from the start day is a whole month",
			duration: `<Duration BillingMonth="from-start-day"><StartDate>2027-01-15</StartDate></Duration>`,
			first:    "2027-01-15", last: "2027-02-14", price: `<Price Monthly="1000"/>`, monthly: "1000.00",
			lines: []string{"monthly price = 1000.00", "total = 1000.00"},
		},
		{
			name: "a renewing contract is quoted for its first term",
			duration: `<Duration><StartDate>2027-01-01</StartDate><EndDate>2027-06-30</EndDate>
				<Renewal For="1 year" Notice="1 month"/></Duration>`,
			price: `<Price Monthly="10"/>`, monthly: "10.00", lines: []string{"monthly price = 60.00", "total = 60.00"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			q := mustQuote(t, loadPriced(t, c.duration, "", c.price), c.first, c.last)
			checkLines(t, q, c.lines...)
			if q.Monthly.Plain() != c.monthly {
				t.Errorf("a month costs %s, want %s", q.Monthly, c.monthly)
			}
		})
	}
}

func TestAQuoteNamesWhatDependsOnUse(t *testing.T) {
	const terms = `<MonthlyUptime Target="99.9%"><Tier Below="99.9%" Credit="10%"/></MonthlyUptime>
		<RequestAllowance Included="2000000" ThenThroughput="5/s"/><CommittedRate Bandwidth="1 MB/s" Price="1.5" Per="1 MB/s"/>`
	const pooled = `<TransferAllowance Included="1 TB"><TransferBand Next="10 TB" Price="0.085"/>
		<TransferBand Price="0.06"/></TransferAllowance>`
	got := mustQuote(t, loadPriced(t, "", terms, pooled), "", "").Metered
	want := []string{
		"The services together have 1 TB out a month. Each further 1 GB costs EUR 0.085 for the next 10 TB, then 0.06.",
		"web has 2,000,000 requests a month, and then at most 5/s.",
		"web has 1 MB/s at the 95th percentile. Each further 1 MB/s costs EUR 1.50 a month.",
		"web is promised 99.9% uptime, with a credit of up to 10% of a month's price.",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
