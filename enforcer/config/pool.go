package config

import (
	"slices"
	"time"

	"example.com/esla/internal/queueing"
	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model/quantity"
)

// Pool is a backend pool: servers that can stand in for each other, and the settings of their request queues.
type Pool struct {
	Name    string   `json:"name"`
	Servers []Server `json:"servers"`
	// Throughput is the rate of requests of weight 100 that the whole pool can serve, or zero if it is not stated.
	Throughput quantity.Throughput `json:"throughput,omitzero"`
	Utility    Utility             `json:"utility"`
	// Cycle is how often shares, weights, standby servers and surge terms are planned.
	Cycle Duration `json:"cycle"`
	// QueueLength is how many requests of one class may wait on one dispatcher, and QueueTimeout is for how long.
	QueueLength  int      `json:"queueLength"`
	QueueTimeout Duration `json:"queueTimeout"`

	Scheduling    Policy `json:"scheduling"`
	SurgePolicy   Policy `json:"surgePolicy"`
	SessionPolicy Policy `json:"sessionPolicy"`
	// ProcessorSharing says that a server divides its speed among all its requests in progress.
	ProcessorSharing bool `json:"processorSharing,omitzero"`
	// Utilisation is the largest share of its capacity that a service with surge terms is planned to use.
	Utilisation quantity.Ratio `json:"utilisation"`
	// Season is the period after which load is expected to repeat.
	Season Duration `json:"season"`
	// SessionLimit is how many user sessions each dispatcher remembers.
	SessionLimit int `json:"sessionLimit"`
}

// Server is one backend of a pool.
type Server struct {
	// Address takes the service's port if it has none of its own.
	Address string `json:"address"`
	// Concurrency is the maximum number of requests in progress, or zero if it is not stated.
	Concurrency int `json:"concurrency,omitzero"`
	// Standby says that the server is used only while the others are not enough.
	Standby bool `json:"standby,omitzero"`
}

// Utility says how the utilities of a pool's classes are combined.
type Utility string

// The ways to combine utilities.
const (
	Minimum Utility = "minimum"
	Sum     Utility = "sum"
)

// Policy is a way to schedule requests, to plan for surges, or to admit user sessions.
type Policy string

// The scheduling policies, the surge policies and the session policies.
const (
	Shares     Policy = "shares"
	FirstCome  Policy = "fcfs"
	ByPriority Policy = "priority"

	Static     Policy = "static"
	Markov            = Policy(surge.Markov)
	Chebyshev         = Policy(surge.Chebyshev)
	Percentile        = Policy(surge.Percentile)

	Lending      Policy = "lending"
	AdmitAll     Policy = "admit-all"
	Threshold    Policy = "threshold"
	CurrentState Policy = "current-state"
	LongRun      Policy = "long-run"
)

// Policies returns the scheduling policies, the surge policies and the session policies, in that order.
func Policies() [3][]Policy {
	return [3][]Policy{
		{Shares, FirstCome, ByPriority},
		{Percentile, Chebyshev, Markov, Static},
		{Lending, AdmitAll, Threshold, CurrentState, LongRun},
	}
}

// policies returns the pool's policy fields, in the order of Policies.
func (p *Pool) policies() [3]*Policy {
	return [3]*Policy{&p.Scheduling, &p.SurgePolicy, &p.SessionPolicy}
}

// Choose replaces the pool's policy of the same kind as the given policy.
func (p *Pool) Choose(policy Policy) {
	for kind, known := range Policies() {
		if slices.Contains(known, policy) {
			*p.policies()[kind] = policy
		}
	}
}

// Slotted reports whether every request runs at full speed in a slot of its own, so that the time for which it holds
// the slot is its service time.
func (p *Pool) Slotted() bool { return p.queueingModel().Slotted() }

// Lanes returns a server's parallelism: how many requests it can run at full speed.
func (p *Pool) Lanes(server Server) float64 {
	return float64(p.queueingModel().Parallelism(server.queueingModel()))
}

// AllLanes returns the parallelism of the whole pool, standby servers included.
func (p *Pool) AllLanes() float64 {
	pool := p.queueingModel()
	return float64(pool.Parallelism(pool.Servers...))
}

// ServiceTime returns the mean time that a request of the given weight takes on an idle server, or 0 if the pool does
// not state its throughput.
func (p *Pool) ServiceTime(weight quantity.Ratio) time.Duration {
	return time.Duration(p.queueingModel().ServiceTime(weight) * float64(time.Second))
}

func (p *Pool) queueingModel() queueing.Pool {
	servers := make([]queueing.Server, len(p.Servers))
	for i, server := range p.Servers {
		servers[i] = server.queueingModel()
	}
	return queueing.Pool{Servers: servers, Throughput: p.Throughput, ProcessorSharing: p.ProcessorSharing}
}

func (s Server) queueingModel() queueing.Server {
	return queueing.Server{Concurrency: s.Concurrency, Standby: s.Standby}
}
