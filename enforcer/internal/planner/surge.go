package planner

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/internal/queueing/surge"
)

// surgeService is one cycle's measurement of a service with surge terms, over all dispatchers.
type surgeService struct {
	use queue.SurgeStats
	// offered holds the offered rate on each dispatcher, and totalOffered is their sum.
	offered      map[*dispatcher]float64
	totalOffered float64
}

// collectSurges returns the measured services that have surge terms, in a fixed order, and the end of the cycle.
func (p *Planner) collectSurges() (services []*surgeService, cycleEnd time.Time) {
	byID := map[config.ClassID]*surgeService{}
	for _, d := range p.dispatchers {
		if d.measured == nil {
			continue
		}
		cycleEnd = d.measured.At
		for _, use := range d.measured.Surges {
			id := config.ClassID{ServiceID: use.Service}
			rate := float64(use.Offered) / max(d.measured.Interval, 1).Seconds()
			s := cmp.Or(byID[id], &surgeService{offered: map[*dispatcher]float64{}})
			if rate >= s.totalOffered { // A busier dispatcher has a better estimate of the service time.
				s.use = use
			}
			byID[id] = s
			s.offered[d] = rate
			s.totalOffered += rate
		}
	}
	for _, id := range slices.SortedFunc(maps.Keys(byID), compareClassIDs) {
		services = append(services, byID[id])
	}
	return services, cycleEnd
}

// forecast feeds the past cycle to the service's forecaster, and returns its prediction for the coming cycle.
func (p *Planner) forecast(s *surgeService, cycleEnd time.Time) (rate, chance float64) {
	id := s.use.Service
	if p.PerfectForecast != nil {
		return p.PerfectForecast(id), 1
	}
	cycle := time.Duration(p.pool.Cycle)
	if p.forecasters[id] == nil {
		p.forecasters[id] = policy.NewForecaster(time.Duration(p.pool.Season), cycle)
	}
	forecaster := p.forecasters[id]
	forecaster.Observe(s.totalOffered, cycleEnd.Add(-cycle/2))
	return forecaster.Predict(cycleEnd.Add(cycle/2), s.use.Terms.Normal.PerSecond())
}

// parallelism returns how many requests the servers in use can work on at full speed.
func (p *Planner) parallelism() (parallelism float64) {
	for _, s := range p.servers {
		if p.inUse(s) {
			parallelism += p.pool.Lanes(s.Server)
		}
	}
	return parallelism
}

// planSurges plans the capacity and the admitted rate of each service with surge terms, out of what the other
// services' guarantees leave. It then raises the floors of the service's claims to its planned capacity.
func (p *Planner) planSurges(flows []*flow, claims []policy.SlotClaim) {
	for _, d := range p.dispatchers {
		d.plan.Rates = nil
	}
	services, cycleEnd := p.collectSurges()
	parallelism := p.parallelism()
	if len(services) == 0 || parallelism == 0 {
		return
	}
	index := map[config.ServiceID]int{}
	classes := make([]surge.Class, len(services))
	for i, s := range services {
		index[s.use.Service] = i
		classes[i] = surge.Class{
			Terms:       s.use.Terms.Terms(),
			ServiceTime: s.use.Work,
			Variability: s.use.Variability,
			Floor:       s.use.Guarantee.PerSecond(),
		}
		classes[i].Demand, classes[i].Chance = p.forecast(s, cycleEnd)
	}

	// These are the fractions of the pool that the other services' guarantees leave, and that their demand leaves.
	unreserved := 1.0
	unused := 1.0
	for i, f := range flows {
		if _, hasSurgeTerms := index[f.last.Class.ServiceID]; !hasSurgeTerms {
			perSlot := f.last.Work / f.last.Hold.Seconds() / parallelism
			unreserved -= claims[i].Floor * perSlot
			unused -= claims[i].Demand * perSlot
		}
	}

	var capacities, rates []float64
	if p.pool.SurgePolicy == config.Static {
		for _, s := range services {
			capacities = append(capacities, s.use.Start.Capacity.Float())
			rates = append(rates, s.use.Start.Rate.PerSecond())
		}
	} else {
		model := p.pool.SurgeModel(parallelism)
		capacities = model.Plan(classes, max(unreserved, 0))
		rates = model.Rates(classes, capacities, unused)
	}
	for i, s := range services {
		s.splitRate(rates[i])
	}
	if p.pool.Slotted() {
		raiseFloors(flows, claims, index, capacities, parallelism)
	}
}

// splitRate divides a service's admitted rate among its dispatchers' plans, mostly by their offered load.
func (s *surgeService) splitRate(rate float64) {
	// This fraction is split evenly, so that a dispatcher that has been idle can admit some requests.
	const even = 0.05
	count := float64(len(s.offered))
	for d, offered := range s.offered {
		part := even/count + (1-even)*(offered+1e-9)/(s.totalOffered+1e-9*count)
		d.plan.Rates = append(d.plan.Rates, queue.RatePlan{Service: s.use.Service, Rate: rate * part})
	}
}

// raiseFloors spreads each service's planned capacity over the floors of its flows' claims, in proportion to their
// demand. index gives a service's place in capacities, which are fractions of the pool's parallelism.
func raiseFloors(
	flows []*flow,
	claims []policy.SlotClaim,
	index map[config.ServiceID]int,
	capacities []float64,
	parallelism float64,
) {
	demand := make([]float64, len(capacities))
	for i, f := range flows {
		if n, ok := index[f.last.Class.ServiceID]; ok {
			demand[n] += claims[i].Demand
		}
	}
	for i, f := range flows {
		if n, ok := index[f.last.Class.ServiceID]; ok && demand[n] > 0 {
			claims[i].Floor = max(claims[i].Floor, capacities[n]*parallelism*claims[i].Demand/demand[n])
		}
	}
}
