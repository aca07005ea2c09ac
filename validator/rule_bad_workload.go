package validator

import (
	"os"
	"slices"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
)

var badWorkload = &rule{
	name: "bad-workload", severity: Error, check: checkWorkload,
	finds: "In `esla simulate`, a load or a failure for something that the site does not have, or a load that does not fit its service.",
}

func checkWorkload(a *audit) {
	if a.Workload == nil || a.Farm == nil || a.Layout == nil || len(a.Faults) > 0 {
		return
	}
	if len(a.Workload.Common.Loads)+len(a.Workload.Cases) == 0 {
		a.report(a.Workload.At, "the workload has no load").Fix = "add a Load for a contract"
	}
	for _, c := range append(slices.Clip(a.Workload.Cases), a.Workload.Common) {
		for i := range c.Loads {
			checkTraffic(a, &c.Loads[i])
		}
		for _, failure := range c.Failures {
			var known []string
			for _, pool := range a.Farm.Pools {
				for _, server := range pool.Servers {
					known = append(known, server.Address.Value.String())
				}
			}
			if name := failure.Server.Value.String(); !slices.Contains(known, name) {
				a.report(failure.Server.At, "the farm has no server %s", name).Fix = suggest(name, known, "delete the failure")
			}
		}
	}
}

func checkTraffic(a *audit, t *model.Traffic) {
	if _, err := os.Stat(t.Log.Value); t.Log.Given() && err != nil {
		a.report(t.Log.At, "cannot read the access log %s: %v", t.Log.Value, safefile.Cause(err))
	}
	contract, service := a.Loaded(t)
	at := t.Contract.At
	switch {
	case contract == nil:
		a.report(at, "the site does not have the contract %s", t.Contract.Value).Fix = "name it as the layout does or, for a draft, simulate it with --with"
		return
	case service == nil && t.Service.Given():
		checkRouteService(a, contract, t.Service, "delete the load")
		return
	case service == nil:
		a.report(at, "%s has several services", contract.File).Fix = "name one with Service"
		return
	}
	var classes []string
	for _, class := range service.Classes {
		classes = append(classes, class.Name.Value)
	}
	switch pool := a.Pool(contract, service); {
	case !a.live(contract):
		a.report(at, "the contract %s has ended", contract.File).Fix = "delete the load, or simulate an earlier day with --at"
	case pool == nil || !service.Address.Given():
		a.report(at, "the service %q has no address, or no pool to serve it", service.Name.Value)
	case t.Class.Given() && !slices.Contains(classes, t.Class.Value):
		a.report(t.Class.At, "the service %q has no class %q", service.Name.Value, t.Class.Value).Fix = suggest(t.Class.Value, classes, "leave Class out")
	case len(t.Sessions) > 0 && service.Sessions == nil:
		a.report(at, "the service %q has no terms for user sessions", service.Name.Value).Fix = "give it Sessions, or load it with Arrivals or Users"
	case len(t.ServiceTimes) == 0 && pool.Throughput.Value == 0:
		a.report(at, "nothing says how long a request takes").Fix = "give the load a ServiceTime, or the pool " + pool.Name.Value + " a Throughput"
	}
}
