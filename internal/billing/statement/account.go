package statement

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"time"

	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/quantity"
)

// biller builds the accounts of one statement. It is safe for concurrent use.
type biller struct {
	now time.Time
	// runs holds the times for which each dispatcher was running.
	runs         record.Runs
	measurements *measurements
	// capacity loads the site on its first call, so a statement with no proposal to check never reads the site.
	capacity func() *siteCapacity
}

// account returns a contract's account.
func (b biller) account(c *contract) *Account {
	latest := c.billed[len(c.billed)-1]
	p := c.periodIn(latest.Term.Zone)
	a := &Account{
		Contract:       latest.Contract,
		Customer:       latest.Reported.Customer,
		Provider:       latest.Reported.Provider,
		First:          c.first,
		Last:           c.last,
		Zone:           latest.Term.Zone,
		Currency:       c.currency,
		Provisional:    b.now.Unix() < p.End,
		Lines:          []Line{},
		Total:          quote.Zero(c.currency),
		Uptime:         []MonthlyUptime{},
		Allowances:     []AllowanceUse{},
		CommittedRates: []BilledRate{},
		Promises:       []Promise{},
		Violations:     []record.Violation{},
		Chronic:        []Chronic{},
		maintained:     map[int64]int64{},
	}
	b.setCoverage(a, c.billed)
	a.setPriceChanges(c.history, p)

	contractCharges := c.wholeContractCharges()
	a.addCharges(contractCharges)
	allCharges := slices.Clone(contractCharges)
	for _, service := range groupByService(c.billed) {
		charges := a.addServiceCharges(service)
		allCharges = append(allCharges, charges...)
		a.addCredits(service, a.discounted(append(charges, contractCharges...)), p)
		b.addUsage(a, service)
		a.addPromises(service, p)
		a.Chronic = append(a.Chronic, b.findChronic(c, service, a.Zone)...)
	}
	a.addCharges(a.discounts(allCharges))
	b.settleMonths(a, c, p)
	a.addTax()
	slices.SortFunc(a.Violations, func(x, y record.Violation) int { return cmp.Compare(x.ID, y.ID) })
	return a
}

// round rounds an exact amount to the minor unit of the account's currency.
func (a *Account) round(exact *big.Rat) quote.Money { return quote.Round(exact, a.Currency) }

// addLine adds a line that arises under a version of the terms, whose tax applies to it.
func (a *Account) addLine(line Line, under *version) {
	line.tax = under.Billing.Price.Tax
	a.Lines = append(a.Lines, line)
	a.Total = a.Total.Plus(line.Amount)
}

// addTax adds a line for each rate of tax, on the sum of the lines that it applies to.
func (a *Account) addTax() {
	taxed := map[quantity.Ratio]quote.Money{}
	for _, line := range a.Lines {
		if line.tax > 0 {
			taxed[line.tax] = taxed[line.tax].Plus(line.Amount)
		}
	}
	for _, share := range slices.Sorted(maps.Keys(taxed)) {
		line := shareLine("tax", quote.TaxLine(taxed[share], share), taxed[share])
		line.Source = "the lines above"
		a.Lines = append(a.Lines, line)
		a.Total = a.Total.Plus(line.Amount)
	}
}

// addUsage adds the total traffic of one service's versions, as the enforcer counted it and as it was ingested.
func (b biller) addUsage(a *Account, versions []*version) {
	var total record.Usage
	for _, v := range versions {
		counted := v.usage
		// The first release counted bytes only in the direction of a service's bandwidth.
		if v.Reported.Backup != nil {
			counted.BytesIn = max(counted.BytesIn, counted.Sent)
		} else {
			counted.BytesOut = max(counted.BytesOut, counted.Sent)
		}
		total = total.Plus(counted, 1)
		if v.charged.Seconds() > 0 {
			total = total.Plus(b.measurements.ingestedUsage(v.ServiceID, v.charged), 1)
		}
	}
	a.Usage = append(a.Usage, Usage{Name: versions[0].Service, Usage: total})
}
