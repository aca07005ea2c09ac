package simulate

import (
	"math"
	"time"

	"gonum.org/v1/gonum/mathext"
)

// Estimate is a mean over the runs. The true value is within Margin of it, with a confidence of 95%.
type Estimate struct {
	Mean   float64 `json:"mean"`
	Margin float64 `json:"margin"`
}

// estimate uses Student's t. It passes over a run for which there is no value, which is NaN.
func estimate[Run any](runs []Run, value func(Run) float64) (e Estimate) {
	var n, squares float64
	for _, run := range runs {
		if v := value(run); !math.IsNaN(v) {
			n++
			miss := v - e.Mean
			e.Mean += miss / n
			squares += miss * (v - e.Mean)
		}
	}
	if n > 1 {
		x := mathext.InvRegIncBeta((n-1)/2, 0.5, 0.05)
		e.Margin = math.Sqrt((n-1)*(1-x)/x) * math.Sqrt(squares/(n-1)/n)
	}
	return e
}

// histogram counts times from a microsecond on, in sixteen steps for each doubling.
type histogram [36 * stepsToDouble]int

const stepsToDouble = 16

func (h *histogram) note(d time.Duration) {
	fraction, exponent := math.Frexp(max(float64(d)/float64(time.Microsecond), 1))
	h[min((exponent-1)*stepsToDouble+int((2*fraction-1)*stepsToDouble), len(h)-1)]++
}

// percentile gives seconds, or NaN if there are no times.
func (h *histogram) percentile(share float64) float64 {
	total := 0
	for _, count := range h {
		total += count
	}
	left := share * float64(total)
	for i, count := range h {
		if count > 0 && left <= float64(count) {
			return math.Ldexp(1+(float64(i%stepsToDouble)+left/float64(count))/stepsToDouble, i/stepsToDouble) / 1e6
		}
		left -= float64(count)
	}
	return math.NaN()
}
