package monitor

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
)

// Reader turns a meter's running totals into increments. The increments are whole numbers, so all the
// readings add up to exactly the totals. A Reader is not safe for concurrent use.
type Reader struct {
	Meter *Meter
	// usage and scores are the totals at the previous reading.
	usage  record.Usage
	scores map[config.Objective]record.Score
}

// Read returns what has been counted since the previous reading. sessions is the number of open user sessions
// that are billable.
//
// The charges are provisional: they count those sessions and the surge interval as if they ended now, so
// that no money is lost if the process dies. Later readings correct the difference.
func (r *Reader) Read(sessions int) (reading wire.Reading) {
	counts := r.Meter.provisionalCounts(sessions)
	if r.scores == nil {
		r.scores = map[config.Objective]record.Score{}
	}
	addScore := func(o config.Objective, total record.Score) {
		previous := r.scores[o]
		if total == previous {
			return
		}
		reading.Scores = append(reading.Scores, wire.ObjectiveScore{Objective: o, Score: total.Plus(previous, -1)})
		r.scores[o] = total
	}
	for o, tally := range counts.Tallies {
		addScore(o, record.Score{Good: Millionths(tally.Good), Events: Millionths(tally.Events)})
	}
	for o, units := range counts.Units {
		addScore(o, record.Score{Events: units})
	}
	usage := record.Usage{Wanted: counts.Wanted, Sent: counts.Sent, BytesOut: counts.BytesOut, BytesIn: counts.BytesIn}
	for i, c := range counts.Classes {
		class := &r.Meter.classes[i] // only fields that never change are read
		usage = usage.Plus(c.usage(), 1)
		if class.hasMean {
			// Good holds the sum of the response times, so Good over Events is the mean in seconds.
			total := record.Score{Good: c.Responses.Microseconds(), Events: c.Requests[Served] * Million}
			addScore(config.Objective{Kind: config.MeanResponse, Class: class.Name}, total)
		}
		if c.Down {
			reading.Down = append(reading.Down, class.Name)
		}
	}
	reading.Usage = usage.Plus(r.usage, -1)
	r.usage = usage
	return reading
}

// provisionalCounts returns the meter's counts, with the charges that would be added if the surge interval
// and some open sessions ended now. It leaves the meter unchanged.
func (m *Meter) provisionalCounts(sessions int) Counts {
	m.mu.Lock()
	counts := m.countsLocked()
	account := m.surge
	m.mu.Unlock()
	if account.tally != nil {
		account.tally = &Tally{} // settle must not write to the real tally
		account.settle(counts.Units)
	}
	if m.sessionWait != nil {
		counts.Units[config.Objective{Kind: config.SessionCharges}] += int64(sessions) * Million
	}
	return counts
}

// usage returns the class's counts in the form that the ledger keeps.
func (c ClassCounts) usage() record.Usage {
	n := c.Requests
	return record.Usage{
		Offered:  n[Served] + n[Refused] + n[Capped] + n[Failed] + n[Abandoned],
		Served:   n[Served],
		Refused:  n[Refused],
		Capped:   n[Capped],
		Failed:   n[Failed],
		Errors:   c.Errors,
		Response: c.Responses.Microseconds(),
		Service:  c.Service.Microseconds(),
	}
}
