package queue

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// The types in this file cross the network, between releases too, so their JSON keys must not change. A slice with an
// entry for each server is in the order of the pool's servers.

// NoLimit is the number of slots on a server whose concurrency is not limited.
const NoLimit = 1 << 30

// Report is a dispatcher's message to the manager about one pool.
type Report struct {
	Pool string `json:"pool"`
	// Plan is the number of the plan that the dispatcher follows, or 0 if it has no plan from the manager.
	Plan int `json:"plan"`
	// Slots holds the slots that the dispatcher may use on each server, and Busy its requests in progress there.
	Slots []int `json:"slots"`
	Busy  []int `json:"busy"`
	// Floor is the slots that the dispatcher's guarantees need.
	Floor int `json:"floor"`
	// Want is the recent peak of its waiting and running requests, and so the most slots that it could have used.
	Want int `json:"want"`
	// Cycle is nil in a report that is sent between cycles, to ask for slots or to give them up.
	Cycle *Measurements `json:"cycle,omitempty"`
}

// Measurements is what a dispatcher measured of one pool in one cycle.
type Measurements struct {
	// At is the end of the cycle, and Interval its length.
	At       time.Time     `json:"at"`
	Interval time.Duration `json:"interval"`
	Servers  []ServerStats `json:"servers"`
	// Flows leaves out the flows that were idle.
	Flows  []FlowStats  `json:"flows"`
	Surges []SurgeStats `json:"surges,omitempty"`
}

// SurgeStats holds a service's surge terms, and the load that was offered to the service in one cycle.
type SurgeStats struct {
	Service config.ServiceID `json:"service"`
	Terms   config.Surge     `json:"terms"`
	// Start is the plan from the generated files, which applies until the manager has made one.
	Start     config.SurgePlan    `json:"start"`
	Guarantee quantity.Throughput `json:"guarantee,omitzero"`

	// Offered counts the requests that arrived, admitted or not.
	Offered int `json:"offered"`
	// Work is the mean work of a request in seconds, and Variability its squared coefficient of variation.
	Work        float64 `json:"work"`
	Variability float64 `json:"variability"`
}

// ServerStats holds one cycle's measurements of a server, over all classes.
type ServerStats struct {
	// Down is true if the dispatcher cannot connect to the server.
	Down bool `json:"down,omitzero"`
	// Finished counts the requests that reached the server and ended, with any result.
	Finished int `json:"finished,omitzero"`
	// Uncontended counts the successful requests that had the server almost to themselves.
	Uncontended int `json:"alone,omitzero"`
	// UncontendedTime is the total time for which those requests held their slots.
	UncontendedTime time.Duration `json:"aloneTime,omitzero"`
}

// FlowStats holds a class's terms, and one cycle's measurements of its requests.
type FlowStats struct {
	Class     config.ClassID  `json:"class"`
	Rank      policy.Rank     `json:"rank"`
	Objective config.Response `json:"objective,omitzero"`
	// Guarantee is that of the whole service, over all its dispatchers.
	Guarantee quantity.Throughput `json:"guarantee,omitzero"`
	// HasSessions is true if the requests belong to accepted user sessions, and so must all be served.
	HasSessions bool `json:"assured,omitzero"`

	// Arrived counts the new requests, including those that found the queue full or left it.
	Arrived int `json:"arrived"`
	// Waited counts the requests that were queued, and Waiting those still queued at the end of the cycle.
	Waited  int `json:"waited"`
	Waiting int `json:"waiting"`
	// Response is the sum of the successful requests' response times.
	Response time.Duration `json:"response"`
	// Percentile estimates the response time at the percentile that Objective names.
	Percentile time.Duration `json:"percentile,omitzero"`
	// Work is the mean work of a request of the whole service, in seconds.
	Work float64 `json:"work"`
	// Hold estimates how long a request of this class holds its slot.
	Hold time.Duration `json:"hold"`
	// Cells holds the class's counts on each server.
	Cells []policy.Cell `json:"cells"`
}

// Plan is the manager's message to a dispatcher about one pool.
type Plan struct {
	Pool string `json:"pool"`
	// Number increases with each plan for the dispatcher. A Number of 0 tells the dispatcher to fall back.
	Number int `json:"number"`
	// Slots holds the slots that the dispatcher may use on each server.
	Slots []int `json:"slots"`
	// OutOfUse is true for each server that is out of use: a standby that is not needed, or a drained server.
	OutOfUse []bool `json:"resting"`
	// Cycle counts the manager's cycles. Flows and Rates change only when Cycle does.
	Cycle int        `json:"cycle"`
	Flows []FlowPlan `json:"flows"`
	Rates []RatePlan `json:"rates,omitempty"`
}

// RatePlan is the requests per second that a dispatcher admits for a service with surge terms.
type RatePlan struct {
	Service config.ServiceID `json:"service"`
	Rate    float64          `json:"rate"`
}

// FlowPlan is the part of a plan for one class.
type FlowPlan struct {
	Class config.ClassID `json:"class"`
	// Share is the class's weight in fair queueing. It is in slots, and need not be whole.
	Share float64 `json:"share"`
	// GuaranteeFraction is the fraction of the service's guarantee that this dispatcher provides.
	GuaranteeFraction float64 `json:"portion"`
	// Weights holds the class's load-balancing weight on each server.
	Weights []float64 `json:"weights"`
	// Probe lists the servers with no weight that should each be tried with one request.
	Probe []int `json:"probe,omitempty"`
	// Outage is true if the class's requests fail or hang on every server.
	Outage bool `json:"out,omitzero"`
}
