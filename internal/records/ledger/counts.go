package ledger

import (
	"math"
	"math/big"
	"sort"

	"example.com/esla/internal/records/record"
)

// The functions here work on lists of counts that are in order and do not overlap.

// steady returns counts of one amount a second, throughout a set of times.
func steady(times record.Times, amount int64) []record.Count {
	counts := make([]record.Count, len(times))
	for i, interval := range times {
		counts[i] = record.Count{Interval: interval, Amount: amount, Per: 1}
	}
	return counts
}

// clip returns the part of the counts that lies within during. It shortens the first and the last in place.
func clip(counts []record.Count, during record.Interval) []record.Count {
	first := sort.Search(len(counts), func(i int) bool { return counts[i].End > during.Start })
	after := sort.Search(len(counts), func(i int) bool { return counts[i].Start >= during.End })
	if first >= after || during.Seconds() == 0 {
		return nil
	}
	counts[first].Start = max(counts[first].Start, during.Start)
	counts[after-1].End = min(counts[after-1].End, during.End)
	return counts[first:after]
}

// without returns the parts of the counts that lie outside a set of times.
func without(counts []record.Count, times record.Times) (rest []record.Count) {
	if len(times) == 0 {
		return counts
	}
	for _, count := range counts {
		for len(times) > 0 && times[0].End <= count.Start {
			times = times[1:]
		}
		for _, hole := range times {
			if hole.Start >= count.End {
				break
			}
			if before := count; hole.Start > count.Start {
				before.End = hole.Start
				rest = append(rest, before)
			}
			count.Start = hole.End
		}
		if count.Seconds() > 0 {
			rest = append(rest, count)
		}
	}
	return rest
}

// overlay returns the preferred counts, and the others wherever the preferred ones say nothing.
func overlay(preferred, others []record.Count) []record.Count {
	if len(others) == 0 {
		return preferred
	}
	others = without(others, record.TimesOf(preferred))
	if len(preferred) == 0 {
		return others
	}
	merged := make([]record.Count, 0, len(preferred)+len(others))
	for _, count := range preferred {
		for len(others) > 0 && others[0].Start < count.Start {
			merged = append(merged, others[0])
			others = others[1:]
		}
		merged = append(merged, count)
	}
	return append(merged, others...)
}

// exactSum adds up counts without rounding.
type exactSum struct {
	whole int64
	// rest holds the fractions, and whatever would make whole overflow.
	rest big.Rat
}

func (s *exactSum) addWhole(amount int64) {
	if amount > math.MaxInt64-s.whole {
		s.rest.Add(&s.rest, big.NewRat(amount, 1))
		return
	}
	s.whole += amount
}

func (s *exactSum) add(counts []record.Count) {
	for _, count := range counts {
		if count.Per == 1 {
			s.addWhole(count.Amount * count.Seconds())
			continue
		}
		whole, remainder := share(count.Amount, min(count.Seconds(), count.Per), count.Per)
		s.addWhole(whole)
		if remainder != 0 {
			s.rest.Add(&s.rest, big.NewRat(remainder, count.Per))
		}
	}
}

// rounded returns the sum, rounded half up, and whether that is exact.
func (s *exactSum) rounded() (sum int64, exact bool) {
	if s.rest.Sign() == 0 {
		return s.whole, true
	}
	total := new(big.Rat).Add(&s.rest, big.NewRat(s.whole, 1))
	exact = total.IsInt()
	total.Add(total, big.NewRat(1, 2))
	nearest := new(big.Int).Quo(total.Num(), total.Denom())
	if !nearest.IsInt64() {
		return math.MaxInt64, false
	}
	return nearest.Int64(), exact
}
