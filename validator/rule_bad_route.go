package validator

import (
	"slices"

	"example.com/esla/model"
)

var badRoute = &rule{
	name:     "bad-route",
	severity: Error,
	check:    checkRoutes,
	finds:    "A route to a pool, contract or service that does not exist, or one that contradicts another.",
}

func checkRoutes(a *audit) {
	if a.Layout == nil {
		return
	}
	contracts := a.contractsByFile()
	for _, route := range a.Layout.Routes {
		checkRoutePool(a, route.Pool)
		file := route.Contract
		if !file.Given() {
			continue
		}
		if contracts[file.Value] == nil && a.Layout.Dispatchers(file.Value) == nil && !a.Layout.Faulty {
			finding := a.report(file.At, "no dispatcher carries the contract %s", file.Value)
			finding.Fix = "name it as its SLA line does, or delete the route"
		}
		checkServiceExists(a, contracts[file.Value], route.Service, "delete the route")
		first, _ := a.Layout.RoutedPool(file.Value, route.Service.Value)
		if first != route.Pool.Value && !a.Layout.Faulty {
			finding := a.report(route.At, "an earlier route already sends this to the pool %q", first)
			finding.Fix = "keep one of them"
		}
	}
}

func checkRoutePool(a *audit, pool model.Stated[string]) {
	if a.Farm == nil || a.Farm.PoolsUnknown || !pool.Given() || a.Farm.Pool(pool.Value) != nil {
		return
	}
	finding := a.report(pool.At, "the farm has no pool %q", pool.Value)
	finding.Fix = suggest(pool.Value, a.poolNames(), "add it to "+a.Farm.At.File)
}

// checkServiceExists reports a service name that the contract does not have. The last argument is as for suggest.
func checkServiceExists(a *audit, contract *model.Contract, service model.Stated[string], otherwise string) {
	if contract == nil || contract.ServicesUnknown || !service.Given() {
		return
	}
	var names []string
	for i := range contract.Services {
		names = append(names, contract.Services[i].Name.Value)
	}
	if !slices.Contains(names, service.Value) {
		finding := a.report(service.At, "%s has no service %q", contract.File, service.Value)
		finding.Fix = suggest(service.Value, names, otherwise)
	}
}

func (a *audit) contractsByFile() map[string]*model.Contract {
	contracts := map[string]*model.Contract{}
	for _, contract := range a.Contracts {
		contracts[contract.File] = contract
	}
	return contracts
}

func (a *audit) poolNames() []string {
	var names []string
	for _, pool := range a.Farm.Pools {
		names = append(names, pool.Name.Value)
	}
	return names
}
