package statement

import (
	"slices"
	"time"

	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/calendar"
)

// month is one billing month of a contract, under the terms that were known at some moment.
type month struct {
	calendar.Month
	// versions lists the versions that are in force in the month, oldest first. Each life is cut to the month.
	versions []*version
	// now is the moment, as a Unix time.
	now int64
}

// settleMonths adds what depends on a whole month's measurements: overage, percentile billing and uptime credits. A
// month is settled on the statement that has its last day, or the contract's last day if that is earlier. So
// statements for adjacent periods add up.
func (b biller) settleMonths(a *Account, c *contract, p period) {
	for _, billingMonth := range c.months() {
		m := c.monthAt(billingMonth, calendar.Forever)
		m.now = b.now.Unix()
		inForce := m.inForce()
		if inForce.End <= p.Start || inForce.Start >= m.now {
			continue
		}
		if inForce.End > p.End {
			a.Unsettled = billingMonth.Last
			continue
		}
		b.addAllowances(a, m)
		b.addCommittedRates(a, m)
		b.addUptime(a, m, c.monthsBeforeEdits(m))
	}
}

// monthAt returns a billing month as it stood just before a moment. The versions then in force run on to the end of
// the month, or of their term.
func (c *contract) monthAt(billingMonth calendar.Month, moment int64) month {
	m := month{Month: billingMonth, now: moment}
	for _, original := range c.history {
		v := *original
		if v.Until.Unix() >= moment {
			_, v.life.End = v.Term.Span()
		}
		v.life = v.life.Intersect(record.Interval{Start: m.Start.Unix(), End: m.End.Unix()})
		if v.life.Seconds() > 0 && v.life.Start < moment {
			m.versions = append(m.versions, &v)
		}
	}
	return m
}

// monthsBeforeEdits returns a month as it stood just before each edit that was made during it, the earliest first.
func (c *contract) monthsBeforeEdits(m month) []month {
	var edits []int64
	for _, v := range m.versions {
		if !v.Until.IsZero() && v.Until.Before(m.End) && v.Until.Unix() <= m.now {
			edits = append(edits, v.Until.Unix())
		}
	}
	slices.Sort(edits)
	var months []month
	for _, moment := range slices.Compact(edits) {
		months = append(months, c.monthAt(m.Month, moment))
	}
	return months
}

// inForce returns the part of the month from the start of its first version to the end of its last.
func (m month) inForce() record.Interval { return hullOf(m.versions) }

func hullOf(versions []*version) record.Interval {
	if len(versions) == 0 {
		return record.Interval{}
	}
	hull := versions[0].life
	for _, v := range versions {
		hull = record.Interval{Start: min(hull.Start, v.life.Start), End: max(hull.End, v.life.End)}
	}
	return hull
}

// soFar returns the part of an interval that is not in the future.
func (m month) soFar(interval record.Interval) record.Interval {
	interval.End = max(min(interval.End, m.now), interval.Start)
	return interval
}

// beyondWriteLag returns some unmeasured seconds, or 0 if they may be the last of a running month, which the enforcer
// has not written yet.
func (m month) beyondWriteLag(unmeasured int64) int64 {
	if m.now < m.End.Unix() && unmeasured <= maxWriteLagSeconds {
		return 0
	}
	return unmeasured
}

// daysOf returns the first and last days of an interval.
func (a *Account) daysOf(interval record.Interval) Dates {
	return Dates{
		First: calendar.DateOf(time.Unix(interval.Start, 0), a.Zone),
		Last:  calendar.DateOf(time.Unix(interval.End-1, 0), a.Zone),
	}
}

// contractPrice returns the charges for the contract's negotiated price, if it has one, in a part of the month.
func (m month) contractPrice(during record.Interval) []charge {
	const noSetupFee = calendar.Forever
	partOf := func(v *version) record.Interval { return v.life.Intersect(during) }
	return contractCharges(m.versions, partOf, noSetupFee)
}

func lifeOf(v *version) record.Interval { return v.life }

// recurringPrice returns the month's price after its discount: the negotiated price, and the rate card's price for
// some versions.
func (a *Account) recurringPrice(negotiated []charge, versions []*version) quote.Money {
	charges := slices.Clone(negotiated)
	for _, service := range groupByService(versions) {
		charges = append(charges, servicePrice(service, lifeOf, false)...)
	}
	return a.discounted(charges)
}

// runsOf splits a list wherever an item differs from the one before it.
func runsOf[T any](items []T, same func(a, b T) bool) [][]T {
	var runs [][]T
	for i, item := range items {
		if i == 0 || !same(items[i-1], item) {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], item)
	}
	return runs
}
