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

// logMinutes holds one service's minutes, by their start.
type logMinutes struct{ byStart map[int64]Minute }

// AddMinute adds to the counts of the minute that holds a Unix time. Minutes sum over all logs, those of earlier
// intakes too, so the caller must add each request once only. A minute in which every request failed is down, any
// other minute with a request is up, and a minute with none says nothing.
func (in *Intake) AddMinute(id config.ServiceID, at int64, added Minute) {
	if in.minutes[id] == nil {
		in.minutes[id] = &logMinutes{byStart: map[int64]Minute{}}
	}
	minutes := in.minutes[id].byStart
	start := floor(at, secondsPerMinute)
	sum := minutes[start]
	sum.Requests += added.Requests
	sum.Errors += added.Errors
	sum.BytesOut += added.BytesOut
	sum.BytesIn += added.BytesIn
	minutes[start] = sum
}

// merge returns the days that the minutes belong to, with the minutes added to those that are stored.
func (m *logMinutes) merge(t *transaction, id config.ServiceID) (days []intakeDay) {
	var measured intervals
	var sums [len(trafficMeasures)]buckets
	for _, start := range slices.Sorted(maps.Keys(m.byStart)) {
		measured = measured.with(record.Interval{Start: start, End: start + secondsPerMinute})
		minute := m.byStart[start]
		for i, amount := range [...]int64{minute.Requests, minute.Errors, minute.BytesOut, minute.BytesIn} {
			sums[i] = sums[i].plus(start, amount)
		}
	}
	for _, day := range measured.days() {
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
