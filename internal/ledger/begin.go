package ledger

import (
	"time"

	"example.com/esla/enforcer/config"
)

// Past is what a new run takes over from the last.
type Past struct {
	// Ended is when the last run did, or zero if there was none.
	Ended time.Time
	// Terms has the id of each agreement that the run was given.
	Terms []int64
	// Continued has the services that the last run had.
	Continued map[config.ServiceID]bool
	Levels    map[config.ServiceID]Change
	Totals    map[config.ServiceID]Totals
	Measured  int64
	Cursors   map[Subscription]Cursor
	Overrides []Override
	// LastViolation is the highest id so far.
	LastViolation int64
}

// Begin starts a run. Terms that differ from the last run's get a new version, and
// those that are gone are ended. site, if not empty, is the folder that they came from.
func (l *Ledger) Begin(now time.Time, agreements []config.Agreement, site string) (*Past, error) {
	past := &Past{Continued: map[config.ServiceID]bool{}, Levels: map[config.ServiceID]Change{}, Totals: map[config.ServiceID]Totals{}, Cursors: map[Subscription]Cursor{}}
	return past, l.change(func(t *transaction) {
		t.each("SELECT max(ended), coalesce(sum(ended - started), 0), (SELECT coalesce(max(id), 0) FROM violations) FROM runs", nil,
			list(instant{&past.Ended}, &past.Measured, &past.LastViolation), func() {})
		t.exec("INSERT INTO runs VALUES (NULL, ?1, ?1)", now.Unix())
		t.exec("UPDATE violations SET open = 0 WHERE open")
		if site != "" {
			t.exec("REPLACE INTO facts VALUES ('site', ?)", site)
		}
		var id config.ServiceID
		t.each("SELECT contract, service FROM terms WHERE until IS NULL", nil, list(&id.Contract, &id.Service), func() { past.Continued[id] = true })
		past.Terms = t.keepTerms(now, agreements)
		t.changes("id IN (SELECT max(c.id) FROM changes c JOIN terms ON terms.id = c.terms GROUP BY contract, service)", nil, func(c Change) { past.Levels[c.ServiceID] = c })
		t.totals(past.Totals)
		var subscription Subscription
		var cursor Cursor
		t.each("SELECT * FROM cursors", nil, list(asJSON(&subscription), asJSON(&cursor)), func() { past.Cursors[subscription] = cursor })
		past.Overrides = t.overrides("id IN (SELECT max(id) FROM overrides GROUP BY subject) AND value != ''")
	})
}

func (t *transaction) keepTerms(now time.Time, agreements []config.Agreement) (ids []int64) {
	var id int64
	var text string
	current := map[string]int64{}
	t.each("SELECT id, agreement FROM terms WHERE until IS NULL", nil, list(&id, &text), func() { current[text] = id })
	for _, a := range agreements {
		value, _ := asJSON(&a).Value() // inserting it gives the same error
		text := value.(string)
		if id = current[text]; id == 0 {
			id = t.exec("INSERT INTO terms VALUES (NULL, ?, ?, ?, NULL, ?)", a.Contract, a.Service, now.Unix(), asJSON(&a))
		}
		delete(current, text)
		ids = append(ids, id)
	}
	for _, id := range current {
		t.exec("UPDATE terms SET until = ? WHERE id = ?", now.Unix(), id)
	}
	return ids
}

func (t *transaction) totals(into map[config.ServiceID]Totals) {
	var id config.ServiceID
	var sum Totals
	t.each("SELECT contract, terms.service, "+usageSums.list("sum(usage.%s)")+" FROM usage JOIN terms ON id = terms WHERE span IN (0, ?) GROUP BY 1, 2",
		list(Day), append(list(&id.Contract, &id.Service), sum.places()...), func() { into[id] = Totals{Usage: sum.Usage} })
	t.each("SELECT contract, service, sum(party = 'provider'), sum(party = 'customer') FROM violations JOIN terms ON terms.id = terms GROUP BY 1, 2",
		nil, list(&id.Contract, &id.Service, &sum.Provider, &sum.Customer), func() {
			sum.Usage = into[id].Usage
			into[id] = sum
		})
}

func (u *Usage) places() (all []any) {
	for _, field := range u.fields() {
		all = append(all, field)
	}
	return all
}
