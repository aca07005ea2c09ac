package config

import (
	"time"

	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model/quantity"
)

// Surge has a level's normal and surge terms, or is zero.
type Surge struct {
	Normal quantity.Throughput `json:"normal"`
	Limit  quantity.Throughput `json:"limit"`
	// A Percentile of the responses must come Within a time.
	Within     Duration       `json:"within"`
	Percentile quantity.Ratio `json:"percentile"`
	// Penalty and Reward are for each request, and are settled each Interval.
	Penalty  quantity.Ratio `json:"penalty"`
	Reward   quantity.Ratio `json:"reward"`
	Interval Duration       `json:"interval"`
}

// Given reports whether there are such terms.
func (s Surge) Given() bool { return s.Within > 0 }

// SurgePlan is a service's part of its pool, and the rate at which it is admitted.
type SurgePlan struct {
	Capacity quantity.Ratio      `json:"capacity"`
	Rate     quantity.Throughput `json:"rate"`
}

// Sessions has the terms of a service's user sessions, or is zero.
type Sessions struct {
	// A session is so many Requests, at a Rate.
	Requests int                 `json:"requests"`
	Rate     quantity.Throughput `json:"rate"`
	// Wait is the longest that their mean wait may be.
	Wait    Duration       `json:"wait"`
	Charge  quantity.Ratio `json:"charge"`
	Penalty quantity.Ratio `json:"penalty"`
	// Proportional says that the penalty is for each second by which Wait is passed.
	Proportional bool `json:"proportional,omitzero"`
	// Timeout is the silence after which one is forgotten.
	Timeout Duration `json:"timeout"`
}

// Given reports whether there are such terms.
func (s Sessions) Given() bool { return s.Requests > 0 }

// Terms gives them as the optimiser takes them.
func (s Surge) Terms() surge.Terms {
	return surge.Terms{
		Normal: s.Normal.PerSecond(), Limit: s.Limit.PerSecond(), Within: time.Duration(s.Within).Seconds(), Tail: 1 - s.Percentile.Float(),
		Penalty: s.Penalty.Float(), Reward: s.Reward.Float(),
	}
}

// SurgeModel gives the pool as the optimiser takes it, with some lanes in use. A static
// plan is made by the tightest bound that there is for its servers.
func (p *Pool) SurgeModel(lanes float64) surge.Pool {
	model := surge.Pool{Servers: lanes, Sharing: p.ProcessorSharing, Utilisation: p.Utilisation.Float(), Bound: surge.Bound(p.SurgePolicy)}
	if p.SurgePolicy == Static {
		model.Bound = surge.Percentile
	}
	return model
}
