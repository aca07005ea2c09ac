// Package simulate runs a deployment under a stated load, in virtual time.
//
// The queues, the admission of user sessions, the manager's plans and the counting are
// the enforcer's own. Only the users and the servers are models. Bandwidth is not simulated.
package simulate

import (
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/parallel"
)

// Workload is what a deployment is put through. Its times count from Start.
type Workload struct {
	Start            time.Time
	WarmUp, Duration time.Duration
	// Runs must be at least 2. The same Seed gives the same Result.
	Runs int
	Seed uint64
	// Foresight has surge terms planned for the true coming rate, and not a forecast.
	Foresight bool
	Loads     []Load
	Failures  []Failure
}

// Load is what some users of one service send. The service must be on a dispatcher and a pool.
type Load struct {
	Service config.ServiceID
	// Class, if empty, is found as the enforcer finds it.
	Class string
	// Each kind of step repeats. Arrivals are requests, and Sessions the starts of user sessions.
	Arrivals, Users, Sessions []Step
	Log                       []Entry
	// ServiceTimes are drawn by weight. With none, the time follows from the pool's throughput.
	ServiceTimes []ServiceTime
}

// Step is a Rate a second, or a Count of users who Think, For a time. If that is 0, it is for ever.
type Step struct {
	Rate       float64
	Count      int
	Think, For time.Duration
}

// ServiceTime is an exponential time, with how often it is drawn.
type ServiceTime struct {
	Mean   time.Duration
	Weight float64
}

// Failure is a time in which a server, named by its address, is not well. If For is 0, it has no end.
type Failure struct {
	Server  string
	Kind    Fault
	At, For time.Duration
}

// Fault is what is wrong with a server.
type Fault string

// The faults.
const (
	Down    Fault = "down"    // it loses its requests, and cannot be reached
	Failing Fault = "failing" // it answers with errors
	Slow    Fault = "slow"    // it takes ten times as long
)

// Run simulates a workload. progress, which may be nil, is told how much is done, from
// several goroutines.
func Run(d *config.Deployment, w Workload, progress func(fraction float64)) *Result {
	runs := make([]uint64, w.Runs)
	for i := range runs {
		runs[i] = uint64(i)
	}
	var periods atomic.Int64
	records, _ := parallel.Map(runs, func(run uint64) (*world, error) {
		world := newWorld(d, &w, run)
		world.run(func() {
			if progress != nil {
				progress(float64(periods.Add(1)) / float64(w.Runs*timelinePeriods))
			}
		})
		return world, nil
	})
	return summarise(d, &w, records)
}
