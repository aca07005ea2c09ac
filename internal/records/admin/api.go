// Package admin defines the enforcer's admin API: its routes, its JSON types, and a client for the commands. Package
// console serves the API. Rates are per second, bandwidths are in bytes per second, and times are in seconds.
//
// The simulator links this package, so it must not import the ledger.
package admin

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/clause"
)

// The routes of the admin API. EventRoute switches a service's level.
const (
	StatusRoute    = "/api/status"
	HistoryRoute   = "/api/history"
	EventRoute     = "/api/event"
	OverrideRoute  = "/api/override"
	StatementRoute = "/api/statement"
	ReloadRoute    = "/api/reload"
)

// Status is a snapshot of a running farm, as one process sees it.
type Status struct {
	Role       Role      `json:"role"`
	Now        time.Time `json:"now"`
	Started    time.Time `json:"started"`
	Generation string    `json:"generation"`
	// Active names the active manager. Only a standby manager sets it.
	Active string `json:"active,omitempty"`
	// Spooled counts the process's samples that the ledger does not have yet.
	Spooled int `json:"spooled"`
	// Alarms lists what is wrong with the ledger, the mail, the network or the dispatchers.
	Alarms []string `json:"alarms"`
	// Outbox counts the mails that have not been sent yet.
	Outbox      int          `json:"outbox"`
	Services    []Service    `json:"services"`
	Dispatchers []Dispatcher `json:"dispatchers"`
	Pools       []Pool       `json:"pools"`
	// Violations and Events hold only the most recent entries, the newest first.
	Violations []Violation `json:"violations"`
	Events     []Event     `json:"events"`
	// Overrides lists the overrides that are in force.
	Overrides []record.Override `json:"overrides"`
}

// Role is the part that a process plays in the farm. A process that is not the active manager reports only on its own
// dispatchers.
type Role string

// The roles.
const (
	WholeFarm      Role = "farm"
	ActiveManager  Role = "manager"
	StandbyManager Role = "standby"
	OneDispatcher  Role = "dispatcher"
)

// Reloaded is the response to a reload: the generation of the process's files before and after.
type Reloaded struct {
	Before     string `json:"before"`
	Generation string `json:"generation"`
}

// Service is the status of one service, summed over its dispatchers. Its rates cover the last ten seconds.
type Service struct {
	config.ServiceID
	Level string       `json:"level"`
	Cause record.Cause `json:"cause"`
	// Switchable lists the levels that an operator can switch the service to.
	Switchable []string `json:"switchable"`
	Bandwidth  Rates    `json:"bandwidth"`
	Throughput Rates    `json:"throughput"`
	Response   float64  `json:"response"`
	// Availability is the lowest availability of any of the service's guarantees, each over its running interval.
	Availability float64 `json:"availability"`
	// Violating counts the service's open violations.
	Violating int `json:"violating"`
	// Maintenance is true while a maintenance window suspends the service's promises.
	Maintenance bool `json:"maintenance,omitzero"`
	// Allowances lists those of the service's allowances that have a lower maximum in place of overage.
	Allowances []Allowance `json:"allowances,omitempty"`
}

// IsThrottled reports whether the service has a lower maximum, because it has used up an allowance.
func (s Service) IsThrottled() bool {
	return slices.ContainsFunc(s.Allowances, func(a Allowance) bool { return a.Throttled })
}

// Allowance is the use of an allowance in the present billing month.
type Allowance struct {
	Of clause.Metered `json:"of"`
	// Pooled means that Included and Used are shared with other services of the contract.
	Pooled bool `json:"pooled"`
	// Included and Used are bytes, or requests.
	Included int64 `json:"included"`
	Used     int64 `json:"used"`
	// Throttled is true once the allowance is used up. The service is then held to Maximum, in bytes or requests a
	// second, until the month ends at Until.
	Throttled bool      `json:"throttled"`
	Maximum   float64   `json:"maximum"`
	Until     time.Time `json:"until"`
}

// Rates are what a service is guaranteed, what it asks for, and what it gets.
type Rates struct {
	Promised  float64 `json:"promised"`
	Demanded  float64 `json:"demanded"`
	Delivered float64 `json:"delivered"`
}

// Dispatcher is the status of one dispatcher, with its share of the farm's bandwidth.
type Dispatcher struct {
	// Leased is false while the dispatcher and the manager are out of contact. Budget is then the fallback budget.
	Leased bool `json:"leased"`
	// LastContact is the time of the last message between the dispatcher and the manager.
	LastContact time.Time `json:"heard,omitzero"`
	// Generation identifies the dispatcher's files. Stale is true if the manager runs a different generation.
	Generation string `json:"generation"`
	Stale      bool   `json:"stale"`
	Name       string `json:"name"`
	Limit      int64  `json:"limit"`
	Budget     int64  `json:"budget"`
	Overridden bool   `json:"overridden"`
}

// Pool is the status of one pool as of its last planning cycle. Classes omits idle classes.
type Pool struct {
	Name    string   `json:"name"`
	Servers []Server `json:"servers"`
	Classes []Class  `json:"classes"`
}

// Server is the status of one backend server in a pool.
type Server struct {
	Address string `json:"address"`
	// State is "in use", "standby", "drained", "down", "slow", "hung" or "failing".
	State string `json:"state"`
	// Slots is the server's concurrency limit, or 0 for no limit.
	Slots int `json:"slots"`
	// Busy is the mean number of requests in progress, and Weight is the mean routing weight over all classes.
	Busy       float64 `json:"busy"`
	Weight     float64 `json:"weight"`
	Overridden bool    `json:"overridden"`
}

// Class is the status of one request class's queues, summed over its dispatchers.
type Class struct {
	config.ClassID
	Share      float64 `json:"share"`
	Offered    float64 `json:"offered"`
	Waiting    int     `json:"waiting"`
	Response   float64 `json:"response"`
	Degraded   bool    `json:"degraded"`
	Overridden bool    `json:"overridden"`
}

// Violation is a recorded violation with its description.
type Violation struct {
	record.Violation
	Description string `json:"words"`
}

// Event describes a level change or an override.
type Event struct {
	At          time.Time `json:"at"`
	Description string    `json:"words"`
}

// Point is one period of a service's history. Measured is false if the enforcer was down for all of it.
type Point struct {
	At         time.Time `json:"at"`
	Measured   bool      `json:"measured"`
	Bandwidth  Rates     `json:"bandwidth"`
	Throughput Rates     `json:"throughput"`
}

// Switch is a request to put a service at a level. An empty Level returns the service to its calendar and constraints.
type Switch struct {
	config.ServiceID
	Level string `json:"level"`
}
