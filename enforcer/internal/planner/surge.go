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

// surging is a service with surge terms, over all dispatchers.
type surging struct {
	queue.SurgeUse
	// offered is the rate on each dispatcher, and all their sum.
	offered map[*gateway]float64
	all     float64
}

func (g *Planner) gatherSurges() (all []*surging, at time.Time) {
	byID := map[config.ClassID]*surging{}
	for _, gw := range g.gateways {
		gw.plan.Rates = nil
		if gw.measured == nil {
			continue
		}
		at = gw.measured.At
		for _, use := range gw.measured.Surges {
			id := config.ClassID{ServiceID: use.Service}
			rate := float64(use.Offered) / max(gw.measured.Interval, 1).Seconds()
			s := cmp.Or(byID[id], &surging{offered: map[*gateway]float64{}})
			if rate >= s.all { // the busier has the better measure of its work
				s.SurgeUse = use
			}
			byID[id] = s
			s.offered[gw] = rate
			s.all += rate
		}
	}
	for _, id := range slices.SortedFunc(maps.Keys(byID), compareClasses) {
		all = append(all, byID[id])
	}
	return all, at
}

func (g *Planner) forecast(s *surging, at time.Time) (rate, chance float64) {
	if g.Foresee != nil {
		return g.Foresee(s.Service), 1
	}
	cycle := time.Duration(g.pool.Cycle)
	if g.forecasters[s.Service] == nil {
		g.forecasters[s.Service] = policy.NewForecaster(time.Duration(g.pool.Season), cycle)
	}
	f := g.forecasters[s.Service]
	f.Observe(s.all, at.Add(-cycle/2))
	return f.Predict(at.Add(cycle/2), s.Terms.Normal.PerSecond())
}

// planSurges sets the admitted rate of each service with surge terms, out of what the
// others' floors leave, and makes its planned capacity the floor of its claims.
func (g *Planner) planSurges(flows []placedFlow, claims []policy.SlotClaim) {
	all, at := g.gatherSurges()
	var lanes float64
	for _, s := range g.servers {
		if !s.down && !s.resting && !g.drained(s) {
			lanes += g.pool.Lanes(s.Server)
		}
	}
	if len(all) == 0 || lanes == 0 {
		return
	}
	index := map[config.ServiceID]int{}
	classes := make([]surge.Class, len(all))
	for i, s := range all {
		index[s.Service] = i
		classes[i] = surge.Class{Terms: s.Terms.Terms(), ServiceTime: s.Work, Variability: s.Variability, Floor: s.Guarantee.PerSecond()}
		classes[i].Demand, classes[i].Chance = g.forecast(s, at)
	}
	free := 1.0
	idle := 1.0
	for i, f := range flows {
		if _, surges := index[f.last.Class.ServiceID]; !surges {
			perSlot := f.last.Work / f.last.Hold.Seconds() / lanes
			free -= claims[i].Floor * perSlot
			idle -= claims[i].Demand * perSlot
		}
	}
	model := g.pool.SurgeModel(lanes)
	capacities := make([]float64, len(all))
	rates := make([]float64, len(all))
	for i, s := range all {
		capacities[i] = s.Start.Capacity.Float()
		rates[i] = s.Start.Rate.PerSecond()
	}
	if g.pool.SurgePolicy != config.Static {
		capacities = model.Plan(classes, max(free, 0))
		rates = model.Rates(classes, capacities, idle)
	}
	for i, s := range all {
		for gw, offered := range s.offered {
			const even = 0.05 // of the rate, for a dispatcher that has been quiet
			part := even/float64(len(s.offered)) + (1-even)*(offered+1e-9)/(s.all+1e-9*float64(len(s.offered)))
			gw.plan.Rates = append(gw.plan.Rates, queue.RatePlan{Service: s.Service, Rate: rates[i] * part})
		}
	}
	demand := make([]float64, len(all))
	for i, f := range flows {
		if n, surges := index[f.last.Class.ServiceID]; surges {
			demand[n] += claims[i].Demand
		}
	}
	for i, f := range flows {
		if n, surges := index[f.last.Class.ServiceID]; surges && demand[n] > 0 && g.pool.Slotted() {
			claims[i].Floor = max(claims[i].Floor, capacities[n]*lanes*claims[i].Demand/demand[n])
		}
	}
}
