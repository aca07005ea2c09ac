package ledger

import (
	"database/sql"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// source is where a measurement came from. Where two sources have counted the same traffic, the lower one is used.
type source int

const (
	fromEnforcer source = iota
	fromCSV
	fromLogs
	sourceCount
)

// Down is the measure in which the ledger keeps a service's state: 1 a second while it is down, and 0 while it is up.
const Down record.Measure = "down"

// trafficMeasures lists the other measures. Its order is part of the format of recent measurements.
var trafficMeasures = [...]record.Measure{record.Requests, record.Errors, record.BytesOut, record.BytesIn}

// bucketWidth returns the seconds over which the enforcer or a log sums a measure of traffic.
func (s source) bucketWidth(m record.Measure) int64 {
	if s == fromEnforcer && (m == record.BytesOut || m == record.BytesIn) {
		return 5 * secondsPerMinute
	}
	return secondsPerMinute
}

// serviceNumber is a service's key in the tables of measurements. It stays the same through a rename. 0 is no service.
type serviceNumber int64

// numberOf returns a service's number, or 0 if the ledger has no measurements of the service.
func (t *transaction) numberOf(id config.ServiceID) serviceNumber {
	if t.numbers == nil && !t.isVersion1() {
		t.numbers = map[config.ServiceID]serviceNumber{}
		var number serviceNumber
		var name config.ServiceID
		into := list(&number, &name.Contract, &name.Service)
		t.queryEach("SELECT * FROM services", nil, into, func() { t.numbers[name] = number })
	}
	return t.numbers[id]
}

// ensureNumber returns a service's number, and gives the service one if it has none.
func (t *transaction) ensureNumber(id config.ServiceID) serviceNumber {
	number := t.numberOf(id)
	if number == 0 && t.err == nil {
		t.queryRow("INSERT INTO services VALUES (NULL, ?, ?) RETURNING id", list(id.Contract, id.Service), &number)
		t.numbers[id] = number
	}
	return number
}

// dayKey identifies a row of the series table.
type dayKey struct {
	service serviceNumber
	measure record.Measure
	source  source
	day     int64
}

// packedDay is the content of a row of the series table.
type packedDay struct {
	total          sql.NullInt64
	counts, places []byte
}

func packDay(day int64, counts []record.Count) packedDay {
	var sum exactSum
	sum.add(counts)
	total, exact := sum.rounded()
	return packedDay{total: sql.NullInt64{Int64: total, Valid: exact}, counts: packCounts(day, counts)}
}

// loadDay returns a row of the series table, which is empty if there is none.
func (t *transaction) loadDay(key dayKey) (p packedDay) {
	if key.service == 0 {
		return p
	}
	const query = "SELECT counts, places FROM series WHERE service = ? AND measure = ? AND source = ? AND day = ?"
	t.queryRow(query, list(key.service, key.measure, key.source, key.day), &p.counts, &p.places)
	return p
}

func (t *transaction) countsOfDay(key dayKey) []record.Count {
	return t.unpack(nil, key.day, t.loadDay(key).counts)
}

func (t *transaction) storeDay(key dayKey, p packedDay) {
	const upsert = `INSERT INTO series VALUES (?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT DO UPDATE SET total = excluded.total, counts = excluded.counts, places = excluded.places`
	t.exec(upsert, key.service, key.measure, key.source, key.day, p.total, p.counts, p.places)
}

// unpack appends a day's packed counts to a list. Damaged counts fail the transaction.
func (t *transaction) unpack(counts []record.Count, day int64, packed []byte) []record.Count {
	counts, err := unpackCounts(counts, day, packed)
	t.fail(err)
	return counts
}

// downCounts returns the counts of Down for a service that was measured at some times and down at others.
func downCounts(measured, down record.Times) []record.Count {
	return overlay(steady(down, 1), steady(measured, 0))
}

// statesOf is the inverse of downCounts.
func statesOf(counts []record.Count) (measured, down record.Times) {
	for _, count := range counts {
		measured = measured.With(count.Interval)
		if count.Amount > 0 {
			down = down.With(count.Interval)
		}
	}
	return measured, down
}

// logStates returns the counts of Down that follow from the logs' minutes. A minute in which every request failed is
// down, and any other minute with a request is up.
func logStates(requests, errors []record.Count) []record.Count {
	failures := tallyOf(secondsPerMinute, errors).sums
	var measured, down record.Times
	for _, minute := range requests {
		if minute.Amount == 0 {
			continue
		}
		measured = measured.With(minute.Interval)
		if i, found := failures.search(minute.Start); found && failures[i].amount >= minute.Amount {
			down = down.With(minute.Interval)
		}
	}
	return downCounts(measured, down)
}
