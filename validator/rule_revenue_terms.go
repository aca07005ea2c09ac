package validator

import (
	"example.com/esla/internal/queueing/surge"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

var (
	badRevenueTerms = &rule{
		name: "bad-revenue-terms", severity: Error, check: checkRevenueTerms,
		finds: "Surge terms whose limit is below their normal rate, whose pool does not state its throughput, or whose service has user sessions too.",
	}
	unkeptRevenueTerms = &rule{
		name: "unkept-revenue-terms", severity: Warning, check: checkRevenueIsKept,
		finds: "Surge terms whose response time the pool's bound cannot promise at any rate, or user sessions on a pool whose slots are not stated.",
	}
)

func checkRevenueTerms(a *audit) {
	for contract, service := range a.servicesAndGrades() {
		for _, level := range service.Levels {
			switch terms, pool := level.Surge, a.Pool(contract, service); {
			case terms == nil:
			case terms.Limit < terms.Normal:
				a.report(terms.At, "the surge throughput of %s is below the normal one of %s", terms.Limit, terms.Normal).Fix = "raise Limit, or lower Normal"
			case service.Sessions != nil:
				a.report(terms.At, "surge terms refuse single requests, and the user sessions on line %d are served whole", service.Sessions.At.Line).Fix = "keep one of them"
			case pool != nil && contract != a.Grades && a.live(contract) && pool.Throughput.Value == 0 && !a.Farm.PoolsUnknown:
				a.report(terms.At, "surge terms cannot be planned on the pool %s, which does not say what it can serve", pool.Name.Value).
					Fix = "give the pool a Throughput in " + a.Farm.At.File
			}
		}
	}
}

func checkRevenueIsKept(a *audit) {
	for contract, service := range a.Services() {
		pool := a.Pool(contract, service)
		if pool == nil || !a.live(contract) {
			continue
		}
		if terms := service.Sessions; terms != nil && pool.Slots() == 0 {
			a.report(terms.At, "every user session is accepted until the concurrency of the pool %s has been found", pool.Name.Value).
				Fix = "give each of its servers a Concurrency"
		}
		for _, level := range service.Levels {
			if terms := level.Surge; terms != nil && pool.Throughput.Value > 0 && service.Weight > 0 {
				checkTail(a, terms, service, pool)
			}
		}
	}
}

func checkTail(a *audit, terms *model.Surge, service *model.Service, pool *model.Pool) {
	lanes := pool.Slots()
	if lanes == 0 || pool.ProcessorSharing {
		lanes = len(pool.Servers)
	}
	own := float64(lanes) / pool.Throughput.Value.PerSecond() * float64(service.Weight) / float64(model.StandardWeight)
	servers := surge.Pool{Servers: float64(lanes), Sharing: pool.ProcessorSharing, Bound: surge.Bound(pool.Surge)}
	if !servers.Promises(surge.Class{Terms: surge.Terms{Within: terms.Within.Seconds(), Tail: 1 - terms.Percentile.Float()}, ServiceTime: own, Variability: 1}) {
		a.report(terms.At, "the pool %s takes %s for a request, and its %s policy cannot promise %s within %s at any rate",
			pool.Name.Value, roughly(own), pool.Surge, terms.Percentile.Percent(), quantity.FormatDuration(terms.Within)).
			Fix = "allow more time, or expect penalties"
	}
}
