package validator

import (
	"fmt"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/schema"
)

var uncheckedGuarantee = &rule{
	name: "unchecked-guarantee", severity: Warning, check: checkGuaranteesCheckable,
	finds: "Throughput, storage or a response time that is promised where the farm declares no capacity for it, or weighed by another benchmark than its pool's.",
}

// gap is a capacity that the farm leaves unsaid. Each gets one warning, in the
// farm, where it can be mended or silenced.
type gap struct {
	resource   Resource
	at         schema.Position
	cause, fix string
}

func checkGuaranteesCheckable(a *audit) {
	if a.Farm == nil || a.Farm.Faulty {
		return
	}
	promises := map[gap][]schema.Position{}
	note := func(g gap, at schema.Position) { promises[g] = append(promises[g], at) }
	for contract, service := range a.Services() {
		if !a.live(contract) {
			continue
		}
		if at, promised := firstPromise(service, Storage); promised && !a.Farm.Storage.Given() {
			note(gap{Storage, a.Farm.At, "the farm declares none", "add <Storage> to the farm"}, at)
		}
		for _, class := range service.Classes {
			if pool := a.Pool(contract, service); class.Response.Within.Given() && (pool == nil || pool.ServiceTime() == 0) {
				g := gap{"response time", a.Farm.At, "no pool with a throughput, and a concurrency for each server, serves it", "state both in its pool"}
				if pool != nil {
					g.at = pool.Name.At
				}
				note(g, class.Response.Within.At)
				break
			}
		}
		at, promised := firstPromise(service, Throughput)
		switch pool := a.Pool(contract, service); {
		case !promised:
		case len(a.Farm.Pools) == 0:
			note(gap{Throughput, a.Farm.At, "the farm has no pools", `add <Pools> with a <Pool Throughput="…">`}, at)
		case pool == nil:
			note(gap{Throughput, a.Farm.At, "no route picks a pool for it", "add a Route to the layout"}, at)
		case !pool.Throughput.Given():
			note(gap{Throughput, pool.Name.At, "this pool declares none", `add Throughput="…" to the pool`}, at)
		case pool.Benchmark != "" && service.Benchmark.Given() && !strings.EqualFold(pool.Benchmark, service.Benchmark.Value):
			a.report(service.Benchmark.At, "this weight is by %q, but the pool %q was measured by %q, so its check may be off",
				service.Benchmark.Value, pool.Name.Value, pool.Benchmark).Fix = "state the weight by the pool's benchmark"
		}
	}
	for g, places := range promises {
		finding := a.report(g.at, "the %s promised to %s cannot be checked: %s", g.resource, spelling.Count(len(places), "service"), g.cause)
		finding.Details = []string{fmt.Sprintf("the first is at %s", place(places[0], g.at))}
		finding.Fix = g.fix
	}
}

func firstPromise(service *model.Service, resource Resource) (schema.Position, bool) {
	for i := range service.Levels {
		if promise := resource.Promised(&service.Levels[i]); promise.Value > 0 {
			return promise.At, true
		}
	}
	return schema.Position{}, false
}
