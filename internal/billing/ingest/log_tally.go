package ingest

import (
	"math"

	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/records/ledger"
)

// logTally counts one log's requests by service and minute, apart from those that were counted before.
type logTally struct {
	router *router
	// ahead lists the overlaps that start at a later line, and current those that hold the next.
	ahead, current []overlap
	line           int64

	minutes         map[*route]*ledger.Minutes
	added, repeated int64
	// repeatedFor counts the repeated lines by the route that they have now, which may be nil.
	repeatedFor map[*route]int64
	unplaced    unplacedLines
	// placed bounds the times of the lines that were added or repeated.
	placed timeRange
}

// timeRange is the earliest and the latest of some Unix times.
type timeRange struct{ earliest, latest int64 }

func noTimes() timeRange { return timeRange{earliest: math.MaxInt64, latest: math.MinInt64} }

func (r *timeRange) add(at int64) {
	r.earliest = min(r.earliest, at)
	r.latest = max(r.latest, at)
}

func newLogTally(router *router, overlaps []overlap) *logTally {
	return &logTally{
		router:      router,
		ahead:       overlaps,
		minutes:     map[*route]*ledger.Minutes{},
		repeatedFor: map[*route]int64{},
		placed:      noTimes(),
	}
}

// add takes the log's next request.
func (t *logTally) add(e *accesslog.Entry) {
	countedBytes, isCounted := t.countedBefore(e)
	t.line++
	placement := t.router.place(e)
	at := e.Time.Unix()
	switch {
	case isCounted:
		t.repeated++
		t.repeatedFor[placement.route]++
		if e.BytesOut > countedBytes && placement.route != nil {
			t.minutesOf(placement.route).Add(at, ledger.Minute{BytesOut: e.BytesOut - countedBytes})
		}
	case placement.route == nil:
		t.unplaced.add(placement.problem)
		return
	default:
		t.added++
		request := ledger.Minute{Requests: 1, BytesOut: e.BytesOut, BytesIn: e.BytesIn}
		if e.Failed {
			request.Errors = 1
		}
		t.minutesOf(placement.route).Add(at, request)
	}
	t.placed.add(at)
}

// markAllRepeated takes back the requests that have been added, which turn out to have been counted before.
func (t *logTally) markAllRepeated() {
	t.repeated += t.added
	t.added = 0
	for route, minutes := range t.minutes {
		for _, minute := range minutes.All() {
			t.repeatedFor[route] += minute.Requests
		}
	}
	clear(t.minutes)
}

// countedBefore reports whether any known log has counted the next request, and with how many bytes out.
func (t *logTally) countedBefore(e *accesslog.Entry) (bytesOut int64, isCounted bool) {
	for len(t.ahead) > 0 && t.ahead[0].from <= t.line {
		t.current = append(t.current, t.ahead[0])
		t.ahead = t.ahead[1:]
	}
	for len(t.current) > 0 && t.current[0].until <= t.line {
		t.current = t.current[1:]
	}
	for _, o := range t.current {
		if t.line >= o.until {
			continue
		}
		if bytes, counted := o.known.counted(t.line-o.shift, e); counted {
			bytesOut = max(bytesOut, bytes)
			isCounted = true
		}
	}
	return bytesOut, isCounted
}

func (t *logTally) minutesOf(r *route) *ledger.Minutes {
	minutes := t.minutes[r]
	if minutes == nil {
		minutes = &ledger.Minutes{}
		t.minutes[r] = minutes
	}
	return minutes
}
