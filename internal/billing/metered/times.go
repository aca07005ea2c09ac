package metered

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// Times is a set of seconds. Its intervals are in order, and neither touch nor overlap.
type Times []record.Interval

// Union returns the seconds that are in any of some lists of intervals.
func Union(lists ...[]record.Interval) Times {
	all := slices.Concat(lists...)
	slices.SortFunc(all, func(a, b record.Interval) int { return cmp.Compare(a.Start, b.Start) })
	var union Times
	for _, interval := range all {
		union = union.extend(interval)
	}
	return union
}

// extend adds an interval that starts no earlier than any in the set.
func (t Times) extend(interval record.Interval) Times {
	if interval.Seconds() == 0 {
		return t
	}
	if len(t) == 0 || t[len(t)-1].End < interval.Start {
		return append(t, interval)
	}
	t[len(t)-1].End = max(t[len(t)-1].End, interval.End)
	return t
}

// Covered returns the times that some counts are about.
func Covered(counts []record.Count) Times {
	var covered Times
	for _, count := range counts {
		covered = covered.extend(count.Interval)
	}
	return covered
}

// Open returns the times within an interval at which any of some windows is open.
func Open(windows []calendar.Window, during record.Interval) Times {
	var open Times
	schedule := calendar.Schedule{{Trigger: calendar.ByWindow, Windows: windows}}
	for from, until := range schedule.Stretches(time.Unix(during.Start, 0), time.Unix(during.End, 0)) {
		if schedule.Scheduled(calendar.At(from)) != calendar.NoLevel {
			open = open.extend(record.Interval{Start: from.Unix(), End: until.Unix()})
		}
	}
	return open
}

// Seconds returns the size of the set.
func (t Times) Seconds() (sum int64) {
	for _, interval := range t {
		sum += interval.Seconds()
	}
	return sum
}

// Hull returns the interval from the start of a set, which must not be empty, to its end.
func (t Times) Hull() record.Interval {
	return record.Interval{Start: t[0].Start, End: t[len(t)-1].End}
}

// Within returns the part of the set that lies in an interval.
func (t Times) Within(during record.Interval) Times {
	var part Times
	first := sort.Search(len(t), func(i int) bool { return t[i].End > during.Start })
	for _, interval := range t[first:] {
		if interval.Start >= during.End {
			break
		}
		part = part.extend(interval.Intersect(during))
	}
	return part
}

// Without returns the seconds of the set that are not in another.
func (t Times) Without(other Times) Times {
	var rest Times
	for _, interval := range t {
		for _, removed := range other.Within(interval) {
			rest = rest.extend(record.Interval{Start: interval.Start, End: removed.Start})
			interval.Start = removed.End
		}
		rest = rest.extend(interval)
	}
	return rest
}

// slots returns, in order, the slots that hold any second of the set. Slots have one length, and one of them starts at
// origin.
func (t Times) slots(origin, length int64) []record.Interval {
	var slots []record.Interval
	for _, interval := range t {
		for start := slotStart(interval.Start, origin, length); start < interval.End; start += length {
			if len(slots) == 0 || slots[len(slots)-1].Start < start {
				slots = append(slots, record.Interval{Start: start, End: start + length})
			}
		}
	}
	return slots
}

func slotStart(at, origin, length int64) int64 {
	return at - ((at-origin)%length+length)%length
}
