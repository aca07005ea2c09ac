package queueing

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Session is some requests that a user sends to a queue at random, over a time.
type Session struct {
	Queue
	// Variability is the service time's squared coefficient of variation.
	Variability    float64
	Requests, Rate float64
	// Passing says that the load lasts only about as long as the session, so that
	// even one past the slots' capacity builds only so long a line.
	Passing bool
}

// Overrun gives the chance that the mean of the session's waits is over a limit, and
// the mean of what it is over by.
//
// One wait is 0 or else exponential, by Erlang's C, and longer by (1 + variability)/2.
// A session's waits are alike for as long as the line takes to forget its length,
// which in heavy traffic is its variance a second over the square of its drain. That
// gives the variance of their mean, which is taken to have a gamma distribution.
func (s Session) Overrun(limit float64) (chance, excess float64) {
	const hopeless = 1e9
	capacity := float64(s.Slots) / s.ServiceTime
	length := s.Requests / s.Rate
	noise := capacity * (1 + s.Variability)
	drain := s.drainRate()
	if s.Passing {
		// This has both limits right: the steady line, and half the overload times the length.
		drain = min(drain/2+math.Sqrt(drain*drain/4+noise/length), capacity)
	}
	if drain <= 0 {
		return 1, hopeless
	}
	waits := Queue{s.Slots, capacity - drain, s.ServiceTime}.WaitChance()
	each := (1 + s.Variability) / 2 / drain
	mean := waits * each
	if limit <= 0 {
		return 1, mean - limit
	}
	if mean < 1e-9*limit {
		return 0, 0
	}
	memories := length * drain * drain / noise
	alike := 2 * (memories + math.Expm1(-memories)) / (memories * memories)
	variance := (2 - waits) * waits * each * each * (1/s.Requests + (1-1/s.Requests)*min(alike, 1))
	shape := mean * mean / variance
	scale := variance / mean
	chance = mathext.GammaIncRegComp(shape, limit/scale)
	return chance, max(mean*mathext.GammaIncRegComp(shape+1, limit/scale)-limit*chance, 0)
}
