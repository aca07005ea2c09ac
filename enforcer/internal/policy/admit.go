package policy

import (
	"time"

	"example.com/esla/model/quantity"
)

// BandwidthPressure is the state of a service's connections on one dispatcher at one moment.
type BandwidthPressure struct {
	// Waiting counts the connections that are waiting for bandwidth. Idle connections and slow readers use none of the
	// budget, and are not counted.
	Waiting int
	// Backlog is how long the service has been throttled without a break.
	Backlog time.Duration
	// Rate is the bandwidth that the service has been getting, and Ceiling the most that it could get.
	Rate, Ceiling quantity.Bandwidth
}

// Admit reports whether a service should accept another connection. It should, unless its bandwidth, shared with one
// more connection, would leave each with less than minimum.
func Admit(load BandwidthPressure, minimum quantity.Bandwidth) bool {
	const (
		// A backlog younger than settleTime says nothing yet about the service's bandwidth, which may still be rising.
		settleTime = 500 * time.Millisecond
		// Until then, the handful of connections that fetch one page are all accepted.
		burst = 8
	)
	if load.Waiting == 0 {
		return true
	}
	bandwidth := load.Rate
	if load.Backlog < settleTime {
		if load.Waiting < burst {
			return true
		}
		bandwidth = load.Ceiling
	}
	return bandwidth/quantity.Bandwidth(load.Waiting+1) >= minimum
}
