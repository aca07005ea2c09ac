// Package statement bills a period from the ledger. For each contract it reports what was promised,
// what was delivered, and who owes what, and it flags terms that are violated again and again.
//
// Each line is computed as an exact fraction and rounded once, and a total is the sum
// of its lines. Days start at midnight in each contract's own time zone.
package statement

import (
	"errors"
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
)

// Request says which period and contracts to bill.
type Request struct {
	// State is the state folder that holds the ledger.
	State string
	// First and Last are the first and last days of the period.
	First, Last calendar.Date
	// Contract, if not empty, names the only contract to bill.
	Contract string
	// Site is the folder of the site against which proposals are checked for room.
	// The default is the site that was last run.
	Site string
	// Now is the present time. No price is charged for any later time.
	Now time.Time
}

// Statement has an account for each contract that ran in a period.
type Statement struct {
	First    calendar.Date `json:"first"`
	Last     calendar.Date `json:"last"`
	Accounts []*Account    `json:"contracts"`
}

// Account is one contract's part of a statement. Its amounts are what the customer owes,
// so penalties and credits are negative.
type Account struct {
	Contract string        `json:"contract"`
	Customer string        `json:"customer"`
	Provider string        `json:"provider"`
	Zone     calendar.Zone `json:"zone"`
	Currency string        `json:"currency"`
	// Until is the end of the time that is charged for.
	Until time.Time `json:"until"`
	// Provisional is true if the period is not over yet.
	Provisional bool `json:"provisional"`
	// Unmeasured is the number of seconds for which a service had no dispatcher running.
	// With several services, it is the largest such number.
	Unmeasured int64 `json:"unmeasuredSeconds"`
	// LedgerStart is when the ledger began. It is zero unless the contract is charged from before then.
	LedgerStart time.Time `json:"adopted,omitzero"`

	Lines      []Line             `json:"lines"`
	Total      quote.Money        `json:"total"`
	Usage      []Usage            `json:"usage"`
	Promises   []Promise          `json:"promises"`
	Violations []record.Violation `json:"violations"`
	Chronic    []Chronic          `json:"chronic"`
}

// Line is one charge, penalty or credit on an account.
type Line struct {
	Service string `json:"service"`
	// Kind is "price", "credit", "credit-limit", or a value of the kind label of the metric esla_money_total.
	Kind string `json:"kind"`
	// For says in a few words what the line is for.
	For      string `json:"for"`
	Quantity string `json:"quantity"`
	// Unit is the unit of Quantity: "h", "months" or "s", or "" for a count.
	Unit   string      `json:"unit"`
	Rate   string      `json:"rate"`
	Amount quote.Money `json:"amount"`
	// Source names the rows of the ledger from which the line was computed.
	Source string `json:"source"`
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
	var data snapshot
	if err := l.Read(func(view ledger.View) { data = r.readSnapshot(view) }); err != nil {
		return nil, fmt.Errorf("the ledger in %s: %w", r.State, err)
	}
	if err := r.checkContract(data.allNames); err != nil {
		return nil, err
	}
	b := biller{
		Request:  r,
		runs:     data.runs,
		capacity: sync.OnceValue(func() *siteCapacity { return loadSiteCapacity(data.site, r.Now) }),
	}
	accounts, errs := parallel.Map(data.contracts, b.account)
	return &Statement{First: r.First, Last: r.Last, Accounts: accounts}, errors.Join(errs...)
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

// checkContract returns an error if the request names a contract that is not among names.
func (r Request) checkContract(names []string) error {
	if r.Contract == "" || slices.Contains(names, r.Contract) {
		return nil
	}
	if nearest, ok := spelling.Nearest(r.Contract, names); ok {
		return fmt.Errorf("the ledger has no contract %q; did you mean %q?", r.Contract, nearest)
	}
	return fmt.Errorf("the ledger has no contract %q", r.Contract)
}

// period is the time that a statement covers in one time zone. It includes start and excludes end.
type period struct{ start, end time.Time }

func (r Request) periodIn(zone calendar.Zone) period {
	return period{start: r.First.Start(zone), end: r.Last.Add(0, 1).Start(zone)}
}

// overlaps reports whether a violation starts in the period, or lasts into it.
func (p period) overlaps(v record.Violation) bool {
	return v.Start.Before(p.end) && (!v.Start.Before(p.start) || v.End.After(p.start))
}

// durationOf returns how much of a violation falls within the period.
func (p period) durationOf(v record.Violation) time.Duration {
	return record.Run{Start: v.Start, End: v.End}.Within(p.start, p.end)
}
