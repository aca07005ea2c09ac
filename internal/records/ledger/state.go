package ledger

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// State is what a manager loads from the ledger when it becomes active, to carry on where the last manager stopped.
type State struct {
	Runs record.Runs
	// Spools maps a spool's ID to the number of its last stored sample.
	Spools map[string]int64
	// Levels holds each service's latest level change.
	Levels  map[config.ServiceID]record.LevelChange
	Totals  map[config.ServiceID]record.Totals
	Cursors map[record.Subscription]record.Cursor
	// Overrides lists the overrides that are in force.
	Overrides []record.Override
	// Open holds the open violations, keyed by the ID of their terms.
	Open map[int64][]record.Violation
	// LastViolation is the highest violation ID so far.
	LastViolation int64
}

// State returns the state that a newly active manager starts from.
func (v View) State() *State {
	t := v.t
	state := &State{
		Runs:      v.Runs(),
		Spools:    t.spools(),
		Levels:    map[config.ServiceID]record.LevelChange{},
		Totals:    t.totals(),
		Cursors:   t.cursors(),
		Overrides: t.overrides("id IN (SELECT max(id) FROM overrides GROUP BY subject) AND value != ''"),
		Open:      map[int64][]record.Violation{},
	}
	t.queryRow("SELECT coalesce(max(id), 0) FROM violations", nil, &state.LastViolation)
	for _, violation := range t.violations("open") {
		state.Open[violation.Terms] = append(state.Open[violation.Terms], violation)
	}
	const latest = "id IN (SELECT max(c.id) FROM changes c JOIN terms ON terms.id = c.terms GROUP BY contract, service)"
	for _, change := range t.levelChanges(latest) {
		state.Levels[change.ServiceID] = change
	}
	return state
}

func (t *transaction) spools() map[string]int64 {
	var id string
	var stored int64
	all := map[string]int64{}
	t.queryEach("SELECT * FROM spools", nil, list(&id, &stored), func() { all[id] = stored })
	return all
}

func (t *transaction) cursors() map[record.Subscription]record.Cursor {
	var subscription record.Subscription
	var cursor record.Cursor
	into := list(asJSON(&subscription), asJSON(&cursor))
	all := map[record.Subscription]record.Cursor{}
	t.queryEach("SELECT * FROM cursors", nil, into, func() { all[subscription] = cursor })
	return all
}

func (t *transaction) totals() map[config.ServiceID]record.Totals {
	var id config.ServiceID
	var totals record.Totals
	all := map[config.ServiceID]record.Totals{}

	usageQuery := "SELECT contract, terms.service, " + t.usageSelection("sum(usage.%s)") +
		" FROM usage JOIN terms ON id = terms WHERE span IN (0, ?) GROUP BY 1, 2"
	into := append(list(&id.Contract, &id.Service), usageFields(&totals.Usage)...)
	t.queryEach(usageQuery, list(Day), into, func() { all[id] = record.Totals{Usage: totals.Usage} })

	const violationsQuery = `SELECT contract, service, sum(party = 'provider'), sum(party = 'customer')
		FROM violations JOIN terms ON terms.id = terms GROUP BY 1, 2`
	into = list(&id.Contract, &id.Service, &totals.Provider, &totals.Customer)
	t.queryEach(violationsQuery, nil, into, func() {
		totals.Usage = all[id].Usage
		all[id] = totals
	})
	return all
}
