package ledger

import (
	"slices"
	"sort"

	"example.com/esla/internal/records/record"
)

// intervals is a set of times. Its intervals are in order, and neither touch nor overlap.
type intervals []record.Interval

// with returns the set with an interval added. Like append, it may change the receiver's elements.
func (set intervals) with(added record.Interval) intervals {
	if added.Seconds() == 0 {
		return set
	}
	if len(set) == 0 || added.Start > set[len(set)-1].End {
		return append(set, added)
	}
	if last := &set[len(set)-1]; added.Start >= last.Start {
		last.End = max(last.End, added.End)
		return set
	}
	first := sort.Search(len(set), func(i int) bool { return set[i].End >= added.Start })
	after := sort.Search(len(set), func(i int) bool { return set[i].Start > added.End })
	if first < after {
		added.Start = min(added.Start, set[first].Start)
		added.End = max(added.End, set[after-1].End)
	}
	return slices.Replace(set, first, after, added)
}

// union returns a new set of the times that are in either set.
func (set intervals) union(other intervals) (both intervals) {
	for len(set) > 0 || len(other) > 0 {
		if len(set) == 0 || len(other) > 0 && other[0].Start < set[0].Start {
			set, other = other, set
		}
		both = both.with(set[0])
		set = set[1:]
	}
	return both
}

// overlapping returns those of the set's intervals that share a second with during. It does not copy them.
func (set intervals) overlapping(during record.Interval) intervals {
	first := sort.Search(len(set), func(i int) bool { return set[i].End > during.Start })
	after := sort.Search(len(set), func(i int) bool { return set[i].Start >= during.End })
	if first >= after {
		return nil
	}
	return set[first:after]
}

// within returns a new set of the times that are also in during.
func (set intervals) within(during record.Interval) (part intervals) {
	for _, interval := range set.overlapping(during) {
		part = part.with(interval.Intersect(during))
	}
	return part
}

func (set intervals) seconds() (sum int64) {
	for _, interval := range set {
		sum += interval.Seconds()
	}
	return sum
}

// days returns the start of each UTC day that the set has a second of, in order.
func (set intervals) days() (starts []int64) {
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
