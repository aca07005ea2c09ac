// Package admin is the enforcer's HTTP interface, which the console and the commands use.
// Rates are for each second, bandwidths in bytes, and times in seconds.
package admin

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// The routes.
const (
	StatusRoute    = "/api/status"
	HistoryRoute   = "/api/history"
	EventRoute     = "/api/event"
	OverrideRoute  = "/api/override"
	StatementRoute = "/api/statement"
	ReloadRoute    = "/api/reload"
)

// Status is how a running farm stands.
type Status struct {
	Role       Role      `json:"role"`
	Now        time.Time `json:"now"`
	Started    time.Time `json:"started"`
	Generation string    `json:"generation"`
	// Active, on a standby, names the manager that is.
	Active string `json:"active,omitempty"`
	// Spooled counts the process's samples that the ledger does not have yet.
	Spooled int `json:"spooled"`
	// Alarms has what is wrong with the ledger, the mail, the network or the dispatchers.
	Alarms      []string     `json:"alarms"`
	Outbox      int          `json:"outbox"`
	Services    []Service    `json:"services"`
	Dispatchers []Dispatcher `json:"dispatchers"`
	Pools       []Pool       `json:"pools"`
	// Violations and Events are the latest, the newest first.
	Violations []Violation `json:"violations"`
	Events     []Event     `json:"events"`
	// Overrides are those in force.
	Overrides []record.Override `json:"overrides"`
}

// Role is what a process does. One that is not the active manager knows only of its own dispatchers.
type Role string

// The roles.
const (
	WholeFarm      Role = "farm"
	ActiveManager  Role = "manager"
	StandbyManager Role = "standby"
	OneDispatcher  Role = "dispatcher"
)

// Reloaded has the generations of a process's files, before and after.
type Reloaded struct {
	Before     string `json:"before"`
	Generation string `json:"generation"`
}

// Service is one over all its dispatchers. Its rates are over the last ten seconds.
type Service struct {
	config.ServiceID
	Level string       `json:"level"`
	Cause record.Cause `json:"cause"`
	// Switchable lists the levels that an operator can switch it to.
	Switchable []string `json:"switchable"`
	Bandwidth  Rates    `json:"bandwidth"`
	Throughput Rates    `json:"throughput"`
	Response   float64  `json:"response"`
	// Availability is the lowest of its guarantees', over their running intervals.
	Availability float64 `json:"availability"`
	// Violating counts its open violations.
	Violating int `json:"violating"`
}

// Rates are what a service is guaranteed, what it asks for, and what it gets.
type Rates struct {
	Promised  float64 `json:"promised"`
	Demanded  float64 `json:"demanded"`
	Delivered float64 `json:"delivered"`
}

// Dispatcher is one with its part of the farm.
type Dispatcher struct {
	// Leased is false while it and the manager do not hear each other. Its budget is then its fallback.
	Leased bool      `json:"leased"`
	Heard  time.Time `json:"heard,omitzero"`
	// Generation is that of its files, and Stale says that the manager's is another.
	Generation string `json:"generation"`
	Stale      bool   `json:"stale"`
	Name       string `json:"name"`
	Limit      int64  `json:"limit"`
	Budget     int64  `json:"budget"`
	Overridden bool   `json:"overridden"`
}

// Pool is one as of its last cycle. Classes leaves out the idle.
type Pool struct {
	Name    string   `json:"name"`
	Servers []Server `json:"servers"`
	Classes []Class  `json:"classes"`
}

// Server is one of a pool.
type Server struct {
	Address string `json:"address"`
	// State is "in use", "standby", "drained", "down", "slow", "hung" or "failing".
	State string `json:"state"`
	// Slots is 0 for no limit, and Weight the mean over the classes.
	Slots      int     `json:"slots"`
	Busy       float64 `json:"busy"`
	Weight     float64 `json:"weight"`
	Overridden bool    `json:"overridden"`
}

// Class is one class's queues.
type Class struct {
	config.ClassID
	Share      float64 `json:"share"`
	Offered    float64 `json:"offered"`
	Waiting    int     `json:"waiting"`
	Response   float64 `json:"response"`
	Degraded   bool    `json:"degraded"`
	Overridden bool    `json:"overridden"`
}

// Violation is one with its words.
type Violation struct {
	record.Violation
	Words string `json:"words"`
}

// Event is a change of level, or an override.
type Event struct {
	At    time.Time `json:"at"`
	Words string    `json:"words"`
}

// Point is one period of a service's history. Measured is false if the enforcer was down for all of it.
type Point struct {
	At         time.Time `json:"at"`
	Measured   bool      `json:"measured"`
	Bandwidth  Rates     `json:"bandwidth"`
	Throughput Rates     `json:"throughput"`
}

// Switch puts a service at a level or, with "", gives it back to its calendar and its conditions.
type Switch struct {
	config.ServiceID
	Level string `json:"level"`
}
