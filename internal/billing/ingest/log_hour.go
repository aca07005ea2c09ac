package ingest

import (
	"fmt"

	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/base/spelling"
)

// chooseHour decides whether a log that starts in the hour that the clocks repeat starts in the second of the two. Its
// own later lines may show that, or else a known log that it continues or that continues it.
func (r *logReader) chooseHour(scan *logScan) (isSecond, isCertain bool) {
	hour := scan.summary.RepeatedHour
	switch {
	case hour.Lines == 0:
		return false, true
	case hour.Shift == 0:
		return false, !hour.IsLeft
	case hour.IsLeft:
		return true, hour.Silence <= accesslog.LongestPause
	}
	fitsFirst := r.history.adjoins(scan.times.earliest, scan.times.latest)
	fitsSecond := r.history.adjoins(scan.times.earliest+hour.Shift, scan.times.latest+hour.Shift)
	return fitsSecond && !fitsFirst, fitsFirst != fitsSecond
}

// adjoins reports whether a known log ends just before one Unix time, or starts just after another.
func (h *history) adjoins(earliest, latest int64) bool {
	isPause := func(seconds int64) bool { return -shortestJump < seconds && seconds <= accesslog.LongestPause }
	for _, known := range h.logs {
		if isPause(earliest-known.stored.Latest) || isPause(known.stored.Earliest-latest) {
			return true
		}
	}
	return false
}

// describeGuessedHour returns the note on lines that may belong to either of the two hours.
func describeGuessedHour(lines int64, isSecond bool) string {
	taken := "first"
	if isSecond {
		taken = "second"
	}
	return fmt.Sprintf("%s in the hour that came twice as the clocks went back, taken as the %s of the two, "+
		"which may be wrong: have the server log its time zone", spelling.Count(int(lines), "line"), taken)
}
