package monitor

import (
	"maps"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Counts are a meter's, since its start.
type Counts struct {
	// Classes has an entry for each of the service's AllClasses.
	Classes []ClassCounts
	Tallies map[config.Objective]Tally
	// Units has, in millionths, what has a price.
	Units        map[config.Objective]int64
	Sent, Wanted int64
	// LongestStall is 0 if no stream has ended.
	LongestStall time.Duration
}

// ClassCounts has the requests of each Fate, and the sums of the times of those served.
type ClassCounts struct {
	Requests           [fates]int64
	Responses, Service time.Duration
	// Down says that it is promised a server, and had none at the last look.
	Down bool
}

// Counts gives a copy of them.
func (m *Meter) Counts() Counts {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.counts()
}

func (m *Meter) counts() Counts {
	counts := Counts{Tallies: make(map[config.Objective]Tally, len(m.tallies)), Units: maps.Clone(m.units), Sent: m.sent, Wanted: m.wanted, LongestStall: m.longestStall}
	for objective, tally := range m.tallies {
		counts.Tallies[objective] = *tally
	}
	for _, c := range m.classes {
		counts.Classes = append(counts.Classes, c.ClassCounts)
	}
	return counts
}

// Cost gives that of some millionths.
func Cost(price quantity.Ratio, millionths int64) decimal.Decimal {
	return decimal.New(int64(price), -9).Mul(decimal.New(millionths, -6))
}

// Money gives what the customer owes of each kind, which is negative for penalties.
func (c *Counts) Money(service *config.AdmittedService) map[string]decimal.Decimal {
	money := map[string]decimal.Decimal{}
	for o, units := range c.Units {
		price, _ := service.Price(o)
		money[o.Kind] = money[o.Kind].Add(Cost(price, units))
	}
	return money
}
