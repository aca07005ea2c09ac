package validator

import "example.com/esla/model"

var farmBandwidth = &rule{
	name:     "farm-bandwidth",
	severity: Error,
	check:    checkLimits(farmLimits),
	finds:    "An instant at which the bandwidth guarantees add up to more than the farm has.",
}

// farmLimits returns the farm's bandwidth limit, if the farm states one.
func farmLimits(site *model.Site) []*Limit {
	if !site.Farm.Bandwidth.Given() {
		return nil
	}
	sum := newTally(Bandwidth)
	for contract, service := range site.Services() {
		sum.add(contract, service, 1, 1)
	}
	return []*Limit{newLimit(site, "farm", "", asInt64(site.Farm.Bandwidth), sum)}
}
