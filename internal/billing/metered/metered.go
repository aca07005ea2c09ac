// Package metered does the arithmetic of the terms that depend on a month's measurements: downtime and its credit,
// overage beyond an allowance, and the rate that percentile billing charges for. Its functions are pure, and their
// results are exact fractions.
package metered

import (
	"math/big"
	"sort"

	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// Sum returns how much of some counts, which are in order and do not overlap, falls within an interval.
func Sum(counts []record.Count, during record.Interval) *big.Rat {
	var whole, amount big.Int
	sum := new(big.Rat)
	first := sort.Search(len(counts), func(i int) bool { return counts[i].End > during.Start })
	for _, count := range counts[first:] {
		if count.Start >= during.End {
			break
		}
		seconds := count.Intersect(during).Seconds()
		if seconds == count.Per {
			whole.Add(&whole, amount.SetInt64(count.Amount))
		} else {
			sum.Add(sum, times(big.NewRat(seconds, count.Per), integer(count.Amount)))
		}
	}
	return sum.Add(sum, new(big.Rat).SetInt(&whole))
}

// sumOver returns how much of some counts falls within a set of times.
func sumOver(counts []record.Count, set record.Times) *big.Rat {
	sum := new(big.Rat)
	for _, interval := range set {
		sum.Add(sum, Sum(counts, interval))
	}
	return sum
}

// total adds fractions in pairs. Adding thousands of them one by one is slow, because each addition would then work on
// the common denominator of all.
func total(fractions []*big.Rat) *big.Rat {
	switch len(fractions) {
	case 0:
		return new(big.Rat)
	case 1:
		return fractions[0]
	}
	half := len(fractions) / 2
	return new(big.Rat).Add(total(fractions[:half]), total(fractions[half:]))
}

func integer(n int64) *big.Rat { return new(big.Rat).SetInt64(n) }

func fraction(r quantity.Ratio) *big.Rat { return big.NewRat(int64(r), int64(quantity.One)) }

func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func over(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

// beyond returns by how much a exceeds b, or 0.
func beyond(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) <= 0 {
		return new(big.Rat)
	}
	return new(big.Rat).Sub(a, b)
}

func least(a, b *big.Rat) *big.Rat {
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

// ceiling rounds up a fraction that is not negative.
func ceiling(r *big.Rat) *big.Rat {
	if r.IsInt() {
		return r
	}
	whole := new(big.Int).Quo(r.Num(), r.Denom())
	return new(big.Rat).SetInt(whole.Add(whole, big.NewInt(1)))
}
