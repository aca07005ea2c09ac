package ledger

import (
	"encoding/json"
	"slices"

	"example.com/esla/internal/records/record"
)

// measurements holds what the enforcer has measured of one service, until that is packed into the series table.
type measurements struct {
	// counted has the times at which traffic was counted. up and down may overlap, and then down wins.
	counted, up, down record.Times
	// sums has the buckets of each of the trafficMeasures.
	sums [len(trafficMeasures)]buckets
}

func (m *measurements) addTraffic(during record.Interval, u record.Usage) {
	m.counted = m.counted.With(during)
	spread := func(measure record.Measure, amount int64) {
		i := slices.Index(trafficMeasures[:], measure)
		m.sums[i] = m.sums[i].plusSpread(fromEnforcer.bucketWidth(measure), during, amount)
	}
	// Good and failed requests are spread apart, so that rounding gives no minute more errors than requests.
	spread(record.Requests, u.Offered-u.Errors)
	spread(record.Requests, u.Errors)
	spread(record.Errors, u.Errors)
	spread(record.BytesOut, u.BytesOut)
	spread(record.BytesIn, u.BytesIn)
}

func (m *measurements) addState(during record.Interval, down bool) {
	if down {
		m.down = m.down.With(during)
		return
	}
	m.up = m.up.With(during)
	m.counted = m.counted.With(during)
}

func (m *measurements) add(other *measurements) {
	others := other.timeSets()
	for i, set := range m.timeSets() {
		for _, interval := range *others[i] {
			*set = set.With(interval)
		}
	}
	for i, sums := range other.sums {
		for _, b := range sums {
			m.sums[i] = m.sums[i].plus(b.start, b.amount)
		}
	}
}

func (m *measurements) timeSets() [3]*record.Times {
	return [...]*record.Times{&m.counted, &m.up, &m.down}
}

// times returns the times at which a measure is known.
func (m *measurements) times(measure record.Measure) record.Times {
	if measure == Down {
		return m.up.Union(m.down)
	}
	return m.counted
}

// addTo returns one day's stored counts of a measure, with these measurements added.
func (m *measurements) addTo(stored []record.Count, measure record.Measure, day int64) []record.Count {
	if measure == Down {
		measured, down := statesOf(stored)
		return downCounts(measured.Union(m.up.Within(wholeDay(day))), down.Union(m.down.Within(wholeDay(day))))
	}
	sums := m.sums[slices.Index(trafficMeasures[:], measure)]
	return tally{width: fromEnforcer.bucketWidth(measure), sums: sums, measured: m.counted}.addTo(stored, day)
}

// appendTo appends the measurements as varints. Each list starts with its length, and each time is written as its
// distance from the time before.
func (m *measurements) appendTo(packed []byte) []byte {
	var previous int64
	for _, set := range m.timeSets() {
		packed = appendVarints(packed, int64(len(*set)))
		for _, interval := range *set {
			packed = appendVarints(packed, interval.Start-previous, interval.Seconds())
			previous = interval.Start
		}
	}
	for _, sums := range m.sums {
		packed = appendVarints(packed, int64(len(sums)))
		for _, b := range sums {
			packed = appendVarints(packed, b.start-previous, b.amount)
			previous = b.start
		}
	}
	return packed
}

// addFrom reads what appendTo wrote, and adds it to the measurements.
func (m *measurements) addFrom(r *varintReader) {
	var start int64
	for _, set := range m.timeSets() {
		for range r.nextLength() {
			start += r.next()
			*set = set.With(record.Interval{Start: start, End: start + r.next()})
		}
	}
	for i := range m.sums {
		for range r.nextLength() {
			start += r.next()
			m.sums[i] = m.sums[i].plus(start, r.next())
		}
	}
}

// MarshalJSON writes the packed form, to keep the journal's entries small.
func (m *measurements) MarshalJSON() ([]byte, error) { return json.Marshal(m.appendTo(nil)) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (m *measurements) UnmarshalJSON(data []byte) error {
	var r varintReader
	if err := json.Unmarshal(data, &r.rest); err != nil {
		return err
	}
	m.addFrom(&r)
	return r.err
}
