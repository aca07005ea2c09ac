package policy

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// missOver gives the mean error of some later cycles, as a part of that of expecting no change.
func missOver(season int, rate func(cycle int) float64) float64 {
	f := NewForecaster(time.Duration(season)*time.Second, time.Second)
	var miss, naive float64
	for cycle := range 400 {
		at := time.Unix(int64(cycle), 5e8)
		if predicted, _ := f.Predict(at, 0); cycle >= 300 {
			miss, naive = miss+math.Abs(predicted-rate(cycle)), naive+math.Abs(rate(cycle-1)-rate(cycle))
		}
		f.Observe(rate(cycle), at)
	}
	return miss / naive
}

func TestTheForecasterLearnsSeasonsAndTrends(t *testing.T) {
	steps := func(cycle int) float64 { return 200 * math.Abs(float64(cycle%10-5)) }
	if miss := missOver(10, steps); miss > 0.1 {
		t.Errorf("on a season, its error is %.2f of the naive one", miss)
	}
	if miss := missOver(1, func(cycle int) float64 { return 3 * float64(cycle) }); miss > 0.8 {
		t.Errorf("on a trend, its error is %.2f of the naive one", miss)
	}
}

func TestTheChanceOfASurgeIsHowOftenOneComes(t *testing.T) {
	f := NewForecaster(time.Hour, time.Second)
	random := rand.New(rand.NewPCG(1, 2))
	var expected, surges float64
	for cycle := range 5000 {
		at := time.Unix(int64(cycle), 0)
		rate := 470 + 150*math.Sin(float64(cycle)/100) + 20*random.NormFloat64()
		_, chance := f.Predict(at, 500)
		f.Observe(rate, at)
		if chance > 0.2 && chance < 0.5 {
			expected += chance
			surges += map[bool]float64{true: 1}[rate > 500]
		}
	}
	if expected < 30 || math.Abs(surges/expected-1) > 0.25 {
		t.Errorf("of the unlikely surges, %v came where %.0f were expected", surges, expected)
	}
}
