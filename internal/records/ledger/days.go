package ledger

import (
	"slices"

	"example.com/esla/internal/records/record"
)

// daysOf returns the start of each UTC day that a set has a second of, in order.
func daysOf(set record.Times) (starts []int64) {
	for _, interval := range set {
		for day := floor(interval.Start, secondsPerDay); day < interval.End; day += secondsPerDay {
			starts = append(starts, day)
		}
	}
	return slices.Compact(starts)
}

const (
	secondsPerMinute = 60
	secondsPerDay    = int64(Day)
)

// wholeDay returns the UTC day that starts at a time.
func wholeDay(start int64) record.Interval {
	return record.Interval{Start: start, End: start + secondsPerDay}
}

// floor rounds a time down to a multiple of step.
func floor(at, step int64) int64 {
	remainder := at % step
	if remainder < 0 {
		remainder += step
	}
	return at - remainder
}
