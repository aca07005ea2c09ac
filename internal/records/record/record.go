// Package record has the plain types that the ledger stores. It needs no database, so the simulator can use it too.
package record

import (
	"time"

	"example.com/esla/enforcer/config"
)

// Terms is one version of a service's. Until is zero while it is the latest.
type Terms struct {
	ID           int64
	Since, Until time.Time
	config.Agreement
}

// Period says what some sums are of.
type Period struct {
	Terms int64 `json:"terms"`
	// Start and Day are seconds since 1970: the start of the period, and of its day in the contract's zone.
	Start int64 `json:"start"`
	Day   int64 `json:"day"`
}

// Usage is what a service did.
type Usage struct {
	// Wanted and Sent are bytes.
	Wanted int64 `json:"wanted"`
	Sent   int64 `json:"sent"`
	// Offered is all the requests that ended, those whose users left too.
	Offered int64 `json:"offered"`
	Served  int64 `json:"served"`
	Refused int64 `json:"refused"`
	Capped  int64 `json:"capped"`
	Failed  int64 `json:"failed"`
	// Response and Service are the microseconds of those served.
	Response int64 `json:"response"`
	Service  int64 `json:"service"`
}

// Plus adds another, some number of times.
func (u Usage) Plus(other Usage, times int64) Usage {
	u.Wanted += times * other.Wanted
	u.Sent += times * other.Sent
	u.Offered += times * other.Offered
	u.Served += times * other.Served
	u.Refused += times * other.Refused
	u.Capped += times * other.Capped
	u.Failed += times * other.Failed
	u.Response += times * other.Response
	u.Service += times * other.Service
	return u
}

// Score is an objective's good events and all of them, in millionths. For a mean
// response Good is the sum of the seconds, and for what has a price only Events counts.
type Score struct {
	Good   int64 `json:"good"`
	Events int64 `json:"events"`
}

// Plus adds another, some number of times.
func (s Score) Plus(other Score, times int64) Score {
	return Score{s.Good + times*other.Good, s.Events + times*other.Events}
}

// ScoreKey says what a Score is of.
type ScoreKey struct {
	Period
	config.Objective
}

// Party is one of a contract's.
type Party string

// The parties. An outage that is within its limit is Nobody's violation.
const (
	Provider Party = "provider"
	Customer Party = "customer"
	Nobody   Party = "nobody"
)

// Violation is a time for which an objective was not kept.
type Violation struct {
	ID    int64 `json:"id"`
	Terms int64 `json:"terms"`
	config.ServiceID
	config.Objective
	Party Party `json:"party"`
	// End is the last time at which it was seen, while it is Open.
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
	Open  bool      `json:"open"`
	// Target and Worst are in the objective's own unit, and Load is the most requests a second that were offered.
	Target float64 `json:"target"`
	Worst  float64 `json:"worst"`
	Load   float64 `json:"load"`
}

// Cause is what put a level in force.
type Cause string

// The causes. ByTerm is for a contract that is not running.
const (
	ByCalendar   Cause = "calendar"
	ByConstraint Cause = "constraint"
	ByOperator   Cause = "operator"
	ByTerm       Cause = "term"
)

// LevelChange is a service's level from an instant on.
type LevelChange struct {
	ID    int64 `json:"id"`
	Terms int64 `json:"terms"`
	config.ServiceID
	At    time.Time `json:"at"`
	Level string    `json:"level"`
	Cause Cause     `json:"cause"`
}

// Switched gives the level, if it is not the calendar's.
func (c LevelChange) Switched() string {
	if c.Cause == ByConstraint || c.Cause == ByOperator {
		return c.Level
	}
	return ""
}

// Subject is what an operator can override: a class's share, a server's weight or a dispatcher's budget.
type Subject struct {
	Kind string `json:"kind"`
	config.ClassID
	Pool       string `json:"pool,omitempty"`
	Server     string `json:"server,omitempty"`
	Dispatcher string `json:"dispatcher,omitempty"`
}

// The kinds of Subject.
const (
	Share  = "share"
	Weight = "weight"
	Budget = "budget"
)

// Override gives a subject a value, as it was typed, or releases it with "".
type Override struct {
	Subject
	Value string    `json:"value"`
	At    time.Time `json:"at,omitzero"`
	// From is the address that the order came from.
	From string `json:"from,omitempty"`
}

// Totals are a service's over the whole ledger.
type Totals struct {
	Usage
	Provider int64 `json:"providerViolations"`
	Customer int64 `json:"customerViolations"`
}

// Subscription is one report of one service.
type Subscription struct {
	config.ServiceID
	config.Report
}

// Cursor is when a report was last made, and the totals then.
type Cursor struct {
	At time.Time `json:"at"`
	Totals
}

// Message is a mail.
type Message struct {
	// ID is its own among all mails.
	ID      string    `json:"id"`
	Date    time.Time `json:"date"`
	From    string    `json:"from"`
	To      string    `json:"to"`
	Subject string    `json:"subject"`
	Text    string    `json:"text"`
	HTML    string    `json:"html"`
}
