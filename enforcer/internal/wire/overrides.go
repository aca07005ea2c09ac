package wire

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Overrides holds every run-time decision that is not in the generated files: switched levels and operators'
// overrides. The recorder passes it to the manager within one process, so it is never serialised. Each value replaces
// the previous one whole, and must not be modified once it has been passed on.
type Overrides struct {
	// Levels holds the level of each service that a constraint or an operator has switched.
	Levels map[config.ServiceID]string
	// Budgets caps the bandwidth of dispatchers, by name.
	Budgets map[string]quantity.Bandwidth
	// Shares fixes the slots of classes.
	Shares map[config.ClassID]float64
	// Weights fixes the routing weights of servers, by pool name and then by server address.
	Weights map[string]map[string]float64
	// Throttles holds the lower maximums of the services that have used an allowance.
	Throttles map[config.ServiceID]Throttle
}
