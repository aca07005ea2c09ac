package codegen

import (
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

func planSurge(t *model.Surge) config.Surge {
	if t == nil {
		return config.Surge{}
	}
	return config.Surge{
		Normal: t.Normal, Limit: t.Limit, Within: config.Duration(t.Within), Percentile: t.Percentile,
		Penalty: t.Penalty, Reward: t.Reward, Interval: config.Duration(t.Interval),
	}
}

func planSessions(t *model.Sessions) config.Sessions {
	if t == nil {
		return config.Sessions{}
	}
	return config.Sessions{
		Requests: t.Requests, Rate: t.Rate, Wait: config.Duration(t.Wait), Charge: t.Charge, Penalty: t.Penalty,
		Proportional: t.Proportional, Timeout: config.Duration(t.Timeout),
	}
}

// planStart gives the services of a pool their first plan for surge terms. Nothing has
// been measured, so each is taken to be offered the highest of its normal rates, and
// the others all that they are ever guaranteed.
func planStart(pool *config.Pool, services []*config.AdmittedService) {
	lanes := pool.AllLanes()
	free := 1.0
	var classes []surge.Class
	var planned []*config.AdmittedService
	for _, s := range services {
		c := surge.Class{ServiceTime: pool.ServiceTime(s.Weight).Seconds(), Variability: 1}
		for _, level := range s.Levels {
			c.Floor = max(c.Floor, level.Guarantee.PerSecond())
			if level.Surge.Given() && level.Surge.Normal.PerSecond() >= c.Normal {
				c.Terms = level.Surge.Terms()
				c.Demand = level.Surge.Normal.PerSecond()
			}
		}
		if slices.ContainsFunc(s.Levels, func(l config.AdmittedLevel) bool { return l.Surge.Given() }) && c.ServiceTime > 0 {
			classes = append(classes, c)
			planned = append(planned, s)
		} else {
			free -= c.Floor * c.ServiceTime / lanes
		}
	}
	servers := pool.SurgeModel(lanes)
	capacities := servers.Plan(classes, max(free, 0))
	for i, rate := range servers.Rates(classes, capacities, free) {
		// Rounding keeps the files the same on every kind of processor.
		planned[i].Start = config.SurgePlan{
			Capacity: quantity.Ratio(capacities[i]*1e4+0.5) * (quantity.One / 1e4), Rate: quantity.Throughput(rate*100+0.5) * (quantity.RequestPerSecond / 100),
		}
	}
}
