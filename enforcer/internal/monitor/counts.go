package monitor

import (
	"maps"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Counts is a snapshot of a meter's totals since the meter was created.
type Counts struct {
	// Classes has an entry for each of the service's AllClasses.
	Classes []ClassCounts
	// Tallies has an entry for each objective that is a share of good events.
	Tallies map[config.Objective]Tally
	// Units counts each kind of charge, in millionths.
	Units map[config.Objective]int64
	// Sent is the bytes that the service sent, and Wanted estimates what it would have sent without a limit.
	Sent, Wanted int64
	// BytesOut and BytesIn are the bytes toward clients and from them.
	BytesOut, BytesIn int64
	// LongestStall is the longest that a stream went without data. It is 0 if no stream has ended.
	LongestStall time.Duration
}

// ClassCounts holds one request class's totals.
type ClassCounts struct {
	// Requests counts the class's requests by Outcome.
	Requests [numOutcomes]int64
	// Errors counts the requests that the provider failed: the Failed and the Refused, and the Abandoned whose clients
	// had waited too long. It leaves out those that were refused above the normal rate of surge terms.
	Errors int64
	// Responses and Service are the sums of the response times and the service times of the served requests.
	Responses, Service time.Duration
	// Down means that the class has an uptime or outage objective, and had no healthy backend at the last check.
	Down bool
}

// Counts returns a snapshot of the meter's totals.
func (m *Meter) Counts() Counts {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.countsLocked()
}

func (m *Meter) countsLocked() Counts {
	counts := Counts{
		Tallies:      make(map[config.Objective]Tally, len(m.tallies)),
		Units:        maps.Clone(m.units),
		Sent:         m.sent,
		Wanted:       m.wanted,
		BytesOut:     m.bytesOut,
		BytesIn:      m.bytesIn,
		LongestStall: m.longestStall,
	}
	for objective, tally := range m.tallies {
		counts.Tallies[objective] = *tally
	}
	for _, class := range m.classes {
		counts.Classes = append(counts.Classes, class.ClassCounts)
	}
	return counts
}

// Cost returns the exact cost of some millionths of a unit, at a price for one unit.
func Cost(price quantity.Ratio, millionths int64) decimal.Decimal {
	return decimal.New(int64(price), -9).Mul(decimal.New(millionths, -6))
}

// Money returns what the customer owes for each kind of charge. Penalties are negative.
func (c *Counts) Money(service *config.AdmittedService) map[string]decimal.Decimal {
	money := map[string]decimal.Decimal{}
	for o, units := range c.Units {
		price, _ := service.Price(o)
		money[o.Kind] = money[o.Kind].Add(Cost(price, units))
	}
	return money
}
