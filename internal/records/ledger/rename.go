package ledger

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// renameMeasurements files a service's measurements under its new name. If that name has measurements already, as it
// does when files were ingested before the enforcer took the rename, the two sets are merged.
func (t *transaction) renameMeasurements(from, to config.ServiceID) {
	old := t.numberOf(from)
	if old == 0 || from == to {
		return
	}
	if existing := t.numberOf(to); existing != 0 {
		t.mergeMeasurements(existing, old)
		t.exec("DELETE FROM services WHERE id = ?", existing)
	}
	t.exec("UPDATE services SET contract = ?, service = ? WHERE id = ?", to.Contract, to.Service, old)
	t.numbers = nil
}

// mergeMeasurements moves one service's measurements to another. Where CSV rows overlap, the moved ones are kept.
func (t *transaction) mergeMeasurements(from, into serviceNumber) {
	t.packRecent()
	t.exec("UPDATE OR IGNORE series SET service = ? WHERE service = ?", into, from)

	// The days that are left are those that both services have. Down is last, because logs derive it from the rest.
	const query = "SELECT measure, source, day FROM series WHERE service = ? ORDER BY measure = 'down'"
	key := dayKey{service: from}
	var shared []dayKey
	t.queryEach(query, list(from), list(&key.measure, &key.source, &key.day), func() { shared = append(shared, key) })
	for _, moved := range shared {
		kept := moved
		kept.service = into
		t.storeDay(kept, t.mergedDay(moved, kept))
	}
	t.exec("DELETE FROM series WHERE service = ?", from)
}

func (t *transaction) mergedDay(moved, kept dayKey) packedDay {
	day := kept.day
	switch {
	case kept.source == fromCSV:
		return packRows(day, overlayRows(t.rowsOfDay(moved), t.rowsOfDay(kept)))
	case kept.measure != Down:
		added := tallyOf(kept.source.bucketWidth(kept.measure), t.countsOfDay(moved))
		return packDay(day, added.addTo(t.countsOfDay(kept), day))
	case kept.source == fromLogs:
		requests := t.countsOfDay(dayKey{service: kept.service, measure: record.Requests, source: fromLogs, day: day})
		failed := t.countsOfDay(dayKey{service: kept.service, measure: record.Errors, source: fromLogs, day: day})
		return packDay(day, logStates(requests, failed))
	default:
		var added measurements
		added.up, added.down = statesOf(t.countsOfDay(moved))
		return packDay(day, added.addTo(t.countsOfDay(kept), Down, day))
	}
}
