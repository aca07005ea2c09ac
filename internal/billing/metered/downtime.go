package metered

import (
	"math/big"

	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
)

const minute = 60

// UptimeQuery asks for a service's downtime in the part of a month in which one promise of uptime was in force.
type UptimeQuery struct {
	Terms       *clause.Uptime
	Maintenance []calendar.Window
	During      record.Interval
	// MonthStart is the instant from which the intervals of an error rate are counted.
	MonthStart int64
	// Now is the present. Later time is part of the month, but is neither down nor unmeasured.
	Now int64
}

// Evidence is what the ledger knows of a service in the interval that UptimeQuery.Needs returns.
type Evidence struct {
	record.States
	// Requests and Errors are needed unless uptime is measured by time.
	Requests, Errors []record.Count
}

// Downtime is the result of an UptimeQuery. Its lengths are in seconds.
type Downtime struct {
	// Month is the time that uptime is a share of, and Down is the downtime that counts.
	Month int64
	Down  *big.Rat
	// Outages lists the times that count as wholly down. An error rate adds to Down without an outage.
	Outages record.Times
	// Excused is the length of the outages that do not count, because they are short or in maintenance.
	Excused int64
	// Measured and Unmeasured divide the time so far that is not maintenance.
	Measured, Unmeasured int64
}

// Plus returns the downtime of two parts of a month together.
func (d Downtime) Plus(other Downtime) Downtime {
	return Downtime{
		Month:      d.Month + other.Month,
		Down:       new(big.Rat).Add(d.Down, other.Down),
		Outages:    d.Outages.Union(other.Outages),
		Excused:    d.Excused + other.Excused,
		Measured:   d.Measured + other.Measured,
		Unmeasured: d.Unmeasured + other.Unmeasured,
	}
}

// Uptime returns 1 − Down / Month. A month that is all maintenance has an uptime of 1.
func (d Downtime) Uptime() *big.Rat {
	return beyond(integer(1), over(d.Down, integer(max(d.Month, 1))))
}

// Needs returns the interval whose evidence decides the query. It is wider than During, because an outage is judged by
// its whole length, and a bad minute by all its requests.
func (q UptimeQuery) Needs() record.Interval {
	margin := int64(q.Terms.ShortestOutage) + minute
	return record.Interval{Start: q.During.Start - margin, End: min(q.During.End+margin, q.Now)}
}

// Answer returns the downtime that the evidence shows.
func (q UptimeQuery) Answer(e Evidence) Downtime {
	maintenance := Open(q.Maintenance, q.During)
	soFar := record.Interval{Start: q.During.Start, End: min(q.During.End, q.Now)}
	judged := record.Times{}.With(soFar).Without(maintenance)

	down := q.whollyDown(e)
	outages := down.Without(q.shortOutages(down)).Within(soFar).Without(maintenance)
	unmeasured := judged.Without(q.measured(e))
	d := Downtime{
		Month:      q.During.Seconds(),
		Down:       integer(outages.Seconds()),
		Outages:    outages,
		Excused:    down.Within(soFar).Seconds() - outages.Seconds(),
		Measured:   judged.Seconds() - unmeasured.Seconds(),
		Unmeasured: unmeasured.Seconds(),
	}
	if q.Terms.ExcludeMaintenance {
		d.Month -= maintenance.Seconds()
	}
	if q.Terms.Measure == clause.ByErrorRate {
		d.Down.Add(d.Down, q.errorTime(e, judged.Without(down)))
	}
	return d
}

// measured returns the times that the query's measure can judge. A measure by requests needs both counts for a time,
// unless the service was down then.
func (q UptimeQuery) measured(e Evidence) record.Times {
	if q.Terms.Measure == clause.ByTime {
		return e.Measured
	}
	withRequests := record.TimesOf(e.Requests)
	withoutErrors := withRequests.Without(record.TimesOf(e.Errors))
	return withRequests.Without(withoutErrors).Union(e.Down)
}

// whollyDown returns the times that the query's measure takes as wholly down, whatever their length.
func (q UptimeQuery) whollyDown(e Evidence) record.Times {
	if q.Terms.Measure == clause.ByBadMinutes {
		return e.Down.Union(q.badMinutes(e))
	}
	return e.Down
}

func (q UptimeQuery) shortOutages(down record.Times) record.Times {
	var short record.Times
	for _, outage := range down {
		if outage.Seconds() < int64(q.Terms.ShortestOutage) {
			short = append(short, outage)
		}
	}
	return short
}

// withErrors returns the times at which any request failed.
func (e Evidence) withErrors() record.Times {
	var failing record.Times
	for _, count := range e.Errors {
		if count.Amount > 0 {
			failing = failing.With(count.Interval)
		}
	}
	return failing
}

func (q UptimeQuery) badMinutes(e Evidence) record.Times {
	var bad record.Times
	minimum := integer(q.Terms.MinimumRequests)
	share := fraction(q.Terms.ErrorShare)
	for _, slot := range slotsOf(e.withErrors(), 0, minute) {
		requests := Sum(e.Requests, slot)
		if requests.Cmp(minimum) >= 0 && Sum(e.Errors, slot).Cmp(times(requests, share)) > 0 {
			bad = bad.With(slot)
		}
	}
	return bad
}

// errorTime returns the downtime that failed requests stand for, in the times at which the service was up. The up part
// of each interval counts by the share of its requests that failed.
func (q UptimeQuery) errorTime(e Evidence, up record.Times) *big.Rat {
	var parts []*big.Rat
	for _, slot := range slotsOf(e.withErrors(), q.MonthStart, int64(q.Terms.Interval)) {
		upInSlot := up.Within(slot)
		requests := sumOver(e.Requests, upInSlot)
		if requests.Sign() == 0 {
			continue
		}
		errors := beyond(sumOver(e.Errors, upInSlot), e.errorsOfOutages(slot, upInSlot))
		rate := least(over(errors, requests), integer(1))
		parts = append(parts, times(rate, integer(upInSlot.Seconds())))
	}
	return total(parts)
}

// errorsOfOutages returns how many of the errors that seem to fall in a slot's up times belong to its outages. A
// minute's errors are spread evenly over it, but every request in an outage failed. Without this correction, an outage
// that fills part of a minute would count twice.
func (e Evidence) errorsOfOutages(slot record.Interval, up record.Times) *big.Rat {
	misplaced := new(big.Rat)
	down := e.Down.Within(slot)
	for _, partlyDown := range slotsOf(down, 0, minute) {
		outage := down.Within(partlyDown)
		missing := beyond(sumOver(e.Requests, outage), sumOver(e.Errors, outage))
		misplaced.Add(misplaced, least(missing, sumOver(e.Errors, up.Within(partlyDown))))
	}
	return misplaced
}
