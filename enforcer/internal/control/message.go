// Package control is the network over which dispatchers report their demand and their
// measurements, the manager grants their budgets and plans, and managers keep one ledger.
package control

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/internal/ledger"
	"example.com/esla/model/quantity"
)

const (
	// Heartbeat is the longest between a dispatcher's reports.
	Heartbeat = 500 * time.Millisecond
	// Lease is how long a grant holds, from the sending of the report that it answers.
	Lease = 4 * Heartbeat
)

// Report is what a dispatcher's services want. It replaces the last, and leaves out the idle.
type Report struct {
	Dispatcher string `json:"dispatcher"`
	Generation string `json:"generation"`
	// Process tells it from another that runs under the same name.
	Process int64 `json:"process"`
	// Clock is the dispatcher's own, so that a lease needs no two clocks to agree.
	Clock int64 `json:"clock"`
	// Follows is the number of the grant in force, or 0, and Holds the budget that it has.
	Follows int64              `json:"follows"`
	Holds   quantity.Bandwidth `json:"holds"`
	Wants   []Want             `json:"wants"`
}

// Want is the demand of one service on one dispatcher.
type Want struct {
	config.ServiceID
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
	// Calls, for one that other dispatchers carry too, is its requests a second, and MostCalls its maximum or 0.
	Calls     float64 `json:"calls,omitzero"`
	MostCalls float64 `json:"mostCalls,omitzero"`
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
	Parts    []Part     `json:"parts"`
	Switched []Switched `json:"switched"`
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

// Switched is a service that is not at its calendar's level.
type Switched struct {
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
	ledger.Run
	// Readings leaves out the services of which there is nothing to say.
	Readings []Reading `json:"readings,omitempty"`
}

// Reading is one service's part of a Sample.
type Reading struct {
	config.ServiceID
	Level      string       `json:"level"`
	Usage      ledger.Usage `json:"usage,omitzero"`
	Scores     []Scored     `json:"scores,omitempty"`
	InProgress int          `json:"inProgress,omitzero"`
	// Down lists the classes that are promised a server, and have none.
	Down []string `json:"down,omitempty"`
	// Retired says that it is of what began under terms that have since been replaced.
	Retired bool `json:"retired,omitzero"`
}

// Scored is an objective with its score.
type Scored struct {
	config.Objective
	ledger.Score
}

// Delivery is the samples of a spool that come next After some number.
type Delivery struct {
	Spool   string   `json:"spool"`
	After   int64    `json:"after"`
	Samples []Sample `json:"samples"`
}

// Receipt has the number of a spool's last sample that the manager has Heard, and of the last that is Kept in its ledger.
type Receipt struct {
	Heard int64 `json:"heard"`
	Kept  int64 `json:"kept"`
}
