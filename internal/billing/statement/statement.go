// Package statement bills a period from the ledger. For each contract it reports what was promised,
// what was delivered, and who owes what, and it flags terms that are violated again and again.
//
// Each line is computed as an exact fraction and rounded once, and a total is the sum
// of its lines. Days start at midnight in each contract's own time zone.
package statement

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/parallel"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Request says which period and contracts to bill.
type Request struct {
	// State is the state folder that holds the ledger.
	State string
	// First and Last are the first and last days of the period.
	First, Last calendar.Date
	Span        Span
	// Contract, if not empty, names the only contract to bill.
	Contract string
	// Site is the folder of the site against which proposals are checked for room.
	// The default is the site that was last run.
	Site string
	// Now is the present time. No price is charged for any later time.
	Now time.Time
}

// Span says how a Request's period applies to a contract whose billing months run from its start day.
type Span int

// The spans. For all but Days, the period must be a calendar month.
const (
	// Days bills every contract for exactly the period.
	Days Span = iota
	// Month bills a contract for its billing month that starts in the period.
	Month
	// CurrentMonth bills a contract for its billing month that is running now.
	CurrentMonth
)

// Dates is a range of days. It includes First and Last.
type Dates struct {
	First calendar.Date `json:"first"`
	Last  calendar.Date `json:"last"`
}

// Statement has an account for each contract that ran in a period. A contract whose currency changed in the
// period has an account in each currency.
type Statement struct {
	First    calendar.Date `json:"first"`
	Last     calendar.Date `json:"last"`
	Accounts []*Account    `json:"contracts"`
}

// Account is one contract's part of a statement. Its amounts are what the customer owes,
// so penalties and credits are negative.
type Account struct {
	Contract string `json:"contract"`
	Customer string `json:"customer"`
	Provider string `json:"provider"`
	// First and Last differ from the statement's if the contract has billing months of its own.
	First    calendar.Date `json:"first"`
	Last     calendar.Date `json:"last"`
	Zone     calendar.Zone `json:"zone"`
	Currency string        `json:"currency"`
	// Until is the end of the time that is charged for.
	Until time.Time `json:"until"`
	// Provisional is true if the period is not over yet.
	Provisional bool `json:"provisional"`
	// Unmeasured is the number of seconds of a service that no dispatcher and no ingested file covers.
	// With several services, it is the largest such number.
	Unmeasured int64 `json:"unmeasuredSeconds"`
	// LedgerStart is when the ledger began. It is zero unless the contract is charged from before then.
	LedgerStart time.Time `json:"adopted,omitzero"`
	// PriceChanges lists the times in the period at which the contract's price was changed.
	PriceChanges []time.Time `json:"priceChanges,omitempty"`
	// Unsettled is the last day of a billing month that goes on after the period, or zero. That month's uptime and
	// usage are left to a later statement.
	Unsettled calendar.Date `json:"unsettledUntil,omitzero"`

	Lines      []Line             `json:"lines"`
	Total      quote.Money        `json:"total"`
	Usage      []Usage            `json:"usage"`
	Promises   []Promise          `json:"promises"`
	Violations []record.Violation `json:"violations"`
	Chronic    []Chronic          `json:"chronic"`

	// Uptime, Allowances and CommittedRates report on the billing months that the account settles.
	Uptime         []MonthlyUptime `json:"uptime"`
	Allowances     []AllowanceUse  `json:"allowances"`
	CommittedRates []BilledRate    `json:"committedRates"`

	// hasEnforcer is false if the ledger has only ingested measurements.
	hasEnforcer bool
	// maintained has, by the ID of a violation, the seconds of it that were in maintenance.
	maintained map[int64]int64
}

