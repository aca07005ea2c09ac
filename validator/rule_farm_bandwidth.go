package validator

var farmBandwidth = &rule{
	name: "farm-bandwidth", severity: Error, check: checkFarmBandwidth,
	finds: "An instant at which the bandwidth guarantees add up to more than the farm has.",
}

func checkFarmBandwidth(a *audit) {
	if a.Farm == nil || !a.Farm.Bandwidth.Given() {
		return
	}
	sum := newTally(Bandwidth)
	for contract, service := range a.Services() {
		sum.add(contract, service, 1, 1)
	}
	a.checkLimit(sum, "farm", "", plain(a.Farm.Bandwidth))
}
