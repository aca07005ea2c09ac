// Package wire defines the messages that dispatchers and the manager exchange. Package control carries them over NATS.
//
// There are three exchanges, each started by a dispatcher:
//
//   - A Report of bandwidth demand is answered by a Grant, which is a lease on a bandwidth budget.
//   - A PoolReport on one pool's queues is answered by a queue.Plan.
//   - A Delivery of samples for the ledger is answered by a Receipt.
//
// A manager must work with the previous release's dispatchers, so the JSON keys never change. That is why some keys
// differ from their fields' names.
package wire

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

const (
	// Heartbeat is the longest time between two reports from a dispatcher.
	Heartbeat = 500 * time.Millisecond
	// LeaseDuration is how long a grant is valid, counted from when the dispatcher sent the report that it answers.
	LeaseDuration = 4 * Heartbeat
	// EvaluationLag is how long after each whole second the manager evaluates it. Its samples have arrived by then.
	EvaluationLag = 250 * time.Millisecond
)

// Report tells the manager how much bandwidth a dispatcher's services want, and serves as the dispatcher's heartbeat.
// Each report replaces the previous one.
type Report struct {
	Dispatcher string `json:"dispatcher"`
	Generation string `json:"generation"`
	// Process identifies the process, so that the manager can detect two that run under one name.
	Process int64 `json:"process"`
	// Clock is the dispatcher's own time. The grant echoes it, so a lease does not need synchronised clocks.
	Clock int64 `json:"clock"`
	// GrantNumber is the number of the grant in force, or 0, and Budget is the budget that the dispatcher holds.
	GrantNumber int64              `json:"follows"`
	Budget      quantity.Bandwidth `json:"holds"`
	// Demands omits idle services.
	Demands []Demand `json:"wants"`
	// Metering means that the dispatcher applies throttles, and reports errors, outages and bytes in both directions.
	// The first release's dispatchers do not.
	Metering bool `json:"metering,omitzero"`
}

// Demand is the demand of one service on one dispatcher.
type Demand struct {
	config.ServiceID
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
	// RequestRate is the service's requests a second, and MaximumRate is its maximum throughput, or 0 for none.
	// They are set only for a service that other dispatchers carry too.
	RequestRate float64 `json:"calls,omitzero"`
	MaximumRate float64 `json:"mostCalls,omitzero"`
}

// Grant leases a part of the farm's bandwidth to a dispatcher. Each grant replaces the previous one.
type Grant struct {
	// Epoch changes when another manager becomes active, and when the manager reloads its files.
	Epoch  string `json:"epoch"`
	Number int64  `json:"number"`
	// Clock echoes the Clock of the last report that the manager received.
	Clock  int64              `json:"clock"`
	Budget quantity.Bandwidth `json:"budget"`
	// Parts covers the busy services that other dispatchers carry too. The terms of any other service are split evenly
	// among its dispatchers.
	Parts    []Part          `json:"parts"`
	Switched []SwitchedLevel `json:"switched"`
	// Throttles covers the dispatcher's services that have used an allowance. Parts already allows for them.
	Throttles []ServiceThrottle `json:"throttles,omitempty"`
}

// Retained is the part of a grant that a dispatcher keeps when its lease ends, and when it restarts.
type Retained struct {
	Switched  []SwitchedLevel
	Throttles []ServiceThrottle
}

// Part is one dispatcher's share of a service's terms. It applies only while Level is in force.
type Part struct {
	config.ServiceID
	Level     string             `json:"level"`
	Guarantee quantity.Bandwidth `json:"guarantee"`
	Maximum   quantity.Bandwidth `json:"maximum"`
	// Cap is the dispatcher's fraction of the service's maximum throughput, and Load is its fraction of the requests.
	Cap  float64 `json:"cap"`
	Load float64 `json:"load"`
}

// SwitchedLevel names the level that a constraint or an operator has put a service at, in place of its calendar's.
type SwitchedLevel struct {
	config.ServiceID
	Level string `json:"level"`
}

// PoolReport is a dispatcher's report on one pool. Servers lists the pool as the dispatcher's own files define it, so
// that the manager can tell whether the two agree.
type PoolReport struct {
	Dispatcher string          `json:"dispatcher"`
	Servers    []config.Server `json:"servers"`
	queue.Report
}

// Sample holds what one dispatcher measured in one interval, which is normally a second.
type Sample struct {
	// Number increases within a spool.
	Number     int64  `json:"number"`
	Dispatcher string `json:"dispatcher"`
	record.Run
	// Readings omits the services that have nothing to report.
	Readings []Reading `json:"readings,omitempty"`
}

// Reading is one service's part of a Sample.
type Reading struct {
	config.ServiceID
	Level      string           `json:"level"`
	Usage      record.Usage     `json:"usage,omitzero"`
	Scores     []ObjectiveScore `json:"scores,omitempty"`
	InProgress int              `json:"inProgress,omitzero"`
	// Down lists the classes that have an uptime or outage objective, and no working server.
	Down []string `json:"down,omitempty"`
	// Unreachable means that no backend could take the service's traffic at the end of the sample, or that the
	// dispatcher could not listen for the service. Such a reading is never omitted.
	Unreachable bool `json:"unreachable,omitzero"`
	// Retired marks a reading of traffic that began under terms that a reload has since replaced.
	Retired bool `json:"retired,omitzero"`
}

// ObjectiveScore is an objective with its score.
type ObjectiveScore struct {
	config.Objective
	record.Score
}

// Delivery carries a spool's next samples to the manager: those that follow the sample numbered After.
type Delivery struct {
	Spool   string   `json:"spool"`
	After   int64    `json:"after"`
	Samples []Sample `json:"samples"`
}

// Receipt acknowledges a Delivery.
type Receipt struct {
	// Received is the number of the spool's last sample that the manager has in memory.
	Received int64 `json:"heard"`
	// Stored is the number of the last sample that is in the ledger. The spool may delete samples up to this one.
	Stored int64 `json:"kept"`
}
