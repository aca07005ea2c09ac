package recorder

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// History returns a service's promised, demanded and delivered rates over the last length of time, for the
// console's charts. The periods are as short as the ledger still has.
func (r *Recorder) History(id config.ServiceID, length time.Duration) (points []admin.Point, err error) {
	r.mu.Lock()
	_, err = r.findService(id)
	now := r.now
	all := r.terms.byService[id]
	r.mu.Unlock()
	if err != nil {
		return nil, err
	}
	span := ledger.SpanFor(length)
	bounds := periodBounds(now.Add(-length), now, span, all.at(now).Term.Zone)
	err = r.Ledger.Read(func(v ledger.View) {
		usage := v.History(id, span, bounds[0])
		runs := v.Runs()
		guarantees := readGuarantees(v, all, bounds[0], now)
		for i, start := range bounds[:len(bounds)-1] {
			end := bounds[i+1]
			point := newPoint(start, usage[start.Unix()], all.measured(runs, start, end))
			point.Bandwidth.Promised, point.Throughput.Promised = guarantees.mean(start, end)
			points = append(points, point)
		}
	})
	return points, err
}

// newPoint returns the rates of a period's usage, over the part of the period that was measured.
func newPoint(start time.Time, usage record.Usage, measured time.Duration) admin.Point {
	perSecond := func(count int64) float64 { return float64(count) / max(measured.Seconds(), 1) }
	return admin.Point{
		At:         start,
		Measured:   measured > 0,
		Bandwidth:  admin.Rates{Demanded: perSecond(usage.Wanted), Delivered: perSecond(usage.Sent)},
		Throughput: admin.Rates{Demanded: perSecond(usage.Offered), Delivered: perSecond(usage.Served)},
	}
}

// periodBounds returns the start of each of a span's periods that overlap a time, followed by until.
func periodBounds(from, until time.Time, span ledger.Span, zone calendar.Zone) (bounds []time.Time) {
	step := time.Duration(span) * time.Second
	for n := 0; ; n++ {
		start := from.Truncate(step).Add(time.Duration(n) * step)
		if span == ledger.Day {
			start = calendar.DateOf(from, zone).Add(0, n).Start(zone)
		}
		if !start.Before(until) {
			return append(bounds, until)
		}
		bounds = append(bounds, start)
	}
}

// guarantee is what a service was guaranteed from one time until the next guarantee.
type guarantee struct {
	since                 time.Time
	bandwidth, throughput float64
}

// guarantees are in order of time.
type guarantees []guarantee

func readGuarantees(v ledger.View, of versions, from, until time.Time) (all guarantees) {
	for _, terms := range of {
		for _, change := range v.LevelChanges(terms.ID, from, until) {
			g := guarantee{since: change.At, throughput: terms.Requests.Level(change.Level).Guarantee.PerSecond()}
			if i := terms.Index(change.Level); i != calendar.NoLevel {
				g.bandwidth = float64(terms.Levels[i].Guarantee)
			}
			all = append(all, g)
		}
	}
	return all
}

// mean returns the mean guarantees over the part of a period for which they are known.
func (all guarantees) mean(from, until time.Time) (bandwidth, throughput float64) {
	var total float64
	for i, g := range all {
		end := until
		if i+1 < len(all) {
			end = all[i+1].since
		}
		seconds := record.Run{Start: g.since, End: end}.Within(from, until).Seconds()
		total += seconds
		bandwidth += seconds * g.bandwidth
		throughput += seconds * g.throughput
	}
	return bandwidth / max(total, 1), throughput / max(total, 1)
}
