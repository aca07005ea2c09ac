package recorder

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// termsIndex holds every version of terms that the ledger had at the last reload. It is never modified.
type termsIndex struct {
	// byService and byContract are keyed by the present names.
	byService  map[config.ServiceID]versions
	byContract map[string]versions
	// formerNames has the last version under each name that a service no longer has.
	formerNames map[config.ServiceID]*record.Terms
}

// versions lists versions of terms, oldest first.
type versions []*record.Terms

func newTermsIndex(all []record.Terms) termsIndex {
	index := termsIndex{
		byService:   map[config.ServiceID]versions{},
		byContract:  map[string]versions{},
		formerNames: map[config.ServiceID]*record.Terms{},
	}
	for i := range all {
		terms := &all[i]
		index.byService[terms.ServiceID] = append(index.byService[terms.ServiceID], terms)
		index.byContract[terms.Contract] = append(index.byContract[terms.Contract], terms)
		if terms.SignedAs != terms.ServiceID {
			index.formerNames[terms.SignedAs] = terms
		}
	}
	return index
}

// unbroken returns a service's versions since it was last added to the site.
func (index termsIndex) unbroken(id config.ServiceID) versions {
	all := index.byService[id]
	first := len(all) - 1
	for first > 0 && all[first-1].Until.Equal(all[first].Since) {
		first--
	}
	return all[first:]
}

// replacedInContract returns the agreement of another service of the same contract that ended when a version began.
// It returns nil if there is none.
func (index termsIndex) replacedInContract(terms *record.Terms) *config.Agreement {
	for _, other := range slices.Backward(index.byContract[terms.Contract]) {
		if other.Until.Equal(terms.Since) {
			return &other.Agreement
		}
	}
	return nil
}

// presentName returns the present name of the service that a dispatcher knew by a name at a time. A dispatcher uses a
// former name until it reloads, and so do the samples in its spool. If another service has taken that name, it means
// the other service from the time of the rename.
func (index termsIndex) presentName(id config.ServiceID, at time.Time) config.ServiceID {
	former := index.formerNames[id]
	if former == nil || index.byService[id] != nil && !at.Before(former.Until) {
		return id
	}
	return former.ServiceID
}

// withPresentNames returns a sample's readings under the services' present names. It leaves the sample unchanged.
func (index termsIndex) withPresentNames(sample wire.Sample) []wire.Reading {
	if len(index.formerNames) == 0 {
		return sample.Readings
	}
	readings := slices.Clone(sample.Readings)
	for i := range readings {
		readings[i].ServiceID = index.presentName(readings[i].ServiceID, lastSecond(sample.Run))
	}
	return readings
}

// at returns the version that was in force at a time, or else the nearest. It returns nil if there is no version.
func (all versions) at(at time.Time) *record.Terms {
	for i, terms := range slices.Backward(all) {
		if i == 0 || !at.Before(terms.Since) {
			return terms
		}
	}
	return nil
}

// measuredUntil returns the last time at which a dispatcher that carried the service was running, or the zero time.
func (all versions) measuredUntil(runs record.Runs) time.Time {
	for _, terms := range slices.Backward(all) {
		last := runs.Last(terms.Dispatchers)
		switch {
		case len(terms.Dispatchers) == 0:
			return time.Time{}
		case !terms.Until.IsZero() && last.After(terms.Until):
			return terms.Until
		case last.After(terms.Since):
			return last
		}
	}
	return time.Time{}
}

// measured returns how much of the time between two instants a dispatcher that carried the service was running.
func (all versions) measured(runs record.Runs, from, until time.Time) (sum time.Duration) {
	for i, terms := range all {
		part := record.Interval{Start: from.Unix(), End: until.Unix()}
		if i > 0 {
			part.Start = max(part.Start, terms.Since.Unix())
		}
		part.End = min(part.End, inForce(terms).End)
		if part.Seconds() > 0 {
			sum += runs.Measured(terms.Dispatchers, time.Unix(part.Start, 0), time.Unix(part.End, 0))
		}
	}
	return sum
}

// inForce returns the time for which a version is in force.
func inForce(terms *record.Terms) record.Interval {
	if terms.Until.IsZero() {
		return record.Interval{Start: terms.Since.Unix(), End: calendar.Forever}
	}
	return record.Interval{Start: terms.Since.Unix(), End: terms.Until.Unix()}
}

// contractTerm returns the time for which an agreement's contract runs.
func contractTerm(a *config.Agreement) record.Interval {
	start, end := a.Term.Span()
	return record.Interval{Start: start, End: end}
}

func intervalOf(run record.Run) record.Interval {
	return record.Interval{Start: run.Start.Unix(), End: run.End.Unix()}
}

// lastSecond returns the start of a sample's last second, which decides the terms that the sample is booked to.
func lastSecond(sample record.Run) time.Time { return sample.End.Add(-time.Second) }
