// Package fallback is the division of the farm that dispatchers keep to with no manager, and
// that the manager sets aside for one that it does not hear. Each works it out from the same
// files. It has room for every level that could be in force, as the validator counts them.
package fallback

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Allocation gives it at any instant.
type Allocation struct {
	manager *config.Manager
	index   map[string]int
	// users has the dispatchers of each pool.
	users    map[string][]string
	services []service
}

type service struct {
	*config.ManagedService
	schedule              calendar.Schedule
	bandwidth, throughput []int64
	weight                quantity.Ratio
}

// New makes a deployment's.
func New(deployment *config.Deployment) *Allocation {
	d := &Allocation{manager: &deployment.Manager, index: map[string]int{}, users: map[string][]string{}}
	for i, dispatcher := range d.manager.Dispatchers {
		d.index[dispatcher.Name] = i
	}
	admitted := deployment.Admitted()
	for i := range d.manager.Services {
		s := service{ManagedService: &d.manager.Services[i]}
		requests := admitted[s.ServiceID]
		s.schedule = s.Schedule()
		s.weight = requests.Weight
		for _, level := range s.Levels {
			s.bandwidth = append(s.bandwidth, int64(level.Guarantee))
			s.throughput = append(s.throughput, int64(requests.Level(level.Name).Guarantee))
		}
		for _, name := range s.Dispatchers {
			if !slices.Contains(d.users[s.Pool], name) {
				d.users[s.Pool] = append(d.users[s.Pool], name)
			}
		}
		d.services = append(d.services, s)
	}
	return d
}

// Dispatchers lists the dispatchers that have a service on a pool.
func (d *Allocation) Dispatchers(pool string) []string { return d.users[pool] }

// need gives what each of the service's dispatchers must have room for.
func (s service) need(amounts []int64, at time.Time) int64 {
	level := s.schedule.Neediest(calendar.At(at), amounts)
	if level == calendar.NoLevel || !s.Term.Covers(at) {
		return 0
	}
	return amounts[level] / int64(len(s.Dispatchers))
}

// Budgets gives each dispatcher its guarantees, and an even part of what is left within its limit.
func (d *Allocation) Budgets(at time.Time) map[string]quantity.Bandwidth {
	claims := make([]policy.Claim, len(d.index))
	for _, s := range d.services {
		for _, name := range s.Dispatchers {
			i := d.index[name]
			claims[i].Guarantee += quantity.Bandwidth(s.need(s.bandwidth, at))
			claims[i].Maximum, claims[i].Want = d.manager.Dispatchers[i].Bandwidth, quantity.Unlimited
		}
	}
	budgets := map[string]quantity.Bandwidth{}
	for i, award := range policy.Share(d.manager.Bandwidth, claims) {
		budgets[d.manager.Dispatchers[i].Name] = award
	}
	return budgets
}

// Slots gives each user of a pool its part of each server that states its concurrency.
func (d *Allocation) Slots(pool *config.Pool, at time.Time) map[string][]int {
	servers := make([]int, len(pool.Servers))
	total := 0.0
	for n, server := range pool.Servers {
		servers[n] = server.Concurrency
		total += float64(server.Concurrency)
	}
	work := map[string]float64{}
	all := 0.0 // in standard requests a second
	for _, s := range d.services {
		for i := 0; i < len(s.Dispatchers) && s.Pool == pool.Name; i++ {
			own := quantity.Throughput(s.need(s.throughput, at)).PerSecond() * s.weight.Float() / 100
			work[s.Dispatchers[i]] += own
			all += own
		}
	}
	// Each gets its guarantees' part of the pool, and an even part of the rest. If the pool
	// does not say what it can serve, they are taken to need half of it.
	capacity := max(cmp.Or(pool.Throughput.PerSecond(), 2*all, 1), all)
	users := d.users[pool.Name]
	gateways := make([]policy.Gateway, len(users))
	for i, name := range users {
		part := (work[name] + (capacity-all)/float64(len(users))) / capacity
		gateways[i] = policy.Gateway{Share: total * part, Want: math.Inf(1)}
	}
	slots := map[string][]int{}
	for i, own := range policy.DivideSlots(servers, gateways, 0) {
		slots[users[i]] = own
	}
	return slots
}
