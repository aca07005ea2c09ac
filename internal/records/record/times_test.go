package record_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/internal/records/record"
	_ "example.com/esla/internal/testkit" // It fixes the seed.
)

// secondsOf lists a set's seconds. It fails the test if the set's intervals are out of order, or touch.
func secondsOf(t *rapid.T, set record.Times) (seconds []int64) {
	for i, interval := range set {
		if interval.Seconds() == 0 || i > 0 && interval.Start <= set[i-1].End {
			t.Fatalf("the set is %v", set)
		}
		for at := interval.Start; at < interval.End; at++ {
			seconds = append(seconds, at)
		}
	}
	return seconds
}

func TestTimesAgreeWithSetsOfSeconds(t *testing.T) {
	const end = 30
	intervals := rapid.Custom(func(t *rapid.T) record.Interval {
		start := rapid.Int64Range(0, end-6).Draw(t, "start")
		return record.Interval{Start: start, End: start + rapid.Int64Range(-1, 6).Draw(t, "length")}
	})
	setOf := func(list []record.Interval) (set record.Times) {
		for _, interval := range list {
			set = set.With(interval)
		}
		return set
	}
	has := func(list []record.Interval, at int64) bool {
		return slices.ContainsFunc(list, func(i record.Interval) bool { return i.Start <= at && at < i.End })
	}
	rapid.Check(t, func(t *rapid.T) {
		a := rapid.SliceOfN(intervals, 0, 6).Draw(t, "a")
		b := rapid.SliceOfN(intervals, 1, 6).Draw(t, "b")
		check := func(name string, got record.Times, holds func(at int64) bool) {
			var want []int64
			for at := range int64(end) {
				if holds(at) {
					want = append(want, at)
				}
			}
			if !slices.Equal(secondsOf(t, got), want) || got.Seconds() != int64(len(want)) {
				t.Fatalf("%s is %v, want the seconds %v", name, got, want)
			}
		}
		check("Union", setOf(a).Union(setOf(b)), func(at int64) bool { return has(a, at) || has(b, at) })
		check("Without", setOf(a).Without(setOf(b)), func(at int64) bool { return has(a, at) && !has(b, at) })
		check("Within", setOf(a).Within(b[0]), func(at int64) bool { return has(a, at) && has(b[:1], at) })
	})
}
