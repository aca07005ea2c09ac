// Package fallback computes the static allocation of bandwidth and server slots that dispatchers use when the manager
// is unreachable. The manager reserves the same allocation for a dispatcher that has stopped reporting. Each side
// computes it from the same generated files, so they agree without communicating.
//
// The allocation has room for every service level that could be in force, counted as the validator counts them.
package fallback

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/internal/queueing"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Allocation is a deployment's fallback allocation. Its methods take a time, because guarantees follow the calendar.
// An Allocation does not change after New, so it is safe for concurrent use.
type Allocation struct {
	manager *config.Manager
	// dispatcherIndex maps a dispatcher's name to its index in manager.Dispatchers.
	dispatcherIndex map[string]int
	// poolDispatchers maps a pool's name to the dispatchers that have a service on it.
	poolDispatchers map[string][]string
	services        []service
}

// service holds the guarantees of one service.
type service struct {
	*config.ManagedService
	schedule calendar.Schedule
	// bandwidth and throughput hold the guarantee of each level.
	bandwidth, throughput []int64
	// weight is the work of one request, where 100 is a standard request.
	weight quantity.Ratio
}

// New computes the allocation that a deployment's dispatchers use when the manager is unreachable.
func New(deployment *config.Deployment) *Allocation {
	a := &Allocation{
		manager:         &deployment.Manager,
		dispatcherIndex: map[string]int{},
		poolDispatchers: map[string][]string{},
	}
	for i, dispatcher := range a.manager.Dispatchers {
		a.dispatcherIndex[dispatcher.Name] = i
	}
	admitted := deployment.Admitted()
	for i := range a.manager.Services {
		managed := &a.manager.Services[i]
		requestTerms := admitted[managed.ServiceID]
		s := service{ManagedService: managed, schedule: managed.Schedule(), weight: requestTerms.Weight}
		for _, level := range s.Levels {
			s.bandwidth = append(s.bandwidth, int64(level.Guarantee))
			s.throughput = append(s.throughput, int64(requestTerms.Level(level.Name).Guarantee))
		}
		for _, name := range s.Dispatchers {
			if !slices.Contains(a.poolDispatchers[s.Pool], name) {
				a.poolDispatchers[s.Pool] = append(a.poolDispatchers[s.Pool], name)
			}
		}
		a.services = append(a.services, s)
	}
	return a
}

// Dispatchers returns the names of the dispatchers that have a service on a pool.
func (a *Allocation) Dispatchers(pool string) []string { return a.poolDispatchers[pool] }

// perDispatcher returns what each of the service's dispatchers must have room for: an even part of the largest
// guarantee that could be in force. guarantees has an entry for each level.
func (s service) perDispatcher(guarantees []int64, at time.Time) int64 {
	level := s.schedule.Neediest(calendar.At(at), guarantees)
	if level == calendar.NoLevel || !s.Term.Covers(at) {
		return 0
	}
	return guarantees[level] / int64(len(s.Dispatchers))
}

// Budgets returns each dispatcher's bandwidth, by name. A dispatcher gets its services' guarantees and an even part of
// the rest of the farm's bandwidth, up to its own limit. A dispatcher with no service gets nothing.
func (a *Allocation) Budgets(at time.Time) map[string]quantity.Bandwidth {
	claims := make([]policy.Claim, len(a.dispatcherIndex))
	for _, s := range a.services {
		for _, name := range s.Dispatchers {
			i := a.dispatcherIndex[name]
			claims[i].Guarantee += quantity.Bandwidth(s.perDispatcher(s.bandwidth, at))
			claims[i].Maximum = a.manager.Dispatchers[i].Bandwidth
			claims[i].Want = quantity.Unlimited
		}
	}
	budgets := map[string]quantity.Bandwidth{}
	for i, award := range policy.Share(a.manager.Bandwidth, claims) {
		budgets[a.manager.Dispatchers[i].Name] = award
	}
	return budgets
}

// Slots returns, by dispatcher name, the slots that each dispatcher of a pool gets on each server. A dispatcher gets
// the part of the pool that its guarantees need, and an even part of the rest. A server that does not state its
// concurrency has no slots to divide.
func (a *Allocation) Slots(pool *config.Pool, at time.Time) map[string][]int {
	serverSlots := make([]int, len(pool.Servers))
	totalSlots := 0.0
	for n, server := range pool.Servers {
		serverSlots[n] = server.Concurrency
		totalSlots += float64(server.Concurrency)
	}
	guaranteed, totalGuaranteed := a.guaranteedWork(pool.Name, at)
	// If the pool does not state its throughput, the guarantees are assumed to need half of it.
	capacity := max(cmp.Or(pool.Throughput.PerSecond(), 2*totalGuaranteed, 1), totalGuaranteed)

	dispatchers := a.poolDispatchers[pool.Name]
	spareEach := (capacity - totalGuaranteed) / float64(len(dispatchers))
	claims := make([]policy.DispatcherClaim, len(dispatchers))
	for i, name := range dispatchers {
		fraction := (guaranteed[name] + spareEach) / capacity
		claims[i] = policy.DispatcherClaim{Share: totalSlots * fraction, Want: math.Inf(1)}
	}
	slots := map[string][]int{}
	for i, granted := range policy.DivideSlots(serverSlots, claims, 0) {
		slots[dispatchers[i]] = granted
	}
	return slots
}

// guaranteedWork returns a pool's guaranteed throughput, by dispatcher and in total, in standard requests per second.
func (a *Allocation) guaranteedWork(pool string, at time.Time) (byDispatcher map[string]float64, total float64) {
	byDispatcher = map[string]float64{}
	for _, s := range a.services {
		if s.Pool != pool {
			continue
		}
		for _, name := range s.Dispatchers {
			throughput := quantity.Throughput(s.perDispatcher(s.throughput, at))
			work := throughput.PerSecond() * s.weight.Float() / queueing.StandardWeight.Float()
			byDispatcher[name] += work
			total += work
		}
	}
	return byDispatcher, total
}
