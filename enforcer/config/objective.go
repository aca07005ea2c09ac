package config

import (
	"cmp"
	"time"

	"example.com/esla/model/quantity"
)

// Objective identifies one thing that is counted for a service: a service level objective (SLO), or a
// charge. Level or Class is set if the objective belongs to a level or to a request class.
type Objective struct {
	Kind  string `json:"objective"`
	Level string `json:"level,omitempty"`
	Class string `json:"class,omitempty"`
}

// Unit is the unit of an objective's target, and of the value that is compared with the target.
type Unit int

// The units.
const (
	UnitShare   Unit = iota + 1 // good events over all events, from 0 to 1
	UnitSeconds                 // a length of time
	UnitRate                    // requests per second
	UnitCount                   // a number of things to pay for; only charges have this unit
)

// ObjectiveKinds returns the name of every kind of objective. It leaves out the kinds of charge.
func ObjectiveKinds() []string {
	var names []string
	for i := range kinds {
		if kinds[i].price == nil {
			names = append(names, kinds[i].name)
		}
	}
	return names
}

// unknownKind stands in for a kind that is not in the table, such as one in a ledger that a newer esla wrote.
var unknownKind = kind{unit: UnitShare}

// kind returns the objective's row of the table.
func (o Objective) kind() *kind {
	for i := range kinds {
		if kinds[i].name == o.Kind {
			return &kinds[i]
		}
	}
	return &unknownKind
}

// Compare orders objectives by class, level and kind.
func (o Objective) Compare(other Objective) int {
	return cmp.Or(cmp.Compare(o.Class, other.Class), cmp.Compare(o.Level, other.Level), cmp.Compare(o.Kind, other.Kind))
}

// Words returns what reports and statements call the objective's kind, such as "response time".
func (o Objective) Words() string { return cmp.Or(o.kind().words, o.Kind) }

// Clause returns the name under which the clause report of esla generate lists the objective.
func (o Objective) Clause() string { return cmp.Or(o.kind().clause, o.Kind) }

// Unit returns the unit of the objective's target.
func (o Objective) Unit() Unit { return o.kind().unit }

// IsLimit reports whether the objective is met by staying at or below its target.
func (o Objective) IsLimit() bool { return o.kind().limit }

// IsMean reports whether the objective is scored as a mean, and not as a share of good events.
func (o Objective) IsMean() bool { return o.kind().mean }

// Priced reports whether a miss has a penalty of its own, and so earns no credit.
func (o Objective) Priced() bool { return o.kind().priced }

// Judge returns the function that scores a request against the objective, or nil if the objective is
// not judged request by request.
func (o Objective) Judge() RequestJudge { return o.kind().judge }

// RequestJudge scores a request that finished in a class while a level was in force. It reports whether
// the request counts as one of the objective's events and, if so, whether the event was good.
type RequestJudge func(r FinishedRequest, level *AdmittedLevel, class *Class) (good, counted bool)

// FinishedRequest is what a RequestJudge knows about a request. A request that was rejected for exceeding
// the contract's maximum is never judged.
type FinishedRequest struct {
	// Served means that a backend answered without an error, and Abandoned that the client gave up.
	// A request that is neither has failed, or was refused for lack of capacity.
	Served, Abandoned bool
	// Wait is the request's time in the queue, and Service is the time that its backend took.
	Wait, Service time.Duration
	// Stall is the longest time that a stream went without data. It is 0 for other requests.
	Stall time.Duration
}

// IsDemand reports whether the provider owed the request an answer. An abandoned request is demand only
// if it was already late, or had queued for more than a second.
func (r FinishedRequest) IsDemand(level *AdmittedLevel, class *Class) bool {
	return !r.Abandoned || r.Wait+r.Service > class.Patience(level) || r.Wait > time.Second
}

// Objectives returns all the service's objectives: those of each level, then those of each class, and
// then those of the service as a whole. Charges are not listed.
func (s *AdmittedService) Objectives() []Objective {
	var all []Objective
	for i := range s.Levels {
		all = append(all, s.Levels[i].Objectives()...)
	}
	for i := range s.Classes {
		all = append(all, s.Classes[i].Objectives()...)
	}
	return append(all, promisedIn(serviceScope, objectiveTerms{service: s}, Objective{})...)
}

// Objectives returns the objectives that hold while the level is in force.
func (l *AdmittedLevel) Objectives() []Objective {
	return promisedIn(levelScope, objectiveTerms{level: l}, Objective{Level: l.Name})
}

// Objectives returns the class's objectives, which hold at every level.
func (c *Class) Objectives() []Objective {
	return promisedIn(classScope, objectiveTerms{class: c}, Objective{Class: c.Name})
}

// promisedIn returns a copy of base for each kind in a scope that the terms promise.
func promisedIn(scope scope, terms objectiveTerms, base Objective) []Objective {
	var promised []Objective
	for i := range kinds {
		k := &kinds[i]
		if k.scope == scope && k.promised != nil && k.promised(terms) {
			base.Kind = k.name
			promised = append(promised, base)
		}
	}
	return promised
}

// Price returns what the customer pays for one unit of a charge, which is negative for a penalty.
// isCharge is false if the argument is an objective and not a charge.
func (s *AdmittedService) Price(of Objective) (price quantity.Ratio, isCharge bool) {
	k := of.kind()
	if k.price == nil {
		return 0, false
	}
	return k.price(objectiveTerms{service: s, level: s.Level(of.Level)}), true
}

// Promise says how an objective is judged.
type Promise struct {
	// Target is in the objective's Unit. It is the lowest acceptable value or, for a limit, the highest.
	Target float64
	// Window is the rolling window (the running interval) over which events are added up.
	Window time.Duration
	// Every is the time between samples, or 0 if the events are not sampled by the clock.
	Every time.Duration
	// Excusable means that a miss is the customer's if it comes during, or just after, a load above the agreed rate:
	// the guaranteed throughput or the surge limit, whichever is higher.
	Excusable bool
	// PerEvent means that every single event must be good. The contract then states no window, and Window
	// only joins nearby bad events into one violation.
	PerEvent bool
}

// Promise returns how one of the service's objectives is judged.
func (a *Agreement) Promise(o Objective) Promise {
	k := o.kind()
	if k.promise == nil {
		return everyEventPromise(objectiveTerms{})
	}
	return k.promise(a.termsOf(o))
}

// Wording returns one of the service's objectives as a short phrase, such as "95% answered within 2 s".
// inBits selects bits per second for a bandwidth. The phrase is empty for a charge, and for a guarantee of 0.
func (a *Agreement) Wording(o Objective, inBits bool) string {
	k := o.kind()
	if k.wording == nil {
		return ""
	}
	terms := a.termsOf(o)
	terms.inBits = inBits
	return k.wording(terms)
}

// termsOf finds the level and the class that an objective names. The terms of an unknown level or class
// are zero: a dispatcher with stale files may still report on one.
func (a *Agreement) termsOf(o Objective) objectiveTerms {
	terms := objectiveTerms{service: &a.Requests, level: a.Requests.Level(o.Level), class: &Class{}}
	for i := range a.Requests.Classes {
		if a.Requests.Classes[i].Name == o.Class {
			terms.class = &a.Requests.Classes[i]
		}
	}
	level := a.Index(o.Level)
	if level >= 0 && level < len(a.Reported.Levels) {
		terms.bandwidth = a.Levels[level].Guarantee
		terms.reported = a.Reported.Levels[level]
	}
	return terms
}
