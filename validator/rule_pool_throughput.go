package validator

import "example.com/esla/model"

var poolThroughput = &rule{
	name:     "pool-throughput",
	severity: Error,
	check:    checkLimits(poolLimits),
	finds: "An instant at which the throughput guarantees on a pool, each times its `BenchmarkValue` over 100, " +
		"add up to more than it can serve.",
}

// poolLimits returns the limit of each pool that states its throughput.
func poolLimits(site *model.Site) (limits []*Limit) {
	sums := map[*model.Pool]*tally{}
	for i := range site.Farm.Pools {
		if pool := &site.Farm.Pools[i]; pool.Throughput.Given() {
			sums[pool] = newTally(Throughput)
			limits = append(limits, newLimit(site, "pool", pool.Name.Value, asInt64(pool.Throughput), sums[pool]))
		}
	}
	for contract, service := range site.Services() {
		if sum := sums[site.Pool(contract, service)]; sum != nil {
			sum.add(contract, service, int64(service.Weight), int64(model.StandardWeight))
		}
	}
	return limits
}
