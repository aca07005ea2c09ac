package wire

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Overrides are all that has been decided apart from the generated files. They replace the
// last, and nobody changes them once they are given.
type Overrides struct {
	// Levels has the level that each switched service is at.
	Levels map[config.ServiceID]string
	// Budgets has the most for some dispatchers, and Shares the slots of some classes.
	Budgets map[string]quantity.Bandwidth
	Shares  map[config.ClassID]float64
	// Weights are by pool, and then by server.
	Weights map[string]map[string]float64
}
