package validator

import (
	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

var (
	badRevenueTerms = &rule{
		name:     "bad-revenue-terms",
		severity: Error,
		check:    checkRevenueTerms,
		finds: "Surge terms whose limit is below their normal rate, whose pool does not state its throughput, " +
			"or whose service has user sessions too.",
	}
	unkeptRevenueTerms = &rule{
		name:     "unkept-revenue-terms",
		severity: Warning,
		check:    checkRevenueTermsCanBeKept,
		finds: "Surge terms whose response time the pool's bound cannot promise at any rate, " +
			"or user sessions on a pool whose slots are not stated.",
	}
)

func checkRevenueTerms(a *audit) {
	for contract, service := range a.servicesAndGrades() {
		for _, level := range service.Levels {
			if level.Surge != nil {
				checkSurgeTerms(a, contract, service, level.Surge)
			}
		}
	}
}

// checkSurgeTerms reports the first reason why a level's surge terms cannot be planned.
func checkSurgeTerms(a *audit, contract *model.Contract, service *model.Service, terms *model.Surge) {
	pool := a.Pool(contract, service)
	deployed := pool != nil && contract != a.Grades && a.live(contract)
	switch {
	case terms.Limit < terms.Normal:
		finding := a.report(terms.At, "the surge throughput of %s is below the normal one of %s",
			terms.Limit, terms.Normal)
		finding.Fix = "raise Limit, or lower Normal"
	case service.Sessions != nil:
		finding := a.report(terms.At,
			"surge terms refuse single requests, and the user sessions%s are served whole",
			citeLine(service.Sessions.At))
		finding.Fix = "keep one of them"
	case deployed && pool.Throughput.Value == 0 && !a.Farm.PoolsUnknown:
		finding := a.report(terms.At,
			"surge terms cannot be planned on the pool %s, which does not say what it can serve", pool.Name.Value)
		finding.Fix = "give the pool a Throughput in " + a.Farm.At.File
	}
}

func checkRevenueTermsCanBeKept(a *audit) {
	for contract, service := range a.Services() {
		pool := a.Pool(contract, service)
		if pool == nil || !a.live(contract) {
			continue
		}
		if service.Sessions != nil && pool.Slots() == 0 {
			finding := a.report(service.Sessions.At,
				"every user session is accepted until the concurrency of the pool %s has been found", pool.Name.Value)
			finding.Fix = "give each of its servers a Concurrency"
		}
		for _, level := range service.Levels {
			if level.Surge != nil && pool.Throughput.Value > 0 && service.Weight > 0 {
				checkSurgePercentile(a, level.Surge, service, pool)
			}
		}
	}
}

// checkSurgePercentile reports surge terms whose response time percentile the pool misses even when it is almost idle.
func checkSurgePercentile(a *audit, terms *model.Surge, service *model.Service, pool *model.Pool) {
	servers := pool.QueueingModel()
	planned := surge.Pool{
		Servers: float64(servers.Parallelism(servers.Servers...)),
		Sharing: pool.ProcessorSharing,
		Bound:   surge.BoundFor(pool.Surge),
	}
	class := surge.Class{
		Terms:       surge.Terms{Within: terms.Within.Seconds(), Tail: 1 - terms.Percentile.Float()},
		ServiceTime: servers.ServiceTime(service.Weight),
		Variability: 1,
	}
	if planned.Promises(class) {
		return
	}
	finding := a.report(terms.At,
		"the pool %s takes %s for a request, and its %s policy cannot promise %s within %s at any rate",
		pool.Name.Value, formatSeconds(class.ServiceTime), pool.Surge,
		terms.Percentile.Percent(), quantity.FormatDuration(terms.Within))
	finding.Fix = "allow more time, or expect penalties"
}
