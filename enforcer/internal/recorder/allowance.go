package recorder

import (
	"math/big"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
)

const (
	// recountInterval is how often an allowance's use is read from the ledger again, to include what was ingested.
	recountInterval = time.Minute
	// maxRecounts is the most allowances that are read again after one write, so that writes keep up on a large farm.
	maxRecounts = 20
)

// allowance holds one billing month's use of an allowance that has a lower maximum in place of overage. Each reload
// replaces it. The recorder's lock guards it.
type allowance struct {
	clause.Allowance
	// services lists the services that share it: one, unless it is pooled.
	services []*serviceState
	month    calendar.Month
	used     int64
	// countedAt is when used was last read from the ledger.
	countedAt time.Time
	// isUsedUp is true while its services are throttled.
	isUsedUp bool
}

// kindOf returns what a service can have only one allowance of: Requests, or BytesBoth for bytes in any direction.
func kindOf(a clause.Allowance) clause.Metered {
	if a.Of == clause.Requests {
		return clause.Requests
	}
	return clause.BytesBoth
}

// replaceAllowances sets up the allowances of the present terms, with their use so far.
func (r *Recorder) replaceAllowances(v ledger.View) {
	type poolID struct {
		contract string
		kind     clause.Metered
	}
	pools := map[poolID]*allowance{}
	r.allowances = nil
	for _, s := range r.services {
		s.allowances = nil
		for _, terms := range s.Billing.Allowances {
			if terms.ThenBandwidth == nil && terms.ThenThroughput == nil {
				continue
			}
			id := poolID{contract: s.Contract, kind: kindOf(terms)}
			a := pools[id]
			if a == nil || !terms.Pooled {
				a = &allowance{Allowance: terms, month: s.BillingCycle().MonthOf(r.now), countedAt: r.now}
				r.allowances = append(r.allowances, a)
			}
			if terms.Pooled {
				pools[id] = a
			}
			a.services = append(a.services, s)
			s.allowances = append(s.allowances, a)
		}
	}
	for _, a := range r.allowances {
		a.used = r.newRecount(a).read(v)
	}
}

// add counts a second's traffic, if it is this month's.
func (a *allowance) add(at time.Time, traffic record.Usage) {
	if at.Before(a.month.Start) || !at.Before(a.month.End) {
		return
	}
	switch a.Of {
	case clause.Requests:
		a.used += traffic.Offered
	case clause.BytesIn:
		a.used += traffic.BytesIn
	case clause.BytesOut:
		a.used += traffic.BytesOut
	default:
		a.used += traffic.BytesOut + traffic.BytesIn
	}
}

// renewAllowances starts each allowance again whose billing month has ended.
func (r *Recorder) renewAllowances() {
	for _, a := range r.allowances {
		if !r.now.Before(a.month.End) {
			a.month = a.services[0].BillingCycle().MonthOf(r.now)
			a.used = 0
			a.countedAt = time.Time{}
		}
	}
}

// recount is one reading of an allowance's use from the ledger. It needs no lock.
type recount struct {
	allowance *allowance
	month     calendar.Month
	parts     []monthPart
	// expected is the use that the recorder had counted when the recount was made.
	expected int64
}

// monthPart is the part of a month in which one version of a service's terms had an allowance.
type monthPart struct {
	service  config.ServiceID
	measures []record.Measure
	during   record.Interval
}

// newRecount returns a recount of what a statement would count: the use under each version of terms that had the
// allowance, including those of services that have since left a pool. A service that has moved between
// its own allowance and the pool brings its use with it.
func (r *Recorder) newRecount(a *allowance) recount {
	c := recount{allowance: a, month: a.month, expected: a.used}
	month := record.Interval{Start: a.month.Start.Unix(), End: a.month.End.Unix()}
	candidates := r.terms.byService[a.services[0].ServiceID]
	if a.Pooled {
		candidates = r.terms.byContract[a.services[0].Contract]
	}
	members := map[config.ServiceID]bool{}
	for _, s := range a.services {
		members[s.ServiceID] = true
	}
	for _, terms := range candidates {
		during := inForce(terms)
		if terms == r.terms.byService[terms.ServiceID][0] {
			during.Start = month.Start // Files from before the ledger had the service may have been ingested.
		}
		during = during.Intersect(month).Intersect(contractTerm(&terms.Agreement))
		for _, other := range terms.Billing.Allowances {
			counts := other.Pooled == a.Pooled || members[terms.ServiceID]
			if during.Seconds() > 0 && counts && kindOf(other) == kindOf(a.Allowance) {
				part := monthPart{service: terms.ServiceID, measures: record.MeasuresOf(other.Of), during: during}
				c.parts = append(c.parts, part)
			}
		}
	}
	return c
}

// read returns the use that the ledger has, from the enforcer and from ingested files.
func (c recount) read(v ledger.View) int64 {
	var whole int64
	var fractions big.Rat
	for _, part := range c.parts {
		for _, measure := range part.measures {
			for _, count := range v.Counts(part.service, measure, part.during) {
				if count.Seconds()%count.Per == 0 {
					whole += count.Amount * (count.Seconds() / count.Per)
					continue
				}
				share := big.NewRat(count.Seconds(), count.Per)
				fractions.Add(&fractions, share.Mul(share, big.NewRat(count.Amount, 1)))
			}
		}
	}
	return whole + new(big.Int).Quo(fractions.Num(), fractions.Denom()).Int64()
}

// dueRecounts returns a recount for each of the few allowances that have waited longest for one. Each expects the
// ledger to have everything that has been recorded so far.
func (r *Recorder) dueRecounts() (due []recount) {
	var waiting []*allowance
	for _, a := range r.allowances {
		if r.now.Sub(a.countedAt) >= recountInterval {
			waiting = append(waiting, a)
		}
	}
	slices.SortFunc(waiting, func(a, b *allowance) int { return a.countedAt.Compare(b.countedAt) })
	for _, a := range waiting[:min(len(waiting), maxRecounts)] {
		a.countedAt = r.now
		due = append(due, r.newRecount(a))
	}
	return due
}

// recountAllowances corrects the use of allowances by what the ledger has and the recorder did not expect. The caller
// holds writer.mu, so that no write comes between the recounts' making and their reading.
func (r *Recorder) recountAllowances(recounts []recount) {
	if len(recounts) == 0 {
		return
	}
	stored := make([]int64, len(recounts))
	err := r.Ledger.Read(func(v ledger.View) {
		for i, c := range recounts {
			stored[i] = c.read(v)
		}
	})
	if err != nil {
		r.Log.Error("allowances leave out newly ingested traffic, because the ledger cannot be read", "cause", err)
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for i, c := range recounts {
		if c.allowance.month.Start.Equal(c.month.Start) {
			c.allowance.used += stored[i] - c.expected
		}
	}
}
