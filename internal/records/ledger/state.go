package ledger

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// State is what a manager takes over from the last.
type State struct {
	Runs      record.Runs
	Spools    map[string]int64
	Levels    map[config.ServiceID]record.LevelChange
	Totals    map[config.ServiceID]record.Totals
	Cursors   map[record.Subscription]record.Cursor
	Overrides []record.Override
	// Open has the violations that go on, by their terms, and LastViolation is the highest id so far.
	Open          map[int64][]record.Violation
	LastViolation int64
}

// State gives it.
func (v View) State() *State {
	t := v.t
	past := &State{
		Runs: v.Runs(), Spools: map[string]int64{}, Levels: map[config.ServiceID]record.LevelChange{}, Totals: t.totals(), Cursors: map[record.Subscription]record.Cursor{}, Open: map[int64][]record.Violation{},
		Overrides: t.overrides("id IN (SELECT max(id) FROM overrides GROUP BY subject) AND value != ''"),
	}
	t.each("SELECT coalesce(max(id), 0) FROM violations", nil, list(&past.LastViolation), func() {})
	for _, violation := range t.violations("open") {
		past.Open[violation.Terms] = append(past.Open[violation.Terms], violation)
	}
	var spool string
	var kept int64
	t.each("SELECT * FROM spools", nil, list(&spool, &kept), func() { past.Spools[spool] = kept })
	t.changes("id IN (SELECT max(c.id) FROM changes c JOIN terms ON terms.id = c.terms GROUP BY contract, service)", nil, func(c record.LevelChange) { past.Levels[c.ServiceID] = c })
	var subscription record.Subscription
	var cursor record.Cursor
	t.each("SELECT * FROM cursors", nil, list(asJSON(&subscription), asJSON(&cursor)), func() { past.Cursors[subscription] = cursor })
	return past
}

func (t *transaction) totals() map[config.ServiceID]record.Totals {
	var id config.ServiceID
	var sum record.Totals
	all := map[config.ServiceID]record.Totals{}
	t.each("SELECT contract, terms.service, "+usageSums.list("sum(usage.%s)")+" FROM usage JOIN terms ON id = terms WHERE span IN (0, ?) GROUP BY 1, 2",
		list(Day), append(list(&id.Contract, &id.Service), usageFields(&sum.Usage)...), func() { all[id] = record.Totals{Usage: sum.Usage} })
	t.each("SELECT contract, service, sum(party = 'provider'), sum(party = 'customer') FROM violations JOIN terms ON terms.id = terms GROUP BY 1, 2",
		nil, list(&id.Contract, &id.Service, &sum.Provider, &sum.Customer), func() {
			sum.Usage = all[id].Usage
			all[id] = sum
		})
	return all
}

// EachScore gives those of some terms, in the periods of a span that start from a time on, the oldest first.
func (v View) EachScore(terms int64, span Span, from time.Time, take func(time.Time, config.Objective, record.Score)) {
	var at time.Time
	var o config.Objective
	var score record.Score
	v.t.each("SELECT start, objective, level, class, good, events FROM scores WHERE span IN (0, ?) AND terms = ? AND start >= ? ORDER BY start", list(span, terms, from.Unix()),
		list(instant{&at}, &o.Kind, &o.Level, &o.Class, &score.Good, &score.Events), func() { take(at, o, score) })
}
