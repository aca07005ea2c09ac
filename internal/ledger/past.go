package ledger

import (
	"time"

	"example.com/esla/enforcer/config"
)

// Past is what a manager takes over from the last.
type Past struct {
	Runs      Runs
	Spools    map[string]int64
	Levels    map[config.ServiceID]Change
	Totals    map[config.ServiceID]Totals
	Cursors   map[Subscription]Cursor
	Overrides []Override
	// Open has the violations that go on, by their terms, and LastViolation is the highest id so far.
	Open          map[int64][]Violation
	LastViolation int64
}

// Past gives it.
func (v View) Past() *Past {
	t := v.t
	past := &Past{
		Runs: v.Runs(), Spools: map[string]int64{}, Levels: map[config.ServiceID]Change{}, Totals: t.totals(), Cursors: map[Subscription]Cursor{}, Open: map[int64][]Violation{},
		Overrides: t.overrides("id IN (SELECT max(id) FROM overrides GROUP BY subject) AND value != ''"),
	}
	t.each("SELECT coalesce(max(id), 0) FROM violations", nil, list(&past.LastViolation), func() {})
	for _, violation := range t.violations("open") {
		past.Open[violation.Terms] = append(past.Open[violation.Terms], violation)
	}
	var spool string
	var kept int64
	t.each("SELECT * FROM spools", nil, list(&spool, &kept), func() { past.Spools[spool] = kept })
	t.changes("id IN (SELECT max(c.id) FROM changes c JOIN terms ON terms.id = c.terms GROUP BY contract, service)", nil, func(c Change) { past.Levels[c.ServiceID] = c })
	var subscription Subscription
	var cursor Cursor
	t.each("SELECT * FROM cursors", nil, list(asJSON(&subscription), asJSON(&cursor)), func() { past.Cursors[subscription] = cursor })
	return past
}

func (t *transaction) totals() map[config.ServiceID]Totals {
	var id config.ServiceID
	var sum Totals
	all := map[config.ServiceID]Totals{}
	t.each("SELECT contract, terms.service, "+usageSums.list("sum(usage.%s)")+" FROM usage JOIN terms ON id = terms WHERE span IN (0, ?) GROUP BY 1, 2",
		list(Day), append(list(&id.Contract, &id.Service), sum.places()...), func() { all[id] = Totals{Usage: sum.Usage} })
	t.each("SELECT contract, service, sum(party = 'provider'), sum(party = 'customer') FROM violations JOIN terms ON terms.id = terms GROUP BY 1, 2",
		nil, list(&id.Contract, &id.Service, &sum.Provider, &sum.Customer), func() {
			sum.Usage = all[id].Usage
			all[id] = sum
		})
	return all
}

// EachScore gives those of some terms, in the periods of a span that start from a time on, the oldest first.
func (v View) EachScore(terms int64, span Span, from time.Time, take func(time.Time, config.Objective, Score)) {
	var at time.Time
	var o config.Objective
	var score Score
	v.t.each("SELECT start, objective, level, class, good, events FROM scores WHERE span IN (0, ?) AND terms = ? AND start >= ? ORDER BY start", list(span, terms, from.Unix()),
		list(instant{&at}, &o.Kind, &o.Level, &o.Class, &score.Good, &score.Events), func() { take(at, o, score) })
}
