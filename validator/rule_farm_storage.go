package validator

var farmStorage = &rule{
	name: "farm-storage", severity: Error, check: checkFarmStorage,
	finds: "An instant at which hosted data and backups, each backup times its `Depth`, need more storage than the farm has.",
}

func checkFarmStorage(a *audit) {
	if a.Farm == nil || !a.Farm.Storage.Given() {
		return
	}
	sum := newTally(Storage)
	for contract, service := range a.Services() {
		sum.add(contract, service, int64(max(service.Depth, 1)), 1)
	}
	a.checkLimit(sum, "farm", "", plain(a.Farm.Storage))
}
