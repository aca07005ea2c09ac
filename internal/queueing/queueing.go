// Package queueing has the formulas that predict how fast a backend pool answers: its service time (Pool), its
// response times under a load (Prediction), the M/M/n queue beneath them (Queue), and the waits of a user session
// (Session). Times are in seconds, and rates in requests a second.
package queueing

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Queue is an M/M/n queue: requests arrive at random, and wait in one line for n slots.
type Queue struct {
	Slots int
	// ArrivalRate is in requests a second, and ServiceTime is the mean time for which a request holds a slot.
	ArrivalRate, ServiceTime float64
}

// Stable reports whether the slots can keep up with the arrivals.
func (q Queue) Stable() bool { return q.drainRate() > 0 }

// drainRate returns the rate at which the line shortens while every slot is busy.
func (q Queue) drainRate() float64 { return float64(q.Slots)/q.ServiceTime - q.ArrivalRate }

// utilisation returns the offered load for each slot.
func (q Queue) utilisation() float64 { return q.ArrivalRate * q.ServiceTime / float64(q.Slots) }

// WaitChance returns Erlang's C: the chance that a request finds every slot busy.
func (q Queue) WaitChance() float64 {
	if !q.Stable() {
		return 1
	}
	load := q.ArrivalRate * q.ServiceTime
	blocked := erlangB(q.Slots, load)
	return blocked / (1 - load/float64(q.Slots)*(1-blocked))
}

// erlangB returns the chance that all of some slots are busy, under a load below their number and with no queue.
func erlangB(slots int, load float64) float64 {
	// Above this many slots the closed form is faster than the recurrence, and its cost does not grow.
	const manySlots = 200
	if slots <= manySlots || load == 0 {
		return erlangBByRecurrence(slots, load)
	}
	// This is the Poisson probability of exactly that many, over the probability of at most that many.
	n := float64(slots)
	logFactorial, _ := math.Lgamma(n + 1)
	return math.Exp(n*math.Log(load)-load-logFactorial) / mathext.GammaIncRegComp(n+1, load)
}

func erlangBByRecurrence(slots int, load float64) float64 {
	blocked := 1.0
	for n := 1; n <= slots && blocked > 1e-300; n++ {
		blocked = load * blocked / (float64(n) + load*blocked)
	}
	return blocked
}

// MeanWait returns the mean time until a request has a slot. It is infinite if the queue is not Stable.
func (q Queue) MeanWait() float64 {
	if !q.Stable() {
		return math.Inf(1)
	}
	return q.WaitChance() / q.drainRate()
}

// Within returns the chance that a request's wait and service together take no longer than a limit. The request's
// own service time is exponential with the given mean.
func (q Queue) Within(limit, serviceTime float64) float64 {
	if !q.Stable() {
		return 0
	}
	rate := 1 / serviceTime
	drain := q.drainRate()
	late := math.Exp(-rate * limit)
	lateAfterWait := late * (1 + rate*limit)
	if math.Abs(drain-rate) > 1e-9*rate {
		lateAfterWait = (drain*late - rate*math.Exp(-drain*limit)) / (drain - rate)
	}
	waits := q.WaitChance()
	return 1 - (1-waits)*late - waits*lateAfterWait
}
