// Package statement settles a period from the ledger: what each contract was promised,
// what was delivered, and who owes what.
//
// Each line is worked out as an exact fraction and rounded once, and a total is the sum
// of its lines. Days are those of each contract's own zone.
package statement

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/parallel"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/calendar"
)

// Request says what to settle.
type Request struct {
	State       string
	First, Last calendar.Date
	// Contract, if not empty, is the only one.
	Contract string
	// Site is the folder that proposals are held against. It defaults to the one that was last run.
	Site string
	// Now is the end of what can be charged for.
	Now time.Time
}

// Statement has an account for each contract that ran in a period.
type Statement struct {
	First    calendar.Date `json:"first"`
	Last     calendar.Date `json:"last"`
	Accounts []*Account    `json:"contracts"`
}

// Account is one contract's. Its amounts are what the customer owes, and so are negative for penalties and credits.
type Account struct {
	Contract string        `json:"contract"`
	Customer string        `json:"customer"`
	Provider string        `json:"provider"`
	Zone     calendar.Zone `json:"zone"`
	Currency string        `json:"currency"`
	// Until is when it ends, which is before the period does if it is Provisional.
	Until       time.Time `json:"until"`
	Provisional bool      `json:"provisional"`
	// Unmeasured is the most seconds of it for which any of its services had no dispatcher running.
	Unmeasured int64 `json:"unmeasuredSeconds"`
	// Adopted is when the ledger began, if the contract is charged from before then.
	Adopted time.Time `json:"adopted,omitzero"`

	Lines      []Line             `json:"lines"`
	Total      quote.Money        `json:"total"`
	Usage      []Usage            `json:"usage"`
	Promises   []Promise          `json:"promises"`
	Violations []record.Violation `json:"violations"`
	Chronic    []Chronic          `json:"chronic"`
}

// Line is one amount.
type Line struct {
	Service string `json:"service"`
	// Kind is "price", "credit", "credit-limit", or one of the kinds of esla_money_total.
	Kind     string `json:"kind"`
	For      string `json:"for"`
	Quantity string `json:"quantity"`
	// Unit is "h", "months" or "s", and empty for a count.
	Unit   string      `json:"unit"`
	Rate   string      `json:"rate"`
	Amount quote.Money `json:"amount"`
	// Source names the rows of the ledger that it comes from.
	Source string `json:"source"`
}

// Usage is what a service did.
type Usage struct {
	Name string `json:"name"`
	record.Usage
}

// Promise is how one objective was kept over the whole period.
type Promise struct {
	Service string `json:"service"`
	config.Objective
	Target float64 `json:"target"`
	// Achieved is in the target's unit. For an outage it is the longest.
	Achieved float64 `json:"achieved"`
	// Provider and Customer count the violations that started in the period.
	Provider int `json:"providerViolations"`
	Customer int `json:"customerViolations"`
}

// version is one version of a service's terms, with what the ledger has of it in the period.
type version struct {
	record.Terms
	// from and until are its part of the period, within its contract's term.
	from, until time.Time
	// first says that its service starts with it, in the period, and so has the setup fee.
	first      bool
	changes    []record.LevelChange
	usage      record.Usage
	scores     map[config.Objective]record.Score
	violations []record.Violation
}

// Of reads the ledger as it stands at one instant, while an enforcer may be writing to it.
func Of(r Request) (*Statement, error) {
	if r.Last.Before(r.First) {
		return nil, fmt.Errorf("the statement would end on %s, before it starts on %s", r.Last, r.First)
	}
	if calendar.Today(r.Now).Add(0, 1).Before(r.First) { // in any zone
		return nil, fmt.Errorf("%s has not come yet: esla quote gives a price in advance", r.First)
	}
	book, err := ledger.Open(r.State)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	var contracts [][]*version
	var runs record.Runs
	var names []string
	if err := book.Read(func(v ledger.View) {
		contracts, names = r.read(v)
		runs = v.Runs()
		if r.Site == "" {
			r.Site = v.Site()
		}
	}); err != nil {
		return nil, fmt.Errorf("the ledger in %s: %w", r.State, err)
	}
	if r.Contract != "" && !slices.Contains(names, r.Contract) {
		if meant, near := spelling.Nearest(r.Contract, names); near {
			return nil, fmt.Errorf("the ledger has no contract %q; did you mean %q?", r.Contract, meant)
		}
		return nil, fmt.Errorf("the ledger has no contract %q", r.Contract)
	}
	farm := farmOf(r.Site, r.Now)
	accounts, errs := parallel.Map(contracts, func(versions []*version) (*Account, error) { return r.account(versions, runs, farm) })
	return &Statement{r.First, r.Last, accounts}, errors.Join(errs...)
}

func (r Request) bounds(zone calendar.Zone) (from, until time.Time) {
	return r.First.Start(zone), r.Last.Add(0, 1).Start(zone)
}

// read gives the versions that are in the period, by contract, and the names of all contracts.
func (r Request) read(v ledger.View) (contracts [][]*version, names []string) {
	byID := map[int64]*version{}
	byContract := map[string][]*version{}
	seen := map[config.ServiceID]bool{}
	all := v.Terms()
	for _, terms := range all {
		names = append(names, terms.Contract)
		one := &version{Terms: terms, first: !seen[terms.ServiceID]}
		seen[terms.ServiceID] = true
		if r.Contract != "" && r.Contract != terms.Contract {
			continue
		}
		// The terms with which the ledger began stand from their contracts' first days.
		since := terms.Since
		if since.Equal(all[0].Since) && !terms.Term.Start.IsZero() {
			since = terms.Term.Start.Start(terms.Term.Zone)
		}
		from, until := r.bounds(terms.Term.Zone)
		start, end := terms.Term.Span()
		one.from = time.Unix(max(from.Unix(), start, since.Unix()), 0)
		one.first = one.first && one.from.Unix() == max(start, since.Unix())
		one.until = time.Unix(min(until.Unix(), end, r.Now.Unix(), cmp.Or(terms.Until, until).Unix()), 0)
		// What ends just after a contract does is counted on the next day.
		one.usage = v.Usage(terms.ID, from, until)
		one.scores = v.Scores(terms.ID, from, until)
		if one.from.Before(one.until) || one.owesAnything() {
			one.changes = v.Changes(terms.ID, one.from, one.until)
			byID[terms.ID] = one
			byContract[terms.Contract] = append(byContract[terms.Contract], one)
		}
	}
	const anyZone = 24 * time.Hour
	from, until := r.bounds(calendar.Zone{})
	for _, violation := range v.Violations(from.Add(-anyZone), until.Add(anyZone)) {
		if one := byID[violation.Terms]; one != nil {
			if from, until := r.bounds(one.Term.Zone); violation.Start.Before(until) && (!violation.Start.Before(from) || violation.End.After(from)) {
				one.violations = append(one.violations, violation)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(byContract)) {
		contracts = append(contracts, byContract[name])
	}
	return contracts, names
}

func (v *version) owesAnything() bool {
	for o, score := range v.scores {
		if _, priced := v.Requests.Price(o); priced && score.Events > 0 {
			return true
		}
	}
	return false
}
