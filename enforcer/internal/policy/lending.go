package policy

import (
	"math"

	"example.com/esla/internal/queueing"
)

// Lending gives, for each service, the load on all the slots past which its sessions
// are refused. No slot is kept for any service, so none is idle while another waits.
//
// The pool is taken as a birth and death process in sessions of the mean size. Dynamic
// programming gives what one more costs in each state, in penalties to all and in better
// sessions that will be refused for it. A service is admitted while its charge covers
// that, so as the pool fills, those that pay least for their work are the first to stop.
func Lending(slots int, services []Sessions) []float64 {
	var offered, work, length, requests, squares, ceiling float64
	for _, s := range services {
		offered += s.Offered
		length += s.Offered * s.length()
		ceiling += s.Offered * s.Charge
		work += s.Offered * s.Requests * s.ServiceTime
		requests += s.Offered * s.Requests
		squares += s.Offered * s.Requests * s.ServiceTime * s.ServiceTime * (1 + s.Variability)
	}
	each := work / length
	serviceTime := work / requests // the load of a session, and the mean of all requests
	// fines[m] is the rate of penalties with m sessions, up to a load that nothing could be worth.
	fines := make([]float64, int(1.25*float64(slots)/each)+2)
	for m := range fines {
		shared := queueing.Session{
			Queue:       queueing.Queue{Slots: slots, ArrivalRate: float64(m) * each / serviceTime, ServiceTime: serviceTime},
			Variability: squares/requests/(serviceTime*serviceTime) - 1, Passing: true,
		}
		for _, s := range services {
			fines[m] += float64(m) / length * s.Offered * s.fine(Progress{}, shared)
		}
	}
	// margin is what a session earns over its cost, where that of a mean one is given.
	margin := func(s Sessions, cost float64) float64 { return s.Charge - cost*s.Requests*s.ServiceTime*offered/work }
	gain := func(cost float64) (sum float64) {
		for _, s := range services {
			sum += s.Offered * max(margin(s, cost), 0)
		}
		return sum
	}
	// Bellman's equation gives each state's cost from the next one's, for a guess at the
	// revenue. The guess is right if it also holds for the empty pool.
	costs := make([]float64, len(fines))
	tooLow := func(revenue float64) bool {
		costs[len(costs)-1] = math.MaxFloat32
		for m := len(costs) - 1; m > 0; m-- {
			costs[m-1] = max((revenue+fines[m]-gain(costs[m]))*length/offered/float64(m), 0)
		}
		return revenue < gain(costs[0])
	}
	low := 0.0
	high := ceiling
	for range 40 {
		if middle := (low + high) / 2; tooLow(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	tooLow(low)
	limits := make([]float64, len(services))
	for i, s := range services {
		m := 0
		for margin(s, costs[m]) >= 0 {
			m++
		}
		// Real sessions are of all sizes, so the limit lies between two states.
		if m > 0 {
			limits[i] = each * (float64(m) + margin(s, costs[m-1])/(margin(s, costs[m-1])-margin(s, costs[m])))
		}
	}
	return limits
}

// LoadWith gives the slots that all the active sessions, and one more of a service, keep busy.
// The limits are for a queue that starts empty, so work that waits is load too: that of
// clearing it within half a session's length. Without that, a pool that is always at its limit
// would never catch up.
func LoadWith(services []Sessions, of int) (load float64) {
	for _, s := range withOneMore(services, of) {
		load += s.load(float64(s.Active)) + s.Backlog/(s.length()/2)
	}
	return load
}
