package validator

import "example.com/esla/model/calendar"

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
		if _, promised := firstPromise(service, Storage); promised {
			sum.addOn(keptSchedule(service.Schedule), contract, service, int64(max(service.Depth, 1)), 1)
		}
	}
	a.checkLimit(sum, "farm", "", plain(a.Farm.Storage))
}

// keptSchedule has every level count at all hours within its dates, because data
// does not go away when a window closes or another level takes over.
func keptSchedule(schedule calendar.Schedule) calendar.Schedule {
	kept := make(calendar.Schedule, len(schedule))
	for i, timing := range schedule {
		kept[i].Trigger = calendar.ByConstraint
		for _, window := range timing.Windows {
			window.Days, window.From, window.To = calendar.EveryDay, 0, calendar.EndOfDay
			kept[i].Windows = append(kept[i].Windows, window)
		}
	}
	return kept
}
