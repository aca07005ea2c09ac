package policy

import (
	"time"

	"example.com/esla/model/quantity"
)

// Load is the state of a service's connections at one moment.
type Load struct {
	// Waiting counts the connections that have data held back. Idle connections
	// and slow readers use none of the budget, and are not among them.
	Waiting int
	// Backlog is how long the service has had data held back without a break.
	Backlog time.Duration
	// Rate is what it has been getting, and Ceiling the most that it could get.
	Rate, Ceiling quantity.Bandwidth
}

// Admit reports whether a service should take another connection, which it does
// unless its budget, shared with one more, would leave each less than minimum.
func Admit(load Load, minimum quantity.Bandwidth) bool {
	const (
		// A backlog younger than this says nothing yet of the budget, which may
		// still be rising.
		settling = 500 * time.Millisecond
		// Until then, the handful of connections that fetch one page all get in.
		burst = 8
	)
	budget := load.Rate
	switch {
	case load.Waiting == 0, load.Backlog < settling && load.Waiting < burst:
		return true
	case load.Backlog < settling:
		budget = load.Ceiling
	}
	return budget/quantity.Bandwidth(load.Waiting+1) >= minimum
}
