package validator

import "example.com/esla/model"

var farmStorage = &rule{
	name:     "farm-storage",
	severity: Error,
	check:    checkLimits(storageLimits),
	finds: "An instant at which hosted data and backups, each backup times its `Depth`, " +
		"need more storage than the farm has.",
}

// storageLimits returns the farm's storage limit, if the farm states one. Stored data takes space at all hours,
// whichever level is in force.
func storageLimits(site *model.Site) []*Limit {
	if !site.Farm.Storage.Given() {
		return nil
	}
	sum := newTally(Storage)
	for contract, service := range site.Services() {
		if _, promised := firstPromise(service, Storage); promised {
			sum.addOn(service.Schedule.AtAllHours(), contract, service, int64(max(service.Depth, 1)), 1)
		}
	}
	return []*Limit{newLimit(site, "farm", "", asInt64(site.Farm.Storage), sum)}
}
