package enforcer

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// Due gives the bandwidth that the contracts owe each service at an instant, if
// the busy ones want all that they can get and the others nothing. It takes the
// farm as a whole, with no dispatcher's limit in the way.
func Due(manager *config.Manager, busy map[config.ServiceID]bool, at time.Time) map[config.ServiceID]quantity.Bandwidth {
	claims := make([]policy.Claim, len(manager.Services))
	for i, service := range manager.Services {
		if level, _ := service.LevelAt(at, ""); busy[service.ServiceID] {
			claims[i] = policy.Claim{Terms: policy.TermsOf(level, service.Priority), Want: quantity.Unlimited}
		}
	}
	due := map[config.ServiceID]quantity.Bandwidth{}
	for i, award := range policy.Share(manager.Bandwidth, claims) {
		due[manager.Services[i].ServiceID] = award
	}
	return due
}
