package policy

import (
	"math"
	"time"
)

// Forecaster predicts a rate one cycle ahead by Holt and Winters' method: a level, a
// damped trend, and what is usually added at that time of the season.
type Forecaster struct {
	period       time.Duration
	season       []float64
	level, trend float64
	// variance is that of its recent errors.
	variance float64
	begun    bool
}

const damping = 0.9

// NewForecaster makes one for a season, that is told of each cycle.
func NewForecaster(season, cycle time.Duration) *Forecaster {
	const mostParts = 288 // five minutes each, of a day
	return &Forecaster{period: season, season: make([]float64, max(min(season/cycle, mostParts), 1))}
}

func (f *Forecaster) part(at time.Time) *float64 {
	into := float64(at.Sub(at.Truncate(f.period))) / float64(f.period)
	return &f.season[min(int(into*float64(len(f.season))), len(f.season)-1)]
}

// Observe takes the rate of the cycle around an instant.
func (f *Forecaster) Observe(rate float64, at time.Time) {
	const forLevel, forTrend, forSeason, forVariance = 0.5, 0.05, 0.4, 0.1
	if !f.begun {
		f.level = rate
		f.begun = true
	}
	part := f.part(at)
	miss := rate - (f.level + damping*f.trend + *part)
	f.level += damping*f.trend + forLevel*miss
	f.trend = damping*f.trend + forTrend*miss
	*part += forSeason * miss
	f.variance += (miss*miss - f.variance) * forVariance
}

// Predict gives the rate of the cycle around an instant, and the chance that it is above another.
func (f *Forecaster) Predict(at time.Time, other float64) (rate, chance float64) {
	rate = max(f.level+damping*f.trend+*f.part(at), 0)
	return rate, math.Erfc((other-rate)/math.Sqrt(2*f.variance+1e-12)) / 2
}
