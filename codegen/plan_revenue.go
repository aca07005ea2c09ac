package codegen

import (
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

func planSurge(terms *model.Surge) config.Surge {
	if terms == nil {
		return config.Surge{}
	}
	return config.Surge{
		Normal:     terms.Normal,
		Limit:      terms.Limit,
		Within:     config.Duration(terms.Within),
		Percentile: terms.Percentile,
		Penalty:    terms.Penalty,
		Reward:     terms.Reward,
		Interval:   config.Duration(terms.Interval),
	}
}

func planSessions(terms *model.Sessions) config.Sessions {
	if terms == nil {
		return config.Sessions{}
	}
	return config.Sessions{
		Requests:     terms.Requests,
		Rate:         terms.Rate,
		Wait:         config.Duration(terms.Wait),
		Charge:       terms.Charge,
		Penalty:      terms.Penalty,
		Proportional: terms.Proportional,
		Timeout:      config.Duration(terms.Timeout),
	}
}

// planStart sets the first surge plan of each service on a pool. Nothing has been measured yet, so it assumes that a
// service with surge terms is offered its highest normal rate, and any other service its highest guarantee.
func planStart(pool *config.Pool, services []*config.AdmittedService) {
	parallelism := pool.AllLanes()
	free := 1.0 // the share of the pool that the services without surge terms leave
	var classes []surge.Class
	var planned []*config.AdmittedService
	for _, service := range services {
		class := initialSurgeClass(pool, service)
		hasTerms := slices.ContainsFunc(service.Levels, func(l config.AdmittedLevel) bool { return l.Surge.Given() })
		if hasTerms && class.ServiceTime > 0 {
			classes = append(classes, class)
			planned = append(planned, service)
		} else {
			free -= class.Floor * class.ServiceTime / parallelism
		}
	}
	servers := pool.SurgeModel(parallelism)
	capacities := servers.Plan(classes, max(free, 0))
	for i, rate := range servers.Rates(classes, capacities, free) {
		// Rounding keeps the files the same on every kind of processor.
		planned[i].Start = config.SurgePlan{
			Capacity: quantity.Ratio(capacities[i]*1e4+0.5) * (quantity.One / 1e4),
			Rate:     quantity.Throughput(rate*100+0.5) * (quantity.RequestPerSecond / 100),
		}
	}
}

// initialSurgeClass describes a service to the surge optimiser by its highest guarantee and highest normal rate.
func initialSurgeClass(pool *config.Pool, service *config.AdmittedService) surge.Class {
	class := surge.Class{ServiceTime: pool.ServiceTime(service.Weight).Seconds(), Variability: 1}
	for _, level := range service.Levels {
		class.Floor = max(class.Floor, level.Guarantee.PerSecond())
		if level.Surge.Given() && level.Surge.Normal.PerSecond() >= class.Normal {
			class.Terms = level.Surge.Terms()
			class.Demand = level.Surge.Normal.PerSecond()
		}
	}
	return class
}
