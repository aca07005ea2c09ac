package config

import (
	"slices"
	"time"

	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// ServiceID identifies a service within a site, by the names of its contract and of the service.
type ServiceID struct {
	Contract string `json:"contract"`
	Service  string `json:"service"`
}

// String returns "contract / service".
func (id ServiceID) String() string { return id.Contract + " / " + id.Service }

// Terms says how much bandwidth a service is promised, and when.
type Terms struct {
	ServiceID
	// Priority decides which service gets spare capacity first. The lower number wins.
	Priority int `json:"priority"`
	// Term holds the contract's first and last day. Default: no start and no end.
	Term   calendar.Term `json:"term"`
	Levels []Level       `json:"levels"`
}

// Level holds one service level's bandwidth terms, and says when the level is in force.
type Level struct {
	Name string `json:"name"`
	calendar.Timing
	// Constraints lists conditions in the Expr language. A level that has any is in force while all are true.
	Constraints []string `json:"constraints,omitempty"`
	// Hold is how long the constraints must have been true before the level starts, or false before it ends.
	// Default: 1 min, or 0 for a level with no constraints.
	Hold Duration `json:"hold,omitzero"`
	// Guarantee is the bandwidth that the service gets whenever it wants it. Default: 0.
	Guarantee quantity.Bandwidth `json:"guarantee"`
	// Maximum is the most bandwidth that the service may use. 0 lets nothing through. Default: nil, for no limit.
	Maximum *quantity.Bandwidth `json:"maximum,omitempty"`
}

// Limit returns the level's maximum bandwidth, or quantity.Unlimited if the level has none.
func (l Level) Limit() quantity.Bandwidth {
	if l.Maximum == nil {
		return quantity.Unlimited
	}
	return *l.Maximum
}

// Schedule returns the timing of each level, in the order of Levels.
func (t *Terms) Schedule() calendar.Schedule {
	schedule := make(calendar.Schedule, len(t.Levels))
	for i := range t.Levels {
		schedule[i] = t.Levels[i].Timing
	}
	return schedule
}

// Index returns the position of the named level in Levels, or calendar.NoLevel if there is no such level.
func (t *Terms) Index(level string) int {
	return slices.IndexFunc(t.Levels, func(l Level) bool { return l.Name == level })
}

// LevelAt returns the level in force at a time, and reports whether the contract is running then.
// switched names the level that an operator or a constraint has selected, or is empty.
//
// If no level is in force, the result has no name, no guarantee and no limit. Outside the contract's
// term, its maximum is 0.
func (t *Terms) LevelAt(at time.Time, switched string) (level Level, running bool) {
	if !t.Term.Covers(at) {
		return Level{Maximum: new(quantity.Bandwidth)}, false
	}
	i := t.Schedule().InForce(calendar.At(at), t.Index(switched))
	if i == calendar.NoLevel {
		return Level{}, true
	}
	return t.Levels[i], true
}
