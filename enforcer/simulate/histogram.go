package simulate

import (
	"math"
	"time"
)

const bucketsPerDoubling = 16

// histogram counts times from a microsecond to about 19 hours, in buckets that grow with the time.
type histogram [36 * bucketsPerDoubling]int

func (h *histogram) add(d time.Duration) {
	fraction, exponent := math.Frexp(max(float64(d)/float64(time.Microsecond), 1))
	bucket := (exponent-1)*bucketsPerDoubling + int((2*fraction-1)*bucketsPerDoubling)
	h[min(bucket, len(h)-1)]++
}

func (h *histogram) merge(other *histogram) {
	for i, count := range other {
		h[i] += count
	}
}

// percentile returns the seconds within which a share of the times lie, or NaN if the histogram is empty.
func (h *histogram) percentile(share float64) float64 {
	total := 0
	for _, count := range h {
		total += count
	}
	rank := share * float64(total)
	for i, count := range h {
		if count > 0 && rank <= float64(count) {
			position := float64(i%bucketsPerDoubling) + rank/float64(count)
			return math.Ldexp(1+position/bucketsPerDoubling, i/bucketsPerDoubling) / 1e6
		}
		rank -= float64(count)
	}
	return math.NaN()
}
