package validator

import "example.com/esla/model"

var poolThroughput = &rule{
	name: "pool-throughput", severity: Error, check: checkPoolThroughput,
	finds: "An instant at which the throughput guarantees on a pool, each times its `BenchmarkValue` over 100, add up to more than it can serve.",
}

func checkPoolThroughput(a *audit) {
	if a.Farm == nil {
		return
	}
	sums := map[*model.Pool]*tally{}
	for i := range a.Farm.Pools {
		if pool := &a.Farm.Pools[i]; pool.Throughput.Given() {
			sums[pool] = newTally(Throughput)
		}
	}
	for contract, service := range a.Services() {
		if sum := sums[a.Pool(contract, service)]; sum != nil {
			sum.add(contract, service, int64(service.Weight), int64(model.StandardWeight))
		}
	}
	for i := range a.Farm.Pools {
		if pool := &a.Farm.Pools[i]; pool.Throughput.Given() {
			a.checkLimit(sums[pool], "pool", pool.Name.Value, plain(pool.Throughput))
		}
	}
}
