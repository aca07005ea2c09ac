package ledger

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// heldServices returns every service that the ledger knows, in the order of their latest versions.
func (t *transaction) heldServices() (all []*service) {
	var id int64
	var name config.ServiceID
	versions := map[config.ServiceID][]int64{}
	const query = "SELECT id, contract, service FROM terms ORDER BY id"
	t.queryEach(query, nil, list(&id, &name.Contract, &name.Service), func() {
		versions[name] = append(versions[name], id)
	})
	origins := t.origins()
	for _, latest := range t.terms("id IN (SELECT max(id) FROM terms GROUP BY contract, service)") {
		latest.Origin = origins[latest.ServiceID]
		all = append(all, &service{Terms: latest, versions: versions[latest.ServiceID]})
	}
	return all
}

func (t *transaction) origins() map[config.ServiceID]config.Origin {
	if t.isVersion1() {
		return nil
	}
	var id config.ServiceID
	var origin config.Origin
	all := map[config.ServiceID]config.Origin{}
	t.queryEach("SELECT * FROM origins", nil, list(&id.Contract, &id.Service, asJSON(&origin)), func() {
		all[id] = origin
	})
	return all
}

func (t *transaction) setOrigin(id config.ServiceID, origin config.Origin) {
	t.exec("REPLACE INTO origins VALUES (?, ?, ?)", id.Contract, id.Service, asJSON(&origin))
}

// rename moves each service's history to its new name. It goes by way of a name that no document can contain, so the
// renames take effect all at once.
func (t *transaction) rename(renames []Rename) {
	interim := func(r Rename) config.ServiceID {
		return config.ServiceID{Contract: "\x01" + r.From.Contract, Service: r.From.Service}
	}
	for _, r := range renames {
		t.move(r.From, interim(r))
	}
	for _, r := range renames {
		t.move(interim(r), r.To)
		t.removeOverlap(r.To)
	}
}

// move changes the name in every table that has one. The other tables refer to a version of terms by its ID. If the
// new name has a history already, the two are joined, and the new name keeps its own origin and report cursors.
func (t *transaction) move(from, to config.ServiceID) {
	const where = " WHERE contract = ? AND service = ?"
	names := list(to.Contract, to.Service, from.Contract, from.Service)
	t.exec("UPDATE terms SET contract = ?, service = ?"+where, names...)
	t.exec("UPDATE OR IGNORE origins SET contract = ?, service = ?"+where, names...)
	t.exec("DELETE FROM origins"+where, from.Contract, from.Service)
	moveJSON(t, "cursors", "subscription", from, func(s *record.Subscription) { s.ServiceID = to })
	moveJSON(t, "overrides", "subject", from, func(s *record.Subject) { s.ServiceID = to })
	t.renameMeasurements(from, to)
}

// moveJSON renames the values in a column of JSON that belong to a service. Go encodes them again, because they are
// compared as text and SQLite would escape other characters.
func moveJSON[T any](t *transaction, table, column string, from config.ServiceID, rename func(*T)) {
	where := " WHERE " + column + " ->> 'contract' = ? AND " + column + " ->> 'service' = ?"
	name := list(from.Contract, from.Service)
	var row int64
	var value T
	values := map[int64]T{}
	t.queryEach("SELECT rowid, "+column+" FROM "+table+where, name, list(&row, asJSON(&value)), func() {
		values[row] = value
	})
	for row, value := range values {
		rename(&value)
		t.exec("UPDATE OR IGNORE "+table+" SET "+column+" = ? WHERE rowid = ?", asJSON(&value), row)
	}
	t.exec("DELETE FROM "+table+where, name...)
}

// removeOverlap makes each of a service's versions start no earlier than those before it end. Versions overlap only
// when two histories have been joined, and Adopt had counted both from the contract's first day.
func (t *transaction) removeOverlap(id config.ServiceID) {
	const update = `UPDATE terms SET since = max(since, coalesce((SELECT max(until) FROM terms earlier
		WHERE contract = ?1 AND service = ?2 AND earlier.id < terms.id), since)) WHERE contract = ?1 AND service = ?2`
	t.exec(update, id.Contract, id.Service)
}
