package queueing

import (
	"slices"

	"example.com/esla/model/quantity"
)

// StandardWeight is the weight of the requests in which a pool's throughput is stated.
const StandardWeight = 100 * quantity.One

// Pool is a backend pool, reduced to what decides its speed. The validator, the generator, the enforcer and the
// simulator all take a pool's service time from this type.
type Pool struct {
	Servers []Server
	// Throughput is the rate of standard requests that all the servers, standbys included, can serve together.
	// It is zero if it is not stated.
	Throughput quantity.Throughput
	// ProcessorSharing says that a server divides its speed among all its requests in progress.
	ProcessorSharing bool
}

// Server is one backend of a pool.
type Server struct {
	// Concurrency is the maximum number of requests in progress, or zero if it is not stated.
	Concurrency int
	// Standby says that the server is used only while the others are not enough.
	Standby bool
}

// Slotted reports whether every request runs at full speed in a slot of its own. That takes the first-come
// discipline and a stated concurrency on every server. In any other pool, a server divides its speed among its
// requests.
func (p Pool) Slotted() bool {
	return !p.ProcessorSharing && !slices.ContainsFunc(p.Servers, func(s Server) bool { return s.Concurrency == 0 })
}

// Parallelism returns how many requests the given servers of the pool can together run at full speed: one for each
// slot in a slotted pool, and otherwise one for each server.
func (p Pool) Parallelism(servers ...Server) int {
	if p.Slotted() {
		return Slots(servers)
	}
	return len(servers)
}

// ServiceTime returns the mean seconds that a request of the given weight takes on an idle server, or 0 if the pool
// does not state its throughput. By Little's law, that is the pool's parallelism divided by its throughput.
func (p Pool) ServiceTime(weight quantity.Ratio) float64 {
	if p.Throughput == 0 {
		return 0
	}
	standard := float64(p.Parallelism(p.Servers...)) / p.Throughput.PerSecond()
	return standard * weight.Float() / StandardWeight.Float()
}

// Slots returns the total concurrency of some servers, or 0 if any of them does not state its concurrency.
func Slots(servers []Server) int {
	slots := 0
	for _, server := range servers {
		if server.Concurrency == 0 {
			return 0
		}
		slots += server.Concurrency
	}
	return slots
}
