package queue

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// NoLimit is the slots of a server whose concurrency is not limited.
const NoLimit = 1 << 30

// Report is what a dispatcher tells the manager of one pool.
type Report struct {
	Pool string `json:"pool"`
	// Plan is the number of the plan that it follows, or 0 if that is its own.
	Plan int `json:"plan"`
	// Slots has those of each server that it may use, and Busy its requests in progress there.
	Slots []int `json:"slots"`
	Busy  []int `json:"busy"`
	// Floor is the slots that its guarantees take, and Want all that it has lately had use for.
	Floor int `json:"floor"`
	Want  int `json:"want"`
	// Cycle is nil in a report that is sent between cycles, to ask for slots or give them up.
	Cycle *Measurements `json:"cycle,omitempty"`
}

// Measurements are those of one cycle.
type Measurements struct {
	// At is its end.
	At       time.Time     `json:"at"`
	Interval time.Duration `json:"interval"`
	Servers  []ServerUse   `json:"servers"`
	// Flows leaves out the idle.
	Flows  []FlowUse  `json:"flows"`
	Surges []SurgeUse `json:"surges,omitempty"`
}

// SurgeUse is a service's surge terms, and what it was offered.
type SurgeUse struct {
	Service   config.ServiceID    `json:"service"`
	Terms     config.Surge        `json:"terms"`
	Start     config.SurgePlan    `json:"start"`
	Guarantee quantity.Throughput `json:"guarantee,omitzero"`

	Offered int `json:"offered"`
	// Work is the mean seconds of a request, and Variability their squared coefficient of variation.
	Work        float64 `json:"work"`
	Variability float64 `json:"variability"`
}

// ServerUse is what is measured of a server apart from its classes.
type ServerUse struct {
	Down bool `json:"down,omitzero"`
	// Finished counts the requests that ended there, in any way.
	Finished int `json:"finished,omitzero"`
	// Alone counts the requests that had it almost to themselves, and AloneTime is their sum.
	Alone     int           `json:"alone,omitzero"`
	AloneTime time.Duration `json:"aloneTime,omitzero"`
}

// FlowUse is one class's terms, and what it did.
type FlowUse struct {
	Class     config.ClassID      `json:"class"`
	Rank      policy.Rank         `json:"rank"`
	Objective config.Response     `json:"objective,omitzero"`
	Guarantee quantity.Throughput `json:"guarantee,omitzero"`
	// Assured says that its requests are of accepted user sessions.
	Assured bool `json:"assured,omitzero"`

	// Arrived counts those that were refused or left too, and Waited those that did not start at once.
	Arrived int `json:"arrived"`
	Waited  int `json:"waited"`
	Waiting int `json:"waiting"`
	// Response is the sum for the requests that committed, and Percentile an
	// estimate of the one that the objective names.
	Response   time.Duration `json:"response"`
	Percentile time.Duration `json:"percentile,omitzero"`
	// Hold is an estimate of how long a request has its slot, and Work is its service's.
	Work  float64       `json:"work"`
	Hold  time.Duration `json:"hold"`
	Cells []policy.Cell `json:"cells"`
}

// Plan is what the manager tells a dispatcher of one pool. With no Number, it says to do without.
type Plan struct {
	Pool   string `json:"pool"`
	Number int    `json:"number"`
	// Slots has the dispatcher's part of each server, and Resting says which are on standby.
	Slots   []int  `json:"slots"`
	Resting []bool `json:"resting"`
	// Cycle counts the manager's cycles. The rest is as it was until that changes.
	Cycle int        `json:"cycle"`
	Flows []FlowPlan `json:"flows"`
	Rates []RatePlan `json:"rates,omitempty"`
}

// RatePlan is the requests a second that a dispatcher admits of a service with surge terms.
type RatePlan struct {
	Service config.ServiceID `json:"service"`
	Rate    float64          `json:"rate"`
}

// FlowPlan is one class's part of a plan.
type FlowPlan struct {
	Class config.ClassID `json:"class"`
	// Share is in slots, and need not be whole.
	Share float64 `json:"share"`
	// Portion is the dispatcher's part of the service's guarantee.
	Portion float64   `json:"portion"`
	Weights []float64 `json:"weights"`
	// Probe lists the servers with no weight that are to be tried with one request.
	Probe []int `json:"probe,omitempty"`
	// Out says that its requests fail or hang on every server.
	Out bool `json:"out,omitzero"`
}
