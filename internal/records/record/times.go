package record

import (
	"slices"
	"sort"
)

// Times is a set of times. Its intervals are in order, and neither touch nor overlap.
type Times []Interval

// With returns the set with an interval added. Like append, it may change the receiver's elements.
func (set Times) With(added Interval) Times {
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

// Union returns a new set of the times that are in either set.
func (set Times) Union(other Times) (both Times) {
	for len(set) > 0 || len(other) > 0 {
		if len(set) == 0 || len(other) > 0 && other[0].Start < set[0].Start {
			set, other = other, set
		}
		both = both.With(set[0])
		set = set[1:]
	}
	return both
}

// Overlapping returns those of the set's intervals that share a second with during. It does not copy them.
func (set Times) Overlapping(during Interval) Times {
	first := sort.Search(len(set), func(i int) bool { return set[i].End > during.Start })
	after := sort.Search(len(set), func(i int) bool { return set[i].Start >= during.End })
	if first >= after {
		return nil
	}
	return set[first:after]
}

// Within returns a new set of the times that are also in during.
func (set Times) Within(during Interval) (part Times) {
	for _, interval := range set.Overlapping(during) {
		part = part.With(interval.Intersect(during))
	}
	return part
}

// Seconds returns the size of the set.
func (set Times) Seconds() (sum int64) {
	for _, interval := range set {
		sum += interval.Seconds()
	}
	return sum
}

// Without returns a new set of the times that are not in another set.
func (set Times) Without(other Times) (rest Times) {
	for _, interval := range set {
		for _, removed := range other.Overlapping(interval) {
			rest = rest.With(Interval{Start: interval.Start, End: removed.Start})
			interval.Start = removed.End
		}
		rest = rest.With(interval)
	}
	return rest
}

// Hull returns the interval from the start of a set, which must not be empty, to its end.
func (set Times) Hull() Interval { return Interval{Start: set[0].Start, End: set[len(set)-1].End} }

// TimesOf returns the times that some counts cover.
func TimesOf(counts []Count) (times Times) {
	for _, count := range counts {
		times = times.With(count.Interval)
	}
	return times
}
