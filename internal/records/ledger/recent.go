package ledger

import (
	"database/sql"
	"maps"
	"slices"
	"strconv"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// The enforcer's measurements reach the series table in three steps, so that a second costs one small write however
// many services there are. Each batch appends one row to the table recent. Each minute those rows are merged into one.
// Each packInterval that row is packed into the services' days. A reader adds the recent rows to what it finds.
const packInterval = int64(Quarter)

// recentMeasurements holds the measurements of every service that has any.
type recentMeasurements map[serviceNumber]*measurements

// addMeasurements stores a batch's measurements. A service's backlog of more than packInterval is packed at once.
func (t *transaction) addMeasurements(byName map[config.ServiceID]*measurements) {
	added := recentMeasurements{}
	for id, m := range byName {
		number := t.ensureNumber(id)
		if m.counted.Seconds() > packInterval {
			t.packMeasurements(number, m)
		} else {
			added[number] = m
		}
	}
	t.appendRecent(added)
}

func (t *transaction) appendRecent(added recentMeasurements) {
	if len(added) == 0 {
		return
	}
	var packed []byte
	for number, m := range added {
		packed = appendVarints(packed, int64(number))
		packed = m.appendTo(packed)
	}
	t.exec("INSERT INTO recent VALUES (NULL, ?)", packed)
	t.recent = nil
}

// readRecent returns the sum of the rows of the table recent.
func (t *transaction) readRecent() recentMeasurements {
	if t.recent != nil {
		return t.recent
	}
	t.recent = recentMeasurements{}
	var packed sql.RawBytes
	t.queryEach("SELECT measurements FROM recent ORDER BY id", nil, list(&packed), func() {
		r := varintReader{rest: packed}
		for r.more() {
			number := serviceNumber(r.next())
			if t.recent[number] == nil {
				t.recent[number] = &measurements{}
			}
			t.recent[number].addFrom(&r)
		}
		t.fail(r.err)
	})
	return t.recent
}

// takeRecent empties the table recent, and returns what it held.
func (t *transaction) takeRecent() recentMeasurements {
	all := t.readRecent()
	t.exec("DELETE FROM recent")
	t.recent = nil
	return all
}

// rollUpRecent merges the recent rows into one, or packs them if a new packInterval has begun.
func (t *transaction) rollUpRecent(now time.Time) {
	period := strconv.FormatInt(floor(now.Unix(), packInterval), 10)
	if period == t.fact(packedFact) {
		t.appendRecent(t.takeRecent())
		return
	}
	t.packRecent()
	t.setFact(packedFact, period)
}

// packRecent moves all recent measurements into the series table.
func (t *transaction) packRecent() {
	all := t.takeRecent()
	for _, number := range slices.Sorted(maps.Keys(all)) {
		t.packMeasurements(number, all[number])
	}
}

func (t *transaction) packMeasurements(service serviceNumber, m *measurements) {
	for _, measure := range append([]record.Measure{Down}, trafficMeasures[:]...) {
		for _, day := range daysOf(m.times(measure)) {
			key := dayKey{service: service, measure: measure, source: fromEnforcer, day: day}
			t.storeDay(key, packDay(day, m.addTo(t.countsOfDay(key), measure, day)))
		}
	}
}
