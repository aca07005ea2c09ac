package validator

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/schema"
)

var uncheckedGuarantee = &rule{
	name:     "unchecked-guarantee",
	severity: Warning,
	check:    checkGuaranteesCheckable,
	finds: "Throughput, storage or a response time that is promised where the farm declares no capacity for it, " +
		"or weighed by another benchmark than its pool's.",
}

// undeclaredCapacity is a capacity that the farm does not state. Each gets one warning, however many services are
// promised some of it. The warning is in the farm, where it can be fixed or silenced.
type undeclaredCapacity struct {
	resource   Resource
	at         schema.Position
	cause, fix string
	fixIsXML   bool
}

// uncheckedPromises has the positions of the promises that depend on each undeclared capacity, one for each service.
type uncheckedPromises map[undeclaredCapacity][]schema.Position

func checkGuaranteesCheckable(a *audit) {
	if a.Farm == nil || a.Farm.Faulty {
		return
	}
	unchecked := uncheckedPromises{}
	for contract, service := range a.Services() {
		if !a.live(contract) {
			continue
		}
		pool := a.Pool(contract, service)
		unchecked.addStorage(a.Farm, service)
		unchecked.addResponseTime(a.Farm, pool, service)
		unchecked.addThroughput(a.Farm, pool, service)
		checkBenchmark(a, pool, service)
	}
	for capacity, promises := range unchecked {
		finding := a.report(capacity.at, "the %s promised to %s cannot be checked: %s",
			capacity.resource, spelling.Count(len(promises), "service"), capacity.cause)
		finding.Details = []string{"the first is at " + formatPosition(promises[0], capacity.at)}
		finding.Fix = capacity.fix
		finding.Form.FixIsXML = capacity.fixIsXML
	}
}

func (u uncheckedPromises) addStorage(farm *model.Farm, service *model.Service) {
	at, promised := firstPromise(service, Storage)
	if !promised || farm.Storage.Given() {
		return
	}
	capacity := undeclaredCapacity{
		resource: Storage,
		at:       farm.At,
		cause:    "the farm declares none",
		fix:      "add <Storage> to the farm",
		fixIsXML: true,
	}
	u[capacity] = append(u[capacity], at)
}

func (u uncheckedPromises) addResponseTime(farm *model.Farm, pool *model.Pool, service *model.Service) {
	i := slices.IndexFunc(service.Classes, func(class model.Class) bool { return class.Response.Within.Given() })
	if i < 0 || pool != nil && pool.ServiceTime() != 0 {
		return
	}
	capacity := undeclaredCapacity{
		resource: "response time",
		at:       farm.At,
		cause:    "no pool with a throughput serves it",
		fix:      "give its pool a Throughput",
	}
	if pool != nil {
		capacity.at = pool.Name.At
	}
	u[capacity] = append(u[capacity], service.Classes[i].Response.Within.At)
}

func (u uncheckedPromises) addThroughput(farm *model.Farm, pool *model.Pool, service *model.Service) {
	at, promised := firstPromise(service, Throughput)
	if !promised {
		return
	}
	capacity := undeclaredCapacity{resource: Throughput, at: farm.At}
	switch {
	case len(farm.Pools) == 0:
		capacity.cause = "the farm has no pools"
		capacity.fix = `add <Pools> with a <Pool Throughput="…">`
		capacity.fixIsXML = true
	case pool == nil:
		capacity.cause = "no route picks a pool for it"
		capacity.fix = "add a Route to the layout"
	case !pool.Throughput.Given():
		capacity.at = pool.Name.At
		capacity.cause = "this pool declares none"
		capacity.fix = `add Throughput="…" to the pool`
		capacity.fixIsXML = true
	default:
		return
	}
	u[capacity] = append(u[capacity], at)
}

// checkBenchmark reports a service whose throughput guarantee is weighted by another benchmark than its pool's.
func checkBenchmark(a *audit, pool *model.Pool, service *model.Service) {
	if _, promised := firstPromise(service, Throughput); !promised || pool == nil || !pool.Throughput.Given() {
		return
	}
	benchmark := service.Benchmark
	if pool.Benchmark == "" || !benchmark.Given() || strings.EqualFold(pool.Benchmark, benchmark.Value) {
		return
	}
	finding := a.report(benchmark.At,
		"this weight is by %q, but the pool %q was measured by %q, so its check may be off",
		benchmark.Value, pool.Name.Value, pool.Benchmark)
	finding.Fix = "state the weight by the pool's benchmark"
}

// firstPromise returns the position of a service's first guarantee of a resource, or false if it has none.
func firstPromise(service *model.Service, resource Resource) (schema.Position, bool) {
	for i := range service.Levels {
		if promise := resource.Promised(&service.Levels[i]); promise.Value > 0 {
			return promise.At, true
		}
	}
	return schema.Position{}, false
}
