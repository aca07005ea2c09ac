package validator

import (
	"os"
	"slices"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
)

var badWorkload = &rule{
	name:     "bad-workload",
	severity: Error,
	check:    checkWorkload,
	finds: "In `esla simulate`, a load or a failure for something that the site does not have, " +
		"or a load that does not fit its service.",
}

func checkWorkload(a *audit) {
	if a.Workload == nil || a.Farm == nil || a.Layout == nil || len(a.Faults) > 0 {
		return
	}
	if len(a.Workload.Common.Loads)+len(a.Workload.Cases) == 0 {
		finding := a.report(a.Workload.At, "the workload has no load")
		finding.Fix = "add a Load for a contract"
	}
	for _, c := range append(slices.Clip(a.Workload.Cases), a.Workload.Common) {
		for i := range c.Loads {
			checkTraffic(a, &c.Loads[i])
		}
		for _, failure := range c.Failures {
			checkFailedServer(a, failure.Server)
		}
	}
}

func checkFailedServer(a *audit, failed model.Stated[address.Server]) {
	var known []string
	for _, pool := range a.Farm.Pools {
		for _, server := range pool.Servers {
			known = append(known, server.Address.Value.String())
		}
	}
	if name := failed.Value.String(); !slices.Contains(known, name) {
		finding := a.report(failed.At, "the farm has no server %s", name)
		finding.Fix = suggest(name, known, "delete the failure")
	}
}

func checkTraffic(a *audit, t *model.Traffic) {
	if t.Log.Given() {
		if _, err := os.Stat(t.Log.Value); err != nil {
			a.report(t.Log.At, "cannot read the access log %s: %v", t.Log.Value, safefile.Cause(err))
		}
	}
	contract, service := a.Loaded(t)
	at := t.Contract.At
	switch {
	case contract == nil:
		finding := a.report(at, "the site does not have the contract %s", t.Contract.Value)
		finding.Fix = "name it as the layout does or, for a draft, simulate it with --with"
		return
	case service == nil && t.Service.Given():
		checkServiceExists(a, contract, t.Service, "delete the load")
		return
	case service == nil:
		finding := a.report(at, "%s has several services", contract.File)
		finding.Fix = "name one with Service"
		return
	}
	var classes []string
	for _, class := range service.Classes {
		classes = append(classes, class.Name.Value)
	}
	pool := a.Pool(contract, service)
	switch {
	case !a.live(contract):
		finding := a.report(at, "the contract %s has ended", contract.File)
		finding.Fix = "delete the load, or simulate an earlier day with --at"
	case pool == nil || !service.Address.Given():
		a.report(at, "the service %q has no address, or no pool to serve it", service.Name.Value)
	case t.Class.Given() && !slices.Contains(classes, t.Class.Value):
		finding := a.report(t.Class.At, "the service %q has no class %q", service.Name.Value, t.Class.Value)
		finding.Fix = suggest(t.Class.Value, classes, "leave Class out")
	case len(t.Sessions) > 0 && service.Sessions == nil:
		finding := a.report(at, "the service %q has no terms for user sessions", service.Name.Value)
		finding.Fix = "give it Sessions, or load it with Arrivals or Users"
	case len(t.ServiceTimes) == 0 && pool.Throughput.Value == 0:
		finding := a.report(at, "nothing says how long a request takes")
		finding.Fix = "give the load a ServiceTime, or the pool " + pool.Name.Value + " a Throughput"
	}
}
