package statement

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// readContracts returns the contracts that have anything to bill, in order of name, with their records.
func (r Request) readContracts(view ledger.View) ([]*contract, error) {
	allTerms := view.Terms()
	wanted, err := r.wantedContract(allTerms)
	if err != nil {
		return nil, err
	}
	version1Until := view.Version1Until()
	byName := map[string]*contract{}
	for _, terms := range allTerms {
		if wanted != "" && wanted != terms.Contract {
			continue
		}
		if byName[terms.Contract] == nil {
			byName[terms.Contract] = &contract{}
		}
		c := byName[terms.Contract]
		v := newVersion(terms, allTerms[0].Since)
		v.inVersion1 = terms.Since.Unix() < version1Until
		c.history = append(c.history, v)
	}
	var contracts []*contract
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		c := byName[name]
		c.markStarts()
		c.setDays(r)
		for _, part := range c.byCurrency() {
			part.readRecords(view, r.Now)
			if len(part.billed) > 0 {
				contracts = append(contracts, part)
			}
		}
	}
	readViolations(view, contracts)
	return contracts, nil
}

// readRecords finds the versions to bill, and reads their sums. It also reads the level changes of every version that
// is priced, which may be one from an earlier day of a month that is settled.
func (c *contract) readRecords(view ledger.View, now time.Time) {
	months := c.months()
	for _, v := range c.history {
		p := c.periodIn(v.Term.Zone)
		v.charged = v.life.Intersect(record.Interval{Start: p.Start, End: min(p.End, now.Unix())})
		// Read the sums for the whole period, because a session or an interval that ends just after
		// the contract does is counted on the next day.
		v.usage = view.Usage(v.ID, time.Unix(p.Start, 0), time.Unix(p.End, 0))
		v.scores = view.Scores(v.ID, time.Unix(p.Start, 0), time.Unix(p.End, 0))
		isBilled := v.charged.Seconds() > 0 || v.hasPricedEvents()
		if isBilled {
			c.billed = append(c.billed, v)
		}
		priced := v.charged
		if len(months) > 0 {
			priced.Start = max(v.life.Start, min(priced.Start, months[0].Start.Unix()))
		}
		if isBilled || priced.Seconds() > 0 {
			v.levelChanges = view.LevelChanges(v.ID, time.Unix(priced.Start, 0), time.Unix(priced.End, 0))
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

// readViolations gives each violation in its contract's period to the first billed version that it ran under.
func readViolations(view ledger.View, contracts []*contract) {
	type service struct {
		contract *contract
		versions []*version
	}
	services := map[config.ServiceID][]service{}
	var all record.Interval // One query serves every contract.
	for i, c := range contracts {
		for _, versions := range groupByService(c.billed) {
			id := versions[0].ServiceID
			services[id] = append(services[id], service{contract: c, versions: versions})
		}
		p := c.periodIn(c.billed[0].Term.Zone)
		if i == 0 {
			all = record.Interval(p)
		}
		all = record.Interval{Start: min(all.Start, p.Start), End: max(all.End, p.End)}
	}
	const zoneMargin = 26 * 60 * 60 // A contract's versions may be in different time zones.
	for _, violation := range view.Violations(time.Unix(all.Start-zoneMargin, 0), time.Unix(all.End+zoneMargin, 0)) {
		for _, s := range services[violation.ServiceID] {
			i := slices.IndexFunc(s.versions, func(v *version) bool { return v.ranUnder(violation) })
			if i >= 0 && s.contract.periodIn(s.versions[i].Term.Zone).overlaps(violation) {
				s.versions[i].violations = append(s.versions[i].violations, violation)
			}
		}
	}
}

// ranUnder reports whether a violation of the version's service began under the version, or went on into it.
func (v *version) ranUnder(violation record.Violation) bool {
	return v.ID == violation.Terms || v.ID > violation.Terms && violation.End.After(v.Since)
}
