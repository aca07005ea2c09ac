package ledger

import (
	"cmp"
	"maps"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// Minute is what access logs say about one clock minute of a service. Requests includes Errors.
type Minute struct{ Requests, Errors, BytesOut, BytesIn int64 }

// AddMinute adds to the counts of the minute that holds a Unix time. Minutes sum over all logs, those of earlier
// intakes too, so the caller must add each request once only. A minute in which every request failed is down, any
// other minute with a request is up, and a minute with none says nothing.
func (in *Intake) AddMinute(id config.ServiceID, at int64, added Minute) {
	if in.minutes[id] == nil {
		in.minutes[id] = &Minutes{}
	}
	in.minutes[id].Add(at, added)
}

// times returns the minutes that have counts. There are none if m is nil.
func (m *Minutes) times() (times record.Times) {
	if m == nil {
		return nil
	}
	for start := range m.All() {
		times = times.With(record.Interval{Start: start, End: start + secondsPerMinute})
	}
	return times
}

// merge returns the days that the minutes belong to, with the minutes added to those that are stored.
func (m *Minutes) merge(t *transaction, id config.ServiceID) (days []intakeDay) {
	measured := m.times()
	var sums [len(trafficMeasures)]buckets
	for start, minute := range m.All() {
		for i, amount := range [...]int64{minute.Requests, minute.Errors, minute.BytesOut, minute.BytesIn} {
			sums[i] = sums[i].plus(start, amount)
		}
	}
	for _, day := range daysOf(measured) {
		key := dayKey{service: t.numberOf(id), source: fromLogs, day: day}
		merged := map[record.Measure][]record.Count{}
		for i, measure := range trafficMeasures {
			key.measure = measure
			added := tally{width: secondsPerMinute, sums: sums[i], measured: measured}
			merged[measure] = added.addTo(t.countsOfDay(key), day)
			days = append(days, intakeDay{id: id, dayKey: key, packedDay: packDay(day, merged[measure])})
		}
		key.measure = Down
		states := logStates(merged[record.Requests], merged[record.Errors])
		days = append(days, intakeDay{id: id, dayKey: key, packedDay: packDay(day, states)})
	}
	return days
}

// sortedIDs returns a map's keys in order of name.
func sortedIDs[Value any](byID map[config.ServiceID]Value) []config.ServiceID {
	return slices.SortedFunc(maps.Keys(byID), func(a, b config.ServiceID) int {
		return cmp.Or(cmp.Compare(a.Contract, b.Contract), cmp.Compare(a.Service, b.Service))
	})
}
