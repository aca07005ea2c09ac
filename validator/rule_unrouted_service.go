package validator

var unroutedService = &rule{
	name:     "unrouted-service",
	severity: Error,
	check:    checkServicesRouted,
	finds:    "A service that has no route, in a farm with several pools.",
}

func checkServicesRouted(a *audit) {
	if a.Farm == nil || len(a.Farm.Pools) < 2 || a.Layout == nil || a.Layout.Faulty {
		return
	}
	for contract, service := range a.Services() {
		placed := a.Layout.Dispatchers(contract.File) != nil
		_, routed := a.Layout.RoutedPool(contract.File, service.Name.Value)
		if placed && !routed && service.Name.Given() && service.Address.Given() && a.live(contract) {
			finding := a.report(service.At, "the farm has %d pools, and no route picks one for the service %q",
				len(a.Farm.Pools), service.Name.Value)
			finding.Fix = `add <Route SLA="…" Pool="…"/> for this contract to ` + a.Layout.At.File
			finding.Form.FixIsXML = true
		}
	}
}
