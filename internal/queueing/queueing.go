// Package queueing has the formulas of an M/M/n queue: requests that arrive at
// random and wait in one line for n slots. Times are in seconds.
package queueing

import "math"

// Queue is a load on some slots.
type Queue struct {
	Slots int
	// ArrivalRate is in requests a second, and ServiceTime is their mean.
	ArrivalRate, ServiceTime float64
}

// Stable reports whether the slots can keep up.
func (q Queue) Stable() bool { return q.drain() > 0 }

// drain is the rate at which the line shortens while every slot is busy.
func (q Queue) drain() float64 { return float64(q.Slots)/q.ServiceTime - q.ArrivalRate }

// WaitChance is Erlang's C: the chance that a request finds every slot busy.
func (q Queue) WaitChance() float64 {
	if !q.Stable() {
		return 1
	}
	// Erlang's B by its recurrence, which needs no factorial. Where it starts is
	// soon forgotten, so slots far below the load are passed over.
	load := q.ArrivalRate * q.ServiceTime
	blocked := 1.0
	for n := max(int(load-20*math.Sqrt(load)), 0) + 1; n <= q.Slots && blocked > 1e-300; n++ {
		blocked = load * blocked / (float64(n) + load*blocked)
	}
	return blocked / (1 - load/float64(q.Slots)*(1-blocked))
}

// MeanWait is infinite if the queue is not Stable.
func (q Queue) MeanWait() float64 {
	if !q.Stable() {
		return math.Inf(1)
	}
	return q.WaitChance() / q.drain()
}

// Within gives the chance that a request waits and is served within a time, if
// its own service is exponential with some mean.
func (q Queue) Within(limit, serviceTime float64) float64 {
	if !q.Stable() {
		return 0
	}
	rate := 1 / serviceTime
	drain := q.drain()
	late := math.Exp(-rate * limit)
	lateAfterWait := late * (1 + rate*limit)
	if math.Abs(drain-rate) > 1e-9*rate {
		lateAfterWait = (drain*late - rate*math.Exp(-drain*limit)) / (drain - rate)
	}
	waits := q.WaitChance()
	return 1 - (1-waits)*late - waits*lateAfterWait
}
