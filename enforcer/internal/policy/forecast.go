package policy

import (
	"math"
	"time"
)

// Forecaster predicts a request rate one cycle ahead, by additive Holt-Winters smoothing. A prediction is the sum of a
// level, a damped trend, and a seasonal term for that time of the season.
type Forecaster struct {
	season time.Duration
	// seasonal holds the seasonal term for each of the equal parts of a season.
	seasonal     []float64
	level, trend float64
	// variance is a moving average of the squared prediction errors.
	variance float64
	started  bool
}

const trendDamping = 0.9

// NewForecaster returns a forecaster for a rate that repeats each season, and is observed once in each cycle.
func NewForecaster(season, cycle time.Duration) *Forecaster {
	const maxParts = 288 // five minutes each, if the season is a day
	parts := max(min(season/cycle, maxParts), 1)
	return &Forecaster{season: season, seasonal: make([]float64, parts)}
}

// partAt returns the index in f.seasonal for an instant.
func (f *Forecaster) partAt(at time.Time) int {
	phase := float64(at.Sub(at.Truncate(f.season))) / float64(f.season)
	return min(int(phase*float64(len(f.seasonal))), len(f.seasonal)-1)
}

// Observe adds the measured rate of the cycle whose middle is at.
func (f *Forecaster) Observe(rate float64, at time.Time) {
	const (
		levelGain    = 0.5
		trendGain    = 0.05
		seasonalGain = 0.4
		varianceGain = 0.1
	)
	if !f.started {
		f.level = rate
		f.started = true
	}
	part := f.partAt(at)
	residual := rate - (f.level + trendDamping*f.trend + f.seasonal[part])
	f.level += trendDamping*f.trend + levelGain*residual
	f.trend = trendDamping*f.trend + trendGain*residual
	f.seasonal[part] += seasonalGain * residual
	f.variance += (residual*residual - f.variance) * varianceGain
}

// Predict returns the expected rate of the cycle whose middle is at, and the probability that the real rate exceeds
// threshold. Prediction errors are assumed to be normally distributed.
func (f *Forecaster) Predict(at time.Time, threshold float64) (rate, probability float64) {
	rate = max(f.level+trendDamping*f.trend+f.seasonal[f.partAt(at)], 0)
	return rate, math.Erfc((threshold-rate)/math.Sqrt(2*f.variance+1e-12)) / 2
}
