package config

import (
	"slices"
	"time"

	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model/quantity"
)

// Pool is a set of servers that can stand in for each other.
type Pool struct {
	Name    string   `json:"name"`
	Servers []Server `json:"servers"`
	// Throughput is zero if it is not stated.
	Throughput quantity.Throughput `json:"throughput,omitzero"`
	Utility    Utility             `json:"utility"`
	Cycle      Duration            `json:"cycle"`
	// QueueLength is for each class on each dispatcher.
	QueueLength  int      `json:"queueLength"`
	QueueTimeout Duration `json:"queueTimeout"`

	Scheduling    Policy `json:"scheduling"`
	SurgePolicy   Policy `json:"surgePolicy"`
	SessionPolicy Policy `json:"sessionPolicy"`
	// ProcessorSharing says that a server works on all its requests at once.
	ProcessorSharing bool `json:"processorSharing,omitzero"`
	// Utilisation is the most that is planned for a service with surge terms, and
	// Season the time after which its load is expected to repeat.
	Utilisation quantity.Ratio `json:"utilisation"`
	Season      Duration       `json:"season"`
	// SessionLimit is how many user sessions each dispatcher remembers.
	SessionLimit int `json:"sessionLimit"`
}

// Server is one server. An address with no port takes the service's.
type Server struct {
	Address     string `json:"address"`
	Concurrency int    `json:"concurrency,omitzero"`
	Standby     bool   `json:"standby,omitzero"`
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

// The policies, of each kind in turn.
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

// Policies lists those for scheduling, for surges and for user sessions.
func Policies() [3][]Policy {
	return [3][]Policy{{Shares, FirstCome, ByPriority}, {Percentile, Chebyshev, Markov, Static}, {Lending, AdmitAll, Threshold, CurrentState, LongRun}}
}

func (p *Pool) policies() [3]*Policy {
	return [3]*Policy{&p.Scheduling, &p.SurgePolicy, &p.SessionPolicy}
}

// Choose puts a policy in the place of the pool's own of that kind.
func (p *Pool) Choose(policy Policy) {
	for kind, known := range Policies() {
		if slices.Contains(known, policy) {
			*p.policies()[kind] = policy
		}
	}
}

// Slotted reports whether each request has a slot to itself, so that the time for
// which it holds that is its work.
func (p *Pool) Slotted() bool {
	return !p.ProcessorSharing && !slices.ContainsFunc(p.Servers, func(s Server) bool { return s.Concurrency == 0 })
}

// Lanes gives how many requests a server can work on at its full speed.
func (p *Pool) Lanes(server Server) float64 {
	if p.Slotted() {
		return float64(server.Concurrency)
	}
	return 1
}

// AllLanes gives that for the whole pool, with its standby servers.
func (p *Pool) AllLanes() (lanes float64) {
	for _, server := range p.Servers {
		lanes += p.Lanes(server)
	}
	return lanes
}

// ServiceTime gives the mean work of a request of some weight, by Little's law, or 0
// if the pool does not state its throughput.
func (p *Pool) ServiceTime(weight quantity.Ratio) time.Duration {
	if p.Throughput == 0 {
		return 0
	}
	return time.Duration(p.AllLanes() / p.Throughput.PerSecond() * weight.Float() / 100 * float64(time.Second))
}
