// Package simulate runs a deployment under a stated load, in virtual time.
//
// Admission, the queues, the manager's plans, the counting, and the evaluation of violations and levels are the
// enforcer's own code. Only the clients and the servers are models. Bandwidth is not simulated.
package simulate

import (
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/parallel"
)

// Workload is the traffic and the failures to simulate. Its times count from Start.
type Workload struct {
	Start time.Time
	// WarmUp is simulated first and left out of the result. Duration is the measured time that follows.
	WarmUp, Duration time.Duration
	// Runs is the number of independent runs, at least 2.
	Runs int
	// Seed decides all random numbers, so the same Seed gives the same Result.
	Seed uint64
	// Foresight plans surge terms for the true coming rate, in place of a forecast.
	Foresight bool
	Loads     []Load
	Failures  []Failure
}

// Load is the traffic from one group of clients to one service. The service must have a dispatcher and a pool.
// Only one of Arrivals, Users, Sessions and Log is used, and steps repeat.
type Load struct {
	Service config.ServiceID
	// Class names the requests' class. If it is empty, the requests are classified as the enforcer would.
	Class string
	// Arrivals is an open loop of requests, Users a closed loop, and Sessions an open loop of user sessions.
	Arrivals, Users, Sessions []Step
	Log                       []Entry
	// ServiceTimes are drawn by weight. If there are none, the time follows from the pool's throughput.
	ServiceTimes []ServiceTime
}

// Step is one phase of a load.
type Step struct {
	// Rate is the requests or sessions a second of an open loop.
	Rate float64
	// Count is the number of clients in a closed loop.
	Count int
	// Think is their mean pause between requests. For is the step's length, or 0 for a step that never ends.
	Think, For time.Duration
}

// ServiceTime is an exponential distribution of service times, and the weight with which it is drawn.
type ServiceTime struct {
	Mean   time.Duration
	Weight float64
}

// Failure is a time in which a server, named by its address, has a fault. If For is 0, the fault never ends.
type Failure struct {
	Server  string
	Kind    Fault
	At, For time.Duration
}

// Fault is what is wrong with a server.
type Fault string

// The faults.
const (
	Down    Fault = "down"    // the server loses its requests, and cannot be reached
	Failing Fault = "failing" // the server answers with errors
	Slow    Fault = "slow"    // the server takes ten times as long
)

// Run simulates a workload. If progress is not nil, it is called from several goroutines with the fraction done.
func Run(d *config.Deployment, w Workload, progress func(fraction float64)) *Result {
	var periodsDone atomic.Int64
	onPeriod := func() {
		if progress != nil {
			progress(float64(periodsDone.Add(1)) / float64(w.Runs*timelinePeriods))
		}
	}
	numbers := make([]uint64, w.Runs)
	for i := range numbers {
		numbers[i] = uint64(i)
	}
	agreements := d.Agreements()
	runs, _ := parallel.Map(numbers, func(number uint64) (*simulation, error) {
		sim := newSimulation(d, agreements, &w, number)
		sim.run(onPeriod)
		return sim, nil
	})
	return summarise(&w, runs)
}
