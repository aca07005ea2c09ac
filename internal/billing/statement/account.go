package statement

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
)

func currencyOf(v *version) string {
	if v.Rates == nil {
		return ""
	}
	return v.Rates.Currency
}

func (r Request) account(versions []*version, runs record.Runs, farm func() *farm) (*Account, error) {
	latest := versions[len(versions)-1]
	a := &Account{
		Contract: latest.Contract, Customer: latest.Reported.Customer, Provider: latest.Reported.Provider, Zone: latest.Term.Zone,
		Lines: []Line{}, Promises: []Promise{}, Violations: []record.Violation{}, Chronic: []Chronic{},
	}
	start, end := r.bounds(a.Zone)
	byService := map[string][]*version{}
	unmeasured := map[string]time.Duration{}
	var services []string
	for _, v := range versions {
		a.Currency = cmp.Or(a.Currency, currencyOf(v))
		if currencyOf(v) != "" && currencyOf(v) != a.Currency {
			return nil, fmt.Errorf("%s is priced in %s and, from %s, in %s: settle the days before and after apart", a.Contract, a.Currency, v.Since.Format(time.RFC3339), currencyOf(v))
		}
		byService[v.Service] = append(byService[v.Service], v)
		if len(byService[v.Service]) == 1 {
			services = append(services, v.Service)
		}
		from := v.from
		if from.Before(v.Since) {
			from = v.Since
			a.Adopted = a.Zone.In(v.Since)
		}
		unmeasured[v.Service] += max(v.until.Sub(from), 0) - runs.Measured(v.Dispatchers, from, v.until)
		a.Until = slices.MaxFunc([]time.Time{a.Until, v.until}, time.Time.Compare)
		a.Unmeasured = max(a.Unmeasured, int64(unmeasured[v.Service]/time.Second))
	}
	a.Until, a.Provisional, a.Total = a.Zone.In(a.Until), r.Now.Before(end), a.round(new(big.Rat))
	// A running enforcer's last second is not written yet.
	if a.Provisional && a.Unmeasured <= 2 {
		a.Unmeasured = 0
	}
	for _, name := range services {
		own := byService[name]
		a.credit(own, a.charge(own), start, end)
		a.judge(own, start, end)
		a.findChronic(own, r, farm)
	}
	slices.SortFunc(a.Violations, func(x, y record.Violation) int { return cmp.Compare(x.ID, y.ID) })
	return a, nil
}

func (a *Account) round(exact *big.Rat) quote.Money { return quote.Round(exact, a.Currency) }

func (a *Account) add(line Line) {
	a.Lines = append(a.Lines, line)
	a.Total = a.Total.Plus(line.Amount)
}

// judge adds a service's usage, promises and violations.
func (a *Account) judge(versions []*version, start, end time.Time) {
	usage := Usage{Name: versions[0].Service}
	scores := map[config.Objective]record.Score{}
	promises := map[config.Objective]*Promise{}
	promise := func(o config.Objective, target float64) *Promise {
		if promises[o] == nil {
			promises[o] = &Promise{Service: usage.Name, Objective: o}
		}
		promises[o].Target = target
		return promises[o]
	}
	for _, v := range versions {
		usage.Usage = usage.Plus(v.usage, 1)
		for o, score := range v.scores {
			if _, priced := v.Requests.Price(o); !priced && score.Events > 0 {
				scores[o] = scores[o].Plus(score, 1)
				promise(o, v.Promise(o).Target).Achieved = float64(scores[o].Good) / float64(scores[o].Events)
			}
		}
		for _, violation := range v.violations {
			p := promise(violation.Objective, violation.Target)
			switch violation.Kind {
			case config.Outage:
				p.Achieved = max(p.Achieved, record.Run{Start: violation.Start, End: violation.End}.Within(start, end).Seconds())
			case config.MaximumThroughput:
				p.Achieved = max(p.Achieved, violation.Worst)
			}
			if violation.Party == record.Nobody {
				continue
			}
			a.Violations = append(a.Violations, violation)
			if violation.Start.Before(start) {
				continue
			}
			if violation.Party == record.Provider {
				p.Provider++
			} else {
				p.Customer++
			}
		}
	}
	a.Usage = append(a.Usage, usage)
	for _, o := range slices.SortedFunc(maps.Keys(promises), config.Objective.Compare) {
		a.Promises = append(a.Promises, *promises[o])
	}
}
