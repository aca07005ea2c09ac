package enforcer

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// Due returns the bandwidth that the contracts entitle each service to at an instant, if the busy services want all
// they can get and the others want nothing. It treats the farm as a whole, and ignores the dispatchers' own limits.
func Due(
	manager *config.Manager,
	busy map[config.ServiceID]bool,
	at time.Time,
) map[config.ServiceID]quantity.Bandwidth {
	claims := make([]policy.Claim, len(manager.Services))
	for i, service := range manager.Services {
		if busy[service.ServiceID] {
			level, _ := service.LevelAt(at, "")
			claims[i] = policy.Claim{Terms: policy.TermsOf(level, service.Priority), Want: quantity.Unlimited}
		}
	}
	due := map[config.ServiceID]quantity.Bandwidth{}
	for i, award := range policy.Share(manager.Bandwidth, claims) {
		due[manager.Services[i].ServiceID] = award
	}
	return due
}
