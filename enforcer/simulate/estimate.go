package simulate

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Estimate is a mean over the runs. The true value is within Margin of it, with 95% confidence.
type Estimate struct {
	Mean   float64 `json:"mean"`
	Margin float64 `json:"margin"`
}

// estimate returns the mean of a value over the runs, with Student's interval. It skips runs whose value is NaN.
func estimate[Run any](runs []Run, value func(Run) float64) (e Estimate) {
	// This is Welford's algorithm.
	var n, squaredDeviations float64
	for _, run := range runs {
		v := value(run)
		if math.IsNaN(v) {
			continue
		}
		n++
		deviation := v - e.Mean
		e.Mean += deviation / n
		squaredDeviations += deviation * (v - e.Mean)
	}
	if n > 1 {
		x := mathext.InvRegIncBeta((n-1)/2, 0.5, 0.05)
		t := math.Sqrt((n - 1) * (1 - x) / x)
		e.Margin = t * math.Sqrt(squaredDeviations/(n-1)/n)
	}
	return e
}
