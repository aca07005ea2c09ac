package recorder

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// History gives a service's last while, in periods as fine as the ledger still has.
func (s *Recorder) History(id config.ServiceID, length time.Duration) (points []admin.Point, err error) {
	s.mu.Lock()
	w, err := s.find(id)
	now := s.now
	s.mu.Unlock()
	if err != nil {
		return nil, err
	}
	span := ledger.SpanFor(length)
	starts := periods(now.Add(-length), now, span, w.Term.Zone)
	err = s.Ledger.Read(func(v ledger.View) {
		usage := v.History(id, span, starts[0])
		runs := v.Runs()
		promises := promisesOf(v, id, starts[0], now)
		for i, start := range starts[:len(starts)-1] {
			end := starts[i+1]
			u := usage[start.Unix()]
			measured := runs.Measured(w.Dispatchers, start, end).Seconds()
			point := admin.Point{At: start, Measured: measured > 0}
			per := func(count int64) float64 { return float64(count) / max(measured, 1) }
			point.Bandwidth, point.Throughput = admin.Rates{Demanded: per(u.Wanted), Delivered: per(u.Sent)}, admin.Rates{Demanded: per(u.Offered), Delivered: per(u.Served)}
			point.Bandwidth.Promised, point.Throughput.Promised = promises.mean(start, end)
			points = append(points, point)
		}
	})
	return points, err
}

// periods gives the starts of those of a span that take in a time, and then its end.
func periods(from, until time.Time, span ledger.Span, zone calendar.Zone) (starts []time.Time) {
	step := time.Duration(span) * time.Second
	for at := from; ; at = at.Add(step) {
		at = at.Truncate(step)
		if span == ledger.Day {
			at = calendar.DateOf(from, zone).Add(0, len(starts)).Start(zone)
		}
		if !at.Before(until) {
			return append(starts, until)
		}
		starts = append(starts, at)
	}
}

// promises are a service's guarantees, each from an instant until the next.
type promises []promise

type promise struct {
	since                 time.Time
	bandwidth, throughput float64
}

func promisesOf(v ledger.View, id config.ServiceID, from, until time.Time) (all promises) {
	for _, terms := range v.TermsOf(id) {
		for _, change := range v.Changes(terms.ID, from, until) {
			p := promise{since: change.At, throughput: terms.Requests.Level(change.Level).Guarantee.PerSecond()}
			if i := terms.Index(change.Level); i != calendar.NoLevel {
				p.bandwidth = float64(terms.Levels[i].Guarantee)
			}
			all = append(all, p)
		}
	}
	return all
}

// mean is over the part of a period for which they are known.
func (all promises) mean(from, until time.Time) (bandwidth, throughput float64) {
	var seconds float64
	for i, p := range all {
		end := until
		if i+1 < len(all) {
			end = all[i+1].since
		}
		within := record.Run{Start: p.since, End: end}.Within(from, until).Seconds()
		seconds += within
		bandwidth += within * p.bandwidth
		throughput += within * p.throughput
	}
	return bandwidth / max(seconds, 1), throughput / max(seconds, 1)
}
