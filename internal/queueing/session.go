package queueing

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Session is a user session: some requests that one user sends to a queue, at random, over a period.
type Session struct {
	Queue
	// Variability is the service time's squared coefficient of variation.
	Variability float64
	// Requests is the number of the session's requests, and Rate is how fast they come.
	Requests, Rate float64
	// Transient says that the load lasts only about as long as the session. Even a load above the slots'
	// capacity then builds only a finite queue.
	Transient bool
}

// Overrun returns the chance that the mean of the session's waits exceeds a limit, and the expected excess.
//
// A single wait is 0 or else exponential, by Erlang's C, and is stretched by (1 + variability)/2. A session's waits are
// correlated for the queue's relaxation time, which in heavy traffic is its variance per second divided by the square
// of its drain rate. That yields the variance of their mean, which is taken to have a gamma distribution.
func (s Session) Overrun(limit float64) (chance, excess float64) {
	const unboundedExcess = 1e9
	capacity := float64(s.Slots) / s.ServiceTime
	length := s.Requests / s.Rate
	varianceRate := capacity * (1 + s.Variability)
	drain := s.drainRate()
	if s.Transient {
		// This has both limits right: the steady queue, and half the overload times the length.
		drain = min(drain/2+math.Sqrt(drain*drain/4+varianceRate/length), capacity)
	}
	if drain <= 0 {
		return 1, unboundedExcess
	}
	waitChance := Queue{Slots: s.Slots, ArrivalRate: capacity - drain, ServiceTime: s.ServiceTime}.WaitChance()
	waitIfQueued := (1 + s.Variability) / 2 / drain
	mean := waitChance * waitIfQueued
	if limit <= 0 {
		return 1, mean - limit
	}
	if mean < 1e-9*limit {
		return 0, 0
	}
	relaxations := length * drain * drain / varianceRate
	correlation := 2 * (relaxations + math.Expm1(-relaxations)) / (relaxations * relaxations)
	singleVariance := (2 - waitChance) * waitChance * waitIfQueued * waitIfQueued
	variance := singleVariance * (1/s.Requests + (1-1/s.Requests)*min(correlation, 1))
	shape := mean * mean / variance
	scale := variance / mean
	chance = mathext.GammaIncRegComp(shape, limit/scale)
	return chance, max(mean*mathext.GammaIncRegComp(shape+1, limit/scale)-limit*chance, 0)
}
