package monitor

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
)

// Reader turns a meter's counts into what they have grown by. Those are whole numbers,
// so all its readings add up to exactly the counts.
type Reader struct {
	Meter  *Meter
	usage  record.Usage
	scores map[config.Objective]record.Score
}

// Read gives what is new since the last time. Its money is as if some sessions in progress,
// and the surge interval, ended now, so that none is lost if the process does. Later readings correct that.
func (r *Reader) Read(sessions int) (reading wire.Reading) {
	r.Meter.mu.Lock()
	counts := r.Meter.counts()
	account := r.Meter.surge
	r.Meter.mu.Unlock()
	if account.tally != nil {
		account.tally = &Tally{}
		account.settle(counts.Units)
	}
	if r.Meter.sessionWait != nil {
		counts.Units[config.Objective{Kind: config.SessionCharges}] += int64(sessions) * Million
	}
	if r.scores == nil {
		r.scores = map[config.Objective]record.Score{}
	}
	note := func(o config.Objective, total record.Score) {
		if before := r.scores[o]; total != before {
			reading.Scores = append(reading.Scores, wire.ObjectiveScore{Objective: o, Score: total.Plus(before, -1)})
			r.scores[o] = total
		}
	}
	for o, tally := range counts.Tallies {
		note(o, record.Score{Good: Millionths(tally.Good), Events: Millionths(tally.Events)})
	}
	for o, units := range counts.Units {
		note(o, record.Score{Events: units})
	}
	usage := record.Usage{Wanted: counts.Wanted, Sent: counts.Sent}
	for i, c := range counts.Classes {
		class := &r.Meter.classes[i]
		n := c.Requests
		usage = usage.Plus(record.Usage{
			Offered: n[Served] + n[Refused] + n[Capped] + n[Failed] + n[Abandoned], Served: n[Served], Refused: n[Refused], Capped: n[Capped], Failed: n[Failed],
			Response: c.Responses.Microseconds(), Service: c.Service.Microseconds(),
		}, 1)
		if class.hasMean {
			note(config.Objective{Kind: config.MeanResponse, Class: class.Name}, record.Score{Good: c.Responses.Microseconds(), Events: n[Served] * Million})
		}
		if c.Down {
			reading.Down = append(reading.Down, class.Name)
		}
	}
	reading.Usage = usage.Plus(r.usage, -1)
	r.usage = usage
	return reading
}
