package metered

import (
	"math/big"
	"slices"

	"example.com/esla/internal/records/record"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

const sampleLength = int64(clause.SampleLength)

// BilledRate returns the rate that percentile billing charges for in an interval, in bytes per second. The counts of
// bytes out and in must lie within the interval.
func BilledRate(percentile quantity.Ratio, out, in []record.Count, during record.Interval) *big.Rat {
	first := slotStart(during.Start, 0, sampleLength)
	samples := bytesBySample(out, first, during.End)
	for i, bytes := range bytesBySample(in, first, during.End) {
		samples[i] = max(samples[i], bytes)
	}
	dropped := int64(len(samples)) * int64(quantity.One-percentile) / int64(quantity.One)

	// Floats are enough to find the sample. Its rate is then worked out exactly.
	index := slices.Index(samples, nthHighest(samples, int(dropped)+1))
	start := first + int64(index)*sampleLength
	sample := record.Interval{Start: start, End: start + sampleLength}
	higher := slices.MaxFunc([]*big.Rat{Sum(out, sample), Sum(in, sample)}, (*big.Rat).Cmp)
	return over(higher, integer(sampleLength))
}

// Excess returns how many units of a committed rate's Per are charged for, at a billed rate.
func Excess(c *clause.CommittedRate, billed *big.Rat) *big.Rat {
	return unitsBeyond(billed, int64(c.Bandwidth), int64(c.Per), c.RoundUp)
}

// bytesBySample returns the bytes in each sample, from the sample that starts at first to the one that reaches end.
func bytesBySample(counts []record.Count, first, end int64) []float64 {
	samples := make([]float64, (end-first+sampleLength-1)/sampleLength)
	for _, count := range counts {
		for at := count.Start; at < count.End; {
			index := (at - first) / sampleLength
			next := min(first+(index+1)*sampleLength, count.End)
			samples[index] += float64(count.Amount) * float64(next-at) / float64(count.Per)
			at = next
		}
	}
	return samples
}

// nthHighest returns the nth highest of at least n values that are not negative. It sorts only the values that can
// still be among the highest n, which are few when n is a small share.
func nthHighest(values []float64, n int) float64 {
	highest := make([]float64, n, 2*n)
	var threshold float64
	prune := func() {
		slices.Sort(highest)
		highest = slices.Delete(highest, 0, len(highest)-n)
		threshold = highest[0]
	}
	for _, value := range values {
		if value > threshold {
			highest = append(highest, value)
		}
		if len(highest) == 2*n {
			prune()
		}
	}
	prune()
	return threshold
}
