// Package record defines the plain types that the ledger stores: versions of terms, usage, scores, violations, level
// changes, overrides and mail. It needs no database, so the simulator can use it too.
package record

import (
	"time"

	"example.com/esla/enforcer/config"
)

// Terms is one version of a service's agreement, with the time for which it was in force.
type Terms struct {
	ID int64
	// Until is zero for the version that is still in force.
	Since, Until time.Time
	// SignedAs is the name that the service had under this version. The Agreement has its present name.
	SignedAs config.ServiceID
	config.Agreement
}

// Life returns the part of the contract's term that this version covers. ledgerStart is the Since of the ledger's first
// version: the terms with which the ledger began count from their contract's first day.
func (t *Terms) Life(ledgerStart time.Time) (life Interval) {
	life.Start, life.End = t.Term.Span()
	if !t.Since.Equal(ledgerStart) || t.Term.Start.IsZero() {
		life.Start = max(life.Start, t.Since.Unix())
	}
	if !t.Until.IsZero() {
		life.End = min(life.End, t.Until.Unix())
	}
	return life
}

// Rename gives the agreement another name, in each place where it has one.
func (t *Terms) Rename(id config.ServiceID) {
	for _, repeated := range []*config.ServiceID{&t.Requests.ServiceID, &t.Reported.ServiceID} {
		if *repeated == t.ServiceID {
			*repeated = id
		}
	}
	t.ServiceID = id
}

// Period identifies the version of terms and the span of time that a row of sums belongs to.
type Period struct {
	// Terms is the ID of the version of terms.
	Terms int64 `json:"terms"`
	// Start is the start of the period, and Day is the start of its day in the contract's zone. Both are Unix times.
	Start int64 `json:"start"`
	Day   int64 `json:"day"`
}

// Usage counts a service's bytes and requests over some period.
type Usage struct {
	// Wanted is the demand in bytes, and Sent is the bytes that were delivered.
	Wanted int64 `json:"wanted"`
	Sent   int64 `json:"sent"`
	// Offered counts every request that ended, including those whose clients disconnected.
	Offered int64 `json:"offered"`
	Served  int64 `json:"served"`
	Refused int64 `json:"refused"`
	Capped  int64 `json:"capped"`
	Failed  int64 `json:"failed"`
	// Response and Service are the total response time and service time of the served requests, in microseconds.
	Response int64 `json:"response"`
	Service  int64 `json:"service"`
	// BytesOut and BytesIn count the bytes sent to clients and received from them. Sent is one of the two: the
	// direction in which the service's bandwidth is counted.
	BytesOut int64 `json:"bytesOut,omitzero"`
	BytesIn  int64 `json:"bytesIn,omitzero"`
	// Errors counts the requests that got a server error or no response, unless they were past the contract's limits.
	Errors int64 `json:"errors,omitzero"`
}

// Plus returns u + times × other. With times of -1 it subtracts.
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
	u.BytesOut += times * other.BytesOut
	u.BytesIn += times * other.BytesIn
	u.Errors += times * other.Errors
	return u
}

// Score counts an objective's good events and all its events, in millionths. For a mean response time, Good is the
// sum of the seconds. For something that has a price, only Events is used.
type Score struct {
	Good   int64 `json:"good"`
	Events int64 `json:"events"`
}

// Plus returns s + times × other. With times of -1 it subtracts.
func (s Score) Plus(other Score, times int64) Score {
	return Score{Good: s.Good + times*other.Good, Events: s.Events + times*other.Events}
}

// ScoreKey identifies the period and the objective that a Score belongs to.
type ScoreKey struct {
	Period
	config.Objective
}

// Party is the side of a contract that is responsible for a violation.
type Party string

// The parties. An outage that stays within its limit is recorded as Nobody's violation.
const (
	Provider Party = "provider"
	Customer Party = "customer"
	Nobody   Party = "nobody"
)

// Violation is a span of time for which an objective was not met.
type Violation struct {
	ID int64 `json:"id"`
	// Terms is the ID of the version of terms that has the objective.
	Terms int64 `json:"terms"`
	config.ServiceID
	config.Objective
	Party Party     `json:"party"`
	Start time.Time `json:"start"`
	// While the violation is Open, End is the last time at which it was observed.
	End  time.Time `json:"end"`
	Open bool      `json:"open"`
	// Target is the promised value and Worst is the worst measured value, both in the objective's own unit.
	Target float64 `json:"target"`
	Worst  float64 `json:"worst"`
	// Load is the highest offered load during the violation, in requests a second.
	Load float64 `json:"load"`
}

// Cause is what put a level in force.
type Cause string

// The causes. ByTerm means that the contract has not started, or has expired.
const (
	ByCalendar   Cause = "calendar"
	ByConstraint Cause = "constraint"
	ByOperator   Cause = "operator"
	ByTerm       Cause = "term"
)

// LevelChange records that a service is at a level from an instant on.
type LevelChange struct {
	ID int64 `json:"id"`
	// Terms is the ID of the version of terms that has the level.
	Terms int64 `json:"terms"`
	config.ServiceID
	At    time.Time `json:"at"`
	Level string    `json:"level"`
	Cause Cause     `json:"cause"`
}

// Switched returns the level if a constraint or an operator chose it, and "" otherwise.
func (c LevelChange) Switched() string {
	if c.Cause == ByConstraint || c.Cause == ByOperator {
		return c.Level
	}
	return ""
}

// Subject identifies what an operator overrides: a class's share, a server's weight or a dispatcher's budget.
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

// Override is an operator's command that fixes the value of a Subject, or releases it.
type Override struct {
	Subject
	// Value is the text that the operator typed. An empty Value releases the override.
	Value string    `json:"value"`
	At    time.Time `json:"at,omitzero"`
	// From is the IP address that the command came from.
	From string `json:"from,omitempty"`
}

// Totals are a service's usage, and each party's number of violations, over the whole ledger.
type Totals struct {
	Usage
	Provider int64 `json:"providerViolations"`
	Customer int64 `json:"customerViolations"`
}

// Subscription identifies one of the reports that a service's contract asks for.
type Subscription struct {
	config.ServiceID
	config.Report
}

// Cursor records when a subscription's last report was made, and the service's totals at that time.
type Cursor struct {
	At time.Time `json:"at"`
	Totals
}

// Message is a rendered mail, as the ledger's outbox stores it.
type Message struct {
	// ID is unique among all mails.
	ID      string    `json:"id"`
	Date    time.Time `json:"date"`
	From    string    `json:"from"`
	To      string    `json:"to"`
	Subject string    `json:"subject"`
	Text    string    `json:"text"`
	HTML    string    `json:"html"`
}
