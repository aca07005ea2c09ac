package statement

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// snapshot holds everything that a statement needs from the ledger, read in one transaction.
type snapshot struct {
	// contracts has an entry for each contract to bill, in order of name. An entry lists the versions
	// of all that contract's services, oldest first.
	contracts [][]*version
	// allNames has the name of every contract in the ledger, whether or not it is billed.
	allNames []string
	runs     record.Runs
	// site is the folder of the site against which to check proposals, or "".
	site string
}

// version is one version of a service's terms, with the ledger's records of it in the period.
// The ledger starts a new version whenever the service's terms or the farm's rates change.
type version struct {
	record.Terms
	// from and until bound the time to charge for: the part of the period in which both this version
	// and its contract were in force.
	from, until time.Time
	// withSetupFee is true if the service starts with this version, within the period.
	withSetupFee bool

	levelChanges []record.LevelChange
	usage        record.Usage
	scores       map[config.Objective]record.Score
	violations   []record.Violation
}

// readSnapshot reads the records of the request's period and contracts.
func (r Request) readSnapshot(view ledger.View) snapshot {
	s := snapshot{runs: view.Runs(), site: cmp.Or(r.Site, view.Site())}
	byID := map[int64]*version{}
	byContract := map[string][]*version{}
	seen := map[config.ServiceID]bool{}
	allTerms := view.Terms()
	for _, terms := range allTerms {
		s.allNames = append(s.allNames, terms.Contract)
		isFirstVersion := !seen[terms.ServiceID]
		seen[terms.ServiceID] = true
		if r.Contract != "" && r.Contract != terms.Contract {
			continue
		}
		v := r.newVersion(terms, allTerms[0].Since, isFirstVersion)
		// Read the sums for the whole period, because a session or an interval that ends just after
		// the contract does is counted on the next day.
		p := r.periodIn(terms.Term.Zone)
		v.usage = view.Usage(terms.ID, p.start, p.end)
		v.scores = view.Scores(terms.ID, p.start, p.end)
		if !v.from.Before(v.until) && !v.hasPricedEvents() {
			continue
		}
		v.levelChanges = view.LevelChanges(terms.ID, v.from, v.until)
		byID[terms.ID] = v
		byContract[terms.Contract] = append(byContract[terms.Contract], v)
	}
	r.readViolations(view, byID)
	for _, name := range slices.Sorted(maps.Keys(byContract)) {
		s.contracts = append(s.contracts, byContract[name])
	}
	return s
}

// newVersion returns a version that has its time to charge for, but no records yet.
// isFirstVersion is true if the ledger has no earlier terms for the same service.
func (r Request) newVersion(terms record.Terms, ledgerStart time.Time, isFirstVersion bool) *version {
	// The terms with which the ledger began count from their contract's first day.
	since := terms.Since
	if since.Equal(ledgerStart) && !terms.Term.Start.IsZero() {
		since = terms.Term.Start.Start(terms.Term.Zone)
	}
	p := r.periodIn(terms.Term.Zone)
	termStart, termEnd := terms.Term.Span()
	versionStart := max(termStart, since.Unix())
	versionEnd := min(termEnd, cmp.Or(terms.Until, p.end).Unix())
	return &version{
		Terms:        terms,
		from:         time.Unix(max(p.start.Unix(), versionStart), 0),
		until:        time.Unix(min(p.end.Unix(), versionEnd, r.Now.Unix()), 0),
		withSetupFee: isFirstVersion && versionStart >= p.start.Unix(),
	}
}

// readViolations adds to each version its violations that overlap the period. byID is keyed by the terms' ID.
func (r Request) readViolations(view ledger.View, byID map[int64]*version) {
	// One query serves every contract, so widen it to cover the period in any time zone.
	const maxZoneOffset = 24 * time.Hour
	utc := r.periodIn(calendar.Zone{})
	for _, violation := range view.Violations(utc.start.Add(-maxZoneOffset), utc.end.Add(maxZoneOffset)) {
		v := byID[violation.Terms]
		if v != nil && r.periodIn(v.Term.Zone).overlaps(violation) {
			v.violations = append(v.violations, violation)
		}
	}
}

// hasPricedEvents reports whether the version has any charge, reward or penalty for sessions or requests.
func (v *version) hasPricedEvents() bool {
	for objective, score := range v.scores {
		if _, priced := v.Requests.Price(objective); priced && score.Events > 0 {
			return true
		}
	}
	return false
}
