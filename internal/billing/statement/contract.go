package statement

import (
	"cmp"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// contract is one contract's history in the ledger, and the days to bill it for.
type contract struct {
	// history lists every version of all its services, oldest first.
	history []*version
	// billed lists the versions that have anything to bill in the period.
	billed      []*version
	first, last calendar.Date
	// currency is that of every version which has a price. It is "" if none has.
	currency string
}

// version is one version of a service's terms, with the ledger's records of it in the period.
// The ledger starts a new version whenever the service's terms change.
type version struct {
	record.Terms
	// life is the time in which both this version and its contract were in force.
	life record.Interval
	// charged is the time to charge for: the part of life that is in the period, and not in the future.
	charged record.Interval
	// startsService is true if no earlier version of the service was ever in force.
	startsService bool
	// inVersion1 is true if the first release recorded the version. Its statements rounded each version's price apart,
	// and their amounts must not change.
	inVersion1 bool

	levelChanges []record.LevelChange
	usage        record.Usage
	scores       map[config.Objective]record.Score
	// violations lists those that began under this version, or that it took over from a version that is not billed.
	violations []record.Violation
}

// newVersion returns a version that has its life, but no records yet.
func newVersion(terms record.Terms, ledgerStart time.Time) *version {
	return &version{Terms: terms, life: terms.Life(ledgerStart)}
}

// markStarts sets startsService on each service's first version that was ever in force.
func (c *contract) markStarts() {
	started := map[string]bool{}
	for _, v := range c.history {
		if v.life.Seconds() > 0 && !started[v.Service] {
			v.startsService = true
			started[v.Service] = true
		}
	}
}

// byCurrency splits the contract wherever its currency changes, because one account cannot add up two.
func (c *contract) byCurrency() []*contract {
	parts := []*contract{{first: c.first, last: c.last}}
	for _, v := range c.history {
		part := parts[len(parts)-1]
		if part.currency != "" && v.Currency() != "" && v.Currency() != part.currency {
			part = &contract{first: c.first, last: c.last}
			parts = append(parts, part)
		}
		part.history = append(part.history, v)
		part.currency = cmp.Or(part.currency, v.Currency())
	}
	return parts
}

// setDays sets the days to bill for. A request for a month stands for the contract's own billing month.
func (c *contract) setDays(r Request) {
	c.first = r.First
	c.last = r.Last
	if r.Span == Days {
		return
	}
	month := c.monthStartingIn(r.First)
	if r.Span == CurrentMonth && month.First.Day > 1 && r.Now.Before(month.Start) {
		month = c.monthStartingIn(r.First.Add(-1, 0))
	}
	c.first = month.First
	c.last = month.Last
}

// monthStartingIn returns the billing month that starts in a calendar month, which is given by its first day. The
// month ends where the next starts, so an edit of the billing cycle leaves no gap and no overlap.
func (c *contract) monthStartingIn(first calendar.Date) calendar.Month {
	month := c.cycleOn(first).StartingIn(first)
	following := first.Add(1, 0)
	next := c.cycleOn(following).StartingIn(following)
	month.Last = next.First.Add(0, -1)
	month.End = next.Start
	return month
}

// cycleOn returns the billing cycle that was in force at the start of a day, or else the first that ever was.
func (c *contract) cycleOn(day calendar.Date) calendar.BillingCycle {
	var chosen *version
	for _, v := range c.history {
		if v.life.Seconds() > 0 && (chosen == nil || v.life.Start <= day.Start(v.Term.Zone).Unix()) {
			chosen = v
		}
	}
	if chosen == nil {
		return c.history[0].BillingCycle()
	}
	return chosen.BillingCycle()
}

// periodIn returns the time that the contract's days cover in a time zone.
func (c *contract) periodIn(zone calendar.Zone) period {
	return period{Start: c.first.Start(zone).Unix(), End: c.last.Add(0, 1).Start(zone).Unix()}
}

// months returns the billing months that overlap the contract's days, or nil if it never had a metered term.
func (c *contract) months() []calendar.Month {
	isMetered := false
	for _, v := range c.history {
		isMetered = isMetered || v.Billing.IsMetered()
	}
	if !isMetered {
		return nil
	}
	var months []calendar.Month
	for first := c.first.Add(0, 1-c.first.Day).Add(-1, 0); !c.last.Before(first); first = first.Add(1, 0) {
		month := c.monthStartingIn(first)
		if !month.Last.Before(c.first) && !c.last.Before(month.First) {
			months = append(months, month)
		}
	}
	return months
}

// groupByService splits a contract's versions into a list for each service, in order of first appearance.
func groupByService(versions []*version) [][]*version {
	var groups [][]*version
	index := map[string]int{}
	for _, v := range versions {
		i, known := index[v.Service]
		if !known {
			i = len(groups)
			index[v.Service] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], v)
	}
	return groups
}

// period is the time that a statement covers in one time zone.
type period record.Interval

// overlaps reports whether a violation starts in the period, or lasts into it.
func (p period) overlaps(v record.Violation) bool {
	return v.Start.Unix() < p.End && (p.hasStartOf(v) || v.End.Unix() > p.Start)
}

// hasStartOf reports whether a violation, which starts before the period ends, starts within it.
func (p period) hasStartOf(v record.Violation) bool { return v.Start.Unix() >= p.Start }

// partOf returns the part of a violation that falls within the period.
func (p period) partOf(v record.Violation) record.Interval {
	return record.Interval{Start: v.Start.Unix(), End: v.End.Unix()}.Intersect(record.Interval(p))
}
