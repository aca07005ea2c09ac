package statement

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"time"

	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
)

// biller builds the accounts of one statement. It is safe for concurrent use.
type biller struct {
	Request
	// runs holds the times for which each dispatcher was running.
	runs record.Runs
	// capacity loads the site on its first call, so a statement with no proposal to check never reads the site.
	capacity func() *siteCapacity
}

// account returns a contract's account, from the versions of all its services, oldest first.
func (b biller) account(versions []*version) (*Account, error) {
	currency, err := commonCurrency(versions)
	if err != nil {
		return nil, err
	}
	latest := versions[len(versions)-1]
	p := b.periodIn(latest.Term.Zone)
	a := &Account{
		Contract:    latest.Contract,
		Customer:    latest.Reported.Customer,
		Provider:    latest.Reported.Provider,
		Zone:        latest.Term.Zone,
		Currency:    currency,
		Provisional: b.Now.Before(p.end),
		Lines:       []Line{},
		Total:       quote.Round(new(big.Rat), currency),
		Promises:    []Promise{},
		Violations:  []record.Violation{},
		Chronic:     []Chronic{},
	}
	a.setCoverage(versions, b.runs)
	for _, service := range groupByService(versions) {
		price := a.addCharges(service)
		a.addCredits(service, price, p)
		a.addUsage(service)
		a.addPromises(service, p)
		a.Chronic = append(a.Chronic, b.findChronic(service, a.Zone)...)
	}
	slices.SortFunc(a.Violations, func(x, y record.Violation) int { return cmp.Compare(x.ID, y.ID) })
	return a, nil
}

// commonCurrency returns the currency of a contract's versions, or "" if none has a rate card.
// It returns an error if the currency changes within the period.
func commonCurrency(versions []*version) (string, error) {
	currency := ""
	for _, v := range versions {
		if v.Rates == nil || v.Rates.Currency == "" {
			continue
		}
		if currency != "" && v.Rates.Currency != currency {
			return "", fmt.Errorf("%s is priced in %s and, from %s, in %s: settle the days before and after apart",
				v.Contract, currency, v.Since.Format(time.RFC3339), v.Rates.Currency)
		}
		currency = v.Rates.Currency
	}
	return currency, nil
}

// groupByService splits a contract's versions into a list for each service, in order of first appearance.
func groupByService(versions []*version) [][]*version {
	var groups [][]*version
	for _, v := range versions {
		i := slices.IndexFunc(groups, func(group []*version) bool { return group[0].Service == v.Service })
		if i < 0 {
			groups = append(groups, []*version{v})
		} else {
			groups[i] = append(groups[i], v)
		}
	}
	return groups
}

// maxWriteLagSeconds is how far the ledger of a running enforcer may be behind the clock,
// because the last second is not written yet.
const maxWriteLagSeconds = 2

// setCoverage sets Until, LedgerStart and Unmeasured: how much time the account covers, and how much of
// that time the ledger knows nothing about.
func (a *Account) setCoverage(versions []*version, runs record.Runs) {
	var until time.Time
	unmeasured := map[string]time.Duration{} // by service
	for _, v := range versions {
		from := v.from
		if from.Before(v.Since) {
			from = v.Since
			a.LedgerStart = a.Zone.In(v.Since)
		}
		unmeasured[v.Service] += max(v.until.Sub(from), 0) - runs.Measured(v.Dispatchers, from, v.until)
		a.Unmeasured = max(a.Unmeasured, int64(unmeasured[v.Service]/time.Second))
		until = later(until, v.until)
	}
	a.Until = a.Zone.In(until)
	if a.Provisional && a.Unmeasured <= maxWriteLagSeconds {
		a.Unmeasured = 0
	}
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// round rounds an exact amount to the minor unit of the account's currency.
func (a *Account) round(exact *big.Rat) quote.Money { return quote.Round(exact, a.Currency) }

func (a *Account) addLine(line Line) {
	a.Lines = append(a.Lines, line)
	a.Total = a.Total.Plus(line.Amount)
}

// addUsage adds the total traffic of one service's versions.
func (a *Account) addUsage(versions []*version) {
	var total record.Usage
	for _, v := range versions {
		total = total.Plus(v.usage, 1)
	}
	a.Usage = append(a.Usage, Usage{Name: versions[0].Service, Usage: total})
}
