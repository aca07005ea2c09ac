package config

import (
	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model/quantity"
)

// Surge holds a level's normal and surge terms. It is zero for a level that has none.
type Surge struct {
	// Normal is the rate below which the provider pays Penalty for each request that is not served.
	Normal quantity.Throughput `json:"normal"`
	// Limit is the rate up to which the customer pays Reward for each request above the normal rate.
	Limit quantity.Throughput `json:"limit"`
	// Within is the target for a request's queue wait plus its service time.
	Within Duration `json:"within"`
	// Percentile is the share of requests that must meet Within. If it is missed, only on-time requests
	// count as served, plus the allowed late share. Default: 90%.
	Percentile quantity.Ratio `json:"percentile"`
	// Penalty and Reward are amounts of the rate card's currency for one request.
	Penalty quantity.Ratio `json:"penalty"`
	Reward  quantity.Ratio `json:"reward"`
	// Interval is the time over which rates are measured and settled. Default: 5 min.
	Interval Duration `json:"interval"`
}

// Given reports whether the level has surge terms.
func (s Surge) Given() bool { return s.Within > 0 }

// Terms returns the surge terms in the form that the optimiser takes.
func (s Surge) Terms() surge.Terms {
	return surge.Terms{
		Normal:  s.Normal.PerSecond(),
		Limit:   s.Limit.PerSecond(),
		Within:  s.Within.seconds(),
		Tail:    1 - s.Percentile.Float(),
		Penalty: s.Penalty.Float(),
		Reward:  s.Reward.Float(),
	}
}

// SurgePlan is the optimiser's decision for one service with surge terms.
type SurgePlan struct {
	// Capacity is the service's share of its pool, from 0 to 1.
	Capacity quantity.Ratio `json:"capacity"`
	// Rate is the rate at which the service's requests are admitted.
	Rate quantity.Throughput `json:"rate"`
}

// Sessions holds the terms of a service's user sessions. It is zero for a service that has none.
type Sessions struct {
	// Requests is the number of requests in one session.
	Requests int `json:"requests"`
	// Rate is the rate at which a session sends its requests.
	Rate quantity.Throughput `json:"rate"`
	// Wait is the longest acceptable mean queue wait of a session's requests.
	Wait Duration `json:"wait"`
	// Charge is what the customer pays for each accepted session, in the rate card's currency.
	Charge quantity.Ratio `json:"charge"`
	// Penalty is what the provider pays for a session whose mean wait exceeds Wait.
	Penalty quantity.Ratio `json:"penalty"`
	// Proportional means that Penalty is paid for each second above Wait. Default: it is paid once.
	Proportional bool `json:"proportional,omitzero"`
	// Timeout is the idle time after which a session ends. Default: 5 min.
	Timeout Duration `json:"timeout"`
}

// Given reports whether the service has session terms.
func (s Sessions) Given() bool { return s.Requests > 0 }

// SurgeModel returns the pool in the form that the optimiser takes. parallelism is the number of requests that
// the servers in use can work on at full speed.
func (p *Pool) SurgeModel(parallelism float64) surge.Pool {
	return surge.Pool{
		Servers:     parallelism,
		Sharing:     p.ProcessorSharing,
		Utilisation: p.Utilisation.Float(),
		Bound:       surge.BoundFor(string(p.SurgePolicy)),
	}
}
