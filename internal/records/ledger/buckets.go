package ledger

import (
	"cmp"
	"math/bits"
	"slices"

	"example.com/esla/internal/records/record"
)

// bucket is the sum of a measure over one period of the clock, such as a minute.
type bucket struct{ start, amount int64 }

// buckets lists periods of one width, in order. A period whose sum is 0 may be left out.
type buckets []bucket

// search returns the index of the first bucket that starts at or after a time.
func (all buckets) search(start int64) (index int, found bool) {
	if n := len(all); n == 0 || all[n-1].start < start {
		return n, false
	}
	return slices.BinarySearchFunc(all, start, func(b bucket, start int64) int { return cmp.Compare(b.start, start) })
}

// plus returns the list with an amount added to one bucket. Like append, it may change the receiver's elements.
func (all buckets) plus(start, amount int64) buckets {
	if amount == 0 {
		return all
	}
	i, found := all.search(start)
	if !found {
		return slices.Insert(all, i, bucket{start: start, amount: amount})
	}
	all[i].amount += amount
	return all
}

// plusSpread is plus for an amount that is spread over an interval. The buckets' shares add up to the amount.
func (all buckets) plusSpread(width int64, during record.Interval, amount int64) buckets {
	var given int64
	for start := floor(during.Start, width); given < amount; start += width {
		elapsed := min(start+width, during.End) - during.Start
		due, _ := share(amount, elapsed, during.Seconds())
		all = all.plus(start, due-given)
		given = due
	}
	return all
}

// share returns amount × part / whole, rounded down, and the remainder. part must be at most whole.
func share(amount, part, whole int64) (quotient, remainder int64) {
	if part == whole {
		return amount, 0
	}
	high, low := bits.Mul64(uint64(amount), uint64(part))
	q, r := bits.Div64(high, low, uint64(whole))
	return int64(q), int64(r)
}

// tally is a measure as the enforcer or a log gives it: sums by the clock, and the times that were measured.
type tally struct {
	width    int64
	sums     buckets
	measured record.Times
}

// tallyOf is the inverse of tally.counts.
func tallyOf(width int64, counts []record.Count) tally {
	t := tally{width: width}
	for _, count := range counts {
		t.measured = t.measured.With(count.Interval)
		start := floor(count.Start, width)
		// The parts of a bucket that was measured with gaps each have the whole bucket's Amount.
		if _, found := t.sums.search(start); !found {
			t.sums = t.sums.plus(start, count.Amount)
		}
	}
	return t
}

// addTo returns the counts of one day, with the tally's part of that day added to them.
func (t tally) addTo(counts []record.Count, day int64) []record.Count {
	sum := tallyOf(t.width, counts)
	sum.measured = sum.measured.Union(t.measured.Within(wholeDay(day)))
	first, _ := t.sums.search(day)
	after, _ := t.sums.search(day + secondsPerDay)
	for _, b := range t.sums[first:after] {
		sum.sums = sum.sums.plus(b.start, b.amount)
	}
	return sum.counts()
}

// counts spreads each bucket's sum over the seconds of it that were measured. Measured time between the buckets gets
// counts of 0.
func (t tally) counts() []record.Count {
	counts := make([]record.Count, 0, len(t.sums))
	for _, b := range t.sums {
		period := record.Interval{Start: b.start, End: b.start + t.width}
		parts := t.measured.Overlapping(period)
		var seconds int64
		for _, part := range parts {
			seconds += part.Intersect(period).Seconds()
		}
		for _, part := range parts {
			counts = append(counts, record.Count{Interval: part.Intersect(period), Amount: b.amount, Per: seconds})
		}
	}
	counts = overlay(counts, steady(t.measured, 0))
	for i := range counts {
		if counts[i].Amount == 0 {
			counts[i].Per = counts[i].Seconds()
		}
	}
	return counts
}
