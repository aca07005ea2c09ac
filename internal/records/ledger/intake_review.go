package ledger

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// Review lists the measurements of an intake that are stored, but that a statement cannot use.
type Review struct {
	// Unbilled has the times within a service's term for which the ledger has no terms.
	Unbilled []Unbilled
	// WithoutRequests has the times for which rows give errors, and no source gives requests.
	WithoutRequests []ServiceTimes
}

// ServiceTimes is a set of times of one service. It is not empty.
type ServiceTimes struct {
	config.ServiceID
	Times record.Times
}

// Unbilled is measured time that no statement covers.
type Unbilled struct {
	ServiceTimes
	// Billed has the times that statements of the service do cover.
	Billed record.Times
}

// Terms returns when each service is under contract: during the term that the site gives it, and whenever an earlier
// version of its terms was in force. It includes the services that have gone from the site.
func (in *Intake) Terms() (map[config.ServiceID]record.Times, error) {
	terms := map[config.ServiceID]record.Times{}
	err := in.read(func(t *transaction) {
		plan := in.planAdoption(t)
		versions := t.terms("true")
		// Adopting the site ends the version of a contract that was cut short.
		ends := map[int64]time.Time{}
		for _, latest := range plan.Services {
			ends[latest.ID] = latest.Until
		}
		for i := range versions {
			if end, found := ends[versions[i].ID]; found {
				versions[i].Until = end
			}
		}
		for id, billed := range billedTimes(versions, plan.Renamed) {
			terms[id] = billed.Within(record.Interval{End: in.Now.Unix()})
		}
	})
	for _, a := range in.Agreements {
		terms[a.ServiceID] = terms[a.ServiceID].With(termOf(a))
	}
	return terms, err
}

// termOf returns an agreement's term. A term with no first day starts in 1970, as it does for Adopt.
func termOf(a config.Agreement) record.Interval {
	start, end := a.Term.Span()
	return record.Interval{Start: max(start, 0), End: end}
}

// billedTimes returns the times that all of a ledger's versions cover, by each service's name after some renames.
func billedTimes(versions []record.Terms, renames []Rename) map[config.ServiceID]record.Times {
	billed := map[config.ServiceID]record.Times{}
	for _, version := range versions {
		id := renamed(version.ServiceID, renames)
		billed[id] = billed[id].With(version.Life(versions[0].Since))
	}
	return billed
}

// review compares the intake's measurements with the ledger. It is called after merge, which sorts the rows, and
// before they are stored. pending is as for merge.
func (in *Intake) review(t *transaction, pending []Rename) (review Review) {
	versions := t.terms("true")
	billed := billedTimes(versions, pending)
	heldAs := namesBefore(pending)
	for _, a := range in.Agreements {
		id := a.ServiceID
		// The site's terms apply from now, even if an enforcer has yet to load them.
		covered := billed[id].With(termOf(a).Intersect(record.Interval{Start: in.Now.Unix(), End: calendar.Forever}))
		if len(versions) == 0 {
			covered = record.Times{termOf(a)}
		}
		if times := in.timesWithin(id, record.Times{termOf(a)}.Without(covered)); len(times) > 0 {
			review.Unbilled = append(review.Unbilled, Unbilled{ServiceTimes{id, times}, covered})
		}
		if times := in.errorsWithoutRequests(t, id, heldAs(id)); len(times) > 0 {
			review.WithoutRequests = append(review.WithoutRequests, ServiceTimes{id, times})
		}
	}
	return review
}

// timesWithin returns those of a set of times for which the intake has measurements of a service.
func (in *Intake) timesWithin(id config.ServiceID, set record.Times) record.Times {
	if len(set) == 0 {
		return nil
	}
	measured := in.rowTimes(id, func(Measurement) bool { return true }).Union(in.minutes[id].times())
	return measured.Without(measured.Without(set))
}

func (in *Intake) errorsWithoutRequests(t *transaction, id, heldAs config.ServiceID) record.Times {
	requests := slices.Index(RowMeasures[:], record.Requests)
	errors := slices.Index(RowMeasures[:], record.Errors)
	failing := in.rowTimes(id, func(m Measurement) bool {
		return m.Amounts[errors] > 0 && m.Amounts[requests] == Unstated
	})
	if len(failing) == 0 {
		return nil
	}
	inRows := in.rowTimes(id, func(m Measurement) bool { return m.Amounts[requests] != Unstated })
	stored := record.TimesOf(View{t}.Counts(heldAs, record.Requests, failing.Hull()))
	return failing.Without(inRows).Without(in.minutes[id].times()).Without(stored)
}

// rowTimes returns the times of those of a service's rows that pass a test.
func (in *Intake) rowTimes(id config.ServiceID, test func(Measurement) bool) (times record.Times) {
	for _, m := range in.rows[id] {
		if test(m) {
			times = times.With(m.Interval)
		}
	}
	return times
}
