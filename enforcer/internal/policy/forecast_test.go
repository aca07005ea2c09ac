package policy

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// relativeError returns the forecaster's mean error after a warm-up, as a fraction of the error of always predicting
// the previous cycle's rate.
func relativeError(season int, rate func(cycle int) float64) float64 {
	f := NewForecaster(time.Duration(season)*time.Second, time.Second)
	var forecastError, naiveError float64
	for cycle := range 400 {
		at := time.Unix(int64(cycle), 5e8)
		if cycle >= 300 {
			predicted, _ := f.Predict(at, 0)
			forecastError += math.Abs(predicted - rate(cycle))
			naiveError += math.Abs(rate(cycle-1) - rate(cycle))
		}
		f.Observe(rate(cycle), at)
	}
	return forecastError / naiveError
}

func TestTheForecasterLearnsSeasonsAndTrends(t *testing.T) {
	steps := func(cycle int) float64 { return 200 * math.Abs(float64(cycle%10-5)) }
	if got := relativeError(10, steps); got > 0.1 {
		t.Errorf("on a season, the error is %.2f of the naive error", got)
	}
	if got := relativeError(1, func(cycle int) float64 { return 3 * float64(cycle) }); got > 0.8 {
		t.Errorf("on a trend, the error is %.2f of the naive error", got)
	}
}

func TestThePredictedProbabilityOfASurgeMatchesItsFrequency(t *testing.T) {
	f := NewForecaster(time.Hour, time.Second)
	random := rand.New(rand.NewPCG(1, 2))
	var expected, surges float64
	for cycle := range 5000 {
		at := time.Unix(int64(cycle), 0)
		rate := 470 + 150*math.Sin(float64(cycle)/100) + 20*random.NormFloat64()
		_, probability := f.Predict(at, 500)
		f.Observe(rate, at)
		if probability > 0.2 && probability < 0.5 {
			expected += probability
			if rate > 500 {
				surges++
			}
		}
	}
	if expected < 30 || math.Abs(surges/expected-1) > 0.25 {
		t.Errorf("of the unlikely surges, %v came where %.0f were expected", surges, expected)
	}
}