// Line is one charge, penalty or credit on an account.
type Line struct {
	// Service is "" for a line that is for the whole contract.
	Service string `json:"service"`
	// Kind is "price", "discount", "overage", "credit", "credit-uptime", "credit-limit", "tax", or a value of the kind
	// label of the metric esla_money_total.
	Kind string `json:"kind"`
	// For says in a few words what the line is for.
	For      string `json:"for"`
	Quantity string `json:"quantity"`
	// Unit is the unit of Quantity: "h", "months", "s" or a unit of overage. It is "" for a count, and for an amount
	// of money that Rate is a share of.
	Unit   string      `json:"unit"`
	Rate   string      `json:"rate"`
	Amount quote.Money `json:"amount"`
	// Source names the rows of the ledger from which the line was computed.
	Source string `json:"source"`

	// shownQuantity and shownRate, if they are set, are how a reader sees the quantity with its unit, and the rate.
	shownQuantity, shownRate string
	// tax is the share of tax that applies to the line.
	tax quantity.Ratio
}

// Usage is the traffic of one service in the period.
type Usage struct {
	Name string `json:"name"`
	record.Usage
}

// Promise reports how well one objective was met over the whole period.
type Promise struct {
	Service string `json:"service"`
	config.Objective
	Target float64 `json:"target"`
	// Achieved has the same unit as Target. For an outage, it is the length of the longest outage.
	Achieved float64 `json:"achieved"`
	// Provider and Customer count each party's violations that started in the period.
	Provider int `json:"providerViolations"`
	Customer int `json:"customerViolations"`
}

// Of returns the statement for a request. It reads a consistent snapshot of the ledger,
// so an enforcer may be writing to the ledger meanwhile.
func Of(r Request) (*Statement, error) {
	if err := r.checkDates(); err != nil {
		return nil, err
	}
	l, err := ledger.Open(r.State)
	if err != nil {
		return nil, err
	}
	defer l.Close()
	s := &Statement{First: r.First, Last: r.Last}
	var billErr error
	if err := l.Read(func(view ledger.View) { s.Accounts, billErr = r.bill(view) }); err != nil {
		return nil, fmt.Errorf("the ledger in %s: %w", r.State, err)
	}
	if billErr != nil {
		return nil, billErr
	}
	return s, nil
}

func (r Request) bill(view ledger.View) ([]*Account, error) {
	contracts, err := r.readContracts(view)
	if err != nil {
		return nil, err
	}
	site := cmp.Or(r.Site, view.Site())
	b := biller{
		now:          r.Now,
		runs:         view.Runs(),
		measurements: &measurements{view: view},
		capacity:     sync.OnceValue(func() *siteCapacity { return loadSiteCapacity(site, r.Now) }),
	}
	accounts, _ := parallel.Map(contracts, func(c *contract) (*Account, error) { return b.account(c), nil })
	return accounts, nil
}

func (r Request) checkDates() error {
	if r.Last.Before(r.First) {
		return fmt.Errorf("the statement would end on %s, before it starts on %s", r.Last, r.First)
	}
	// Tomorrow may have begun in some contract's time zone.
	tomorrow := calendar.Today(r.Now).Add(0, 1)
	if tomorrow.Before(r.First) {
		return fmt.Errorf("%s has not come yet: esla quote gives a price in advance", r.First)
	}
	return nil
}

// wantedContract returns the present name of the contract that the request names, by that name or by a former one.
// It returns "" if the request is for all contracts.
func (r Request) wantedContract(all []record.Terms) (string, error) {
	var names []string
	renamed := ""
	for _, terms := range all {
		names = append(names, terms.Contract)
		if terms.SignedAs.Contract == r.Contract {
			renamed = terms.Contract
		}
	}
	if r.Contract == "" || slices.Contains(names, r.Contract) {
		return r.Contract, nil
	}
	if renamed != "" {
		return renamed, nil
	}
	if nearest, ok := spelling.Nearest(r.Contract, names); ok {
		return "", fmt.Errorf("the ledger has no contract %q; did you mean %q?", r.Contract, nearest)
	}
	return "", fmt.Errorf("the ledger has no contract %q", r.Contract)
}
