// Package wire has the messages that dispatchers and the manager exchange. Package control carries them.
package wire

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

const (
	// Heartbeat is the longest between a dispatcher's reports.
	Heartbeat = 500 * time.Millisecond
	// LeaseDuration is how long a grant holds, from the sending of the report that it answers.
	LeaseDuration = 4 * Heartbeat
)

// Report is what a dispatcher's services want. It replaces the last, and leaves out the idle.
type Report struct {
	Dispatcher string `json:"dispatcher"`
	Generation string `json:"generation"`
	// Process tells it from another that runs under the same name.
	Process int64 `json:"process"`
	// Clock is the dispatcher's own, so that a lease needs no two clocks to agree.
	Clock int64 `json:"clock"`
	// GrantNumber is the number of the grant in force, or 0, and Holds the budget that it has.
	GrantNumber int64              `json:"follows"`
	Budget      quantity.Bandwidth `json:"holds"`
	Demands     []Demand           `json:"wants"`
}

// Demand is the demand of one service on one dispatcher.
type Demand struct {
	config.ServiceID
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
	// Calls, for one that other dispatchers carry too, is its requests a second, and MostCalls its maximum or 0.
	RequestRate float64 `json:"calls,omitzero"`
	MaximumRate float64 `json:"mostCalls,omitzero"`
}

// Grant is a dispatcher's part of the farm. It replaces the last.
type Grant struct {
	// Epoch changes with the manager and its files.
	Epoch  string `json:"epoch"`
	Number int64  `json:"number"`
	// Clock is that of the last report that was heard.
	Clock  int64              `json:"clock"`
	Budget quantity.Bandwidth `json:"budget"`
	// Parts are for the busy services that other dispatchers carry too. Any other
	// service has an even split of its terms.
	Parts    []Part          `json:"parts"`
	Switched []SwitchedLevel `json:"switched"`
}

// Part is a dispatcher's piece of a service's terms, while a level is in force.
type Part struct {
	config.ServiceID
	Level     string             `json:"level"`
	Guarantee quantity.Bandwidth `json:"guarantee"`
	Maximum   quantity.Bandwidth `json:"maximum"`
	// Cap is its fraction of the maximum throughput, and Load that of the requests.
	Cap  float64 `json:"cap"`
	Load float64 `json:"load"`
}

// SwitchedLevel is a service that is not at its calendar's level.
type SwitchedLevel struct {
	config.ServiceID
	Level string `json:"level"`
}

// PoolReport is a dispatcher's report on one pool, as its own files have that.
type PoolReport struct {
	Dispatcher string          `json:"dispatcher"`
	Servers    []config.Server `json:"servers"`
	queue.Report
}

// Sample is what one dispatcher counted, mostly in one second.
type Sample struct {
	// Number rises within a spool.
	Number     int64  `json:"number"`
	Dispatcher string `json:"dispatcher"`
	record.Run
	// Readings leaves out the services of which there is nothing to say.
	Readings []Reading `json:"readings,omitempty"`
}

// Reading is one service's part of a Sample.
type Reading struct {
	config.ServiceID
	Level      string           `json:"level"`
	Usage      record.Usage     `json:"usage,omitzero"`
	Scores     []ObjectiveScore `json:"scores,omitempty"`
	InProgress int              `json:"inProgress,omitzero"`
	// Down lists the classes that are promised a server, and have none.
	Down []string `json:"down,omitempty"`
	// Retired says that it is of what began under terms that have since been replaced.
	Retired bool `json:"retired,omitzero"`
}

// ObjectiveScore is an objective with its score.
type ObjectiveScore struct {
	config.Objective
	record.Score
}

// Delivery is the samples of a spool that come next After some number.
type Delivery struct {
	Spool   string   `json:"spool"`
	After   int64    `json:"after"`
	Samples []Sample `json:"samples"`
}

// Receipt has the number of a spool's last sample that the manager has Heard, and of the last that is Kept in its ledger.
type Receipt struct {
	Received int64 `json:"heard"`
	Stored   int64 `json:"kept"`
}
