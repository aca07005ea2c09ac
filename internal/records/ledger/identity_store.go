package ledger

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// heldServices returns every service that the ledger knows, in the order of their latest versions.
func (t *transaction) heldServices() (all []*service) {
	const query = `SELECT max(id), min(id), coalesce((SELECT max(id) FROM terms earlier
		WHERE (contract, service) = (terms.contract, terms.service) AND id < (SELECT max(id) FROM terms latest
			WHERE (contract, service) = (terms.contract, terms.service))), 0)
		FROM terms GROUP BY contract, service`
	var latest int64
	var s service
	byLatest := map[int64]service{}
	t.queryEach(query, nil, list(&latest, &s.firstID, &s.follows), func() { byLatest[latest] = s })
	origins := t.origins()
	for _, terms := range t.terms("id IN (SELECT max(id) FROM terms GROUP BY contract, service)") {
		held := byLatest[terms.ID]
		held.Terms = terms
		held.Origin = origins[terms.ServiceID]
		all = append(all, &held)
	}
	return all
}

const originFactPrefix = "origin "

func (t *transaction) origins() map[config.ServiceID]config.Origin {
	var stored pair[config.ServiceID, config.Origin]
	all := map[config.ServiceID]config.Origin{}
	t.queryEach("SELECT value FROM facts WHERE name LIKE ? || '%'", list(originFactPrefix), list(asJSON(&stored)), func() {
		all[stored.Key] = stored.Value
	})
	return all
}

func (t *transaction) setOrigin(id config.ServiceID, origin config.Origin) {
	stored := pair[config.ServiceID, config.Origin]{Key: id, Value: origin}
	t.exec("REPLACE INTO facts VALUES (? || ?, ?)", originFactPrefix, asJSON(&id), asJSON(&stored))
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
	}
}

// move changes the name in every table that has one. The other tables refer to a version of terms by its ID.
func (t *transaction) move(from, to config.ServiceID) {
	names := list(to.Contract, to.Service, from.Contract, from.Service)
	t.exec("UPDATE terms SET contract = ?, service = ? WHERE contract = ? AND service = ?", names...)
	if origin, known := t.origins()[from]; known {
		t.exec("DELETE FROM facts WHERE name = ? || ?", originFactPrefix, asJSON(&from))
		t.setOrigin(to, origin)
	}
	moveJSON(t, "cursors", "subscription", from, func(s *record.Subscription) { s.ServiceID = to })
	moveJSON(t, "overrides", "subject", from, func(s *record.Subject) { s.ServiceID = to })
}

// moveJSON renames the values in a column of JSON that belong to a service. Go encodes them again, because they are
// compared as text and SQLite would escape other characters.
func moveJSON[T any](t *transaction, table, column string, from config.ServiceID, rename func(*T)) {
	query := "SELECT rowid, " + column + " FROM " + table +
		" WHERE " + column + " ->> 'contract' = ? AND " + column + " ->> 'service' = ?"
	var row int64
	var value T
	values := map[int64]T{}
	t.queryEach(query, list(from.Contract, from.Service), list(&row, asJSON(&value)), func() { values[row] = value })
	for row, value := range values {
		rename(&value)
		t.exec("UPDATE OR REPLACE "+table+" SET "+column+" = ? WHERE rowid = ?", asJSON(&value), row)
	}
}
