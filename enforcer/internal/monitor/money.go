package monitor

import (
	"math"
	"time"

	"example.com/esla/enforcer/config"
)

// Million is how many parts a unit is counted in.
const Million = 1_000_000

// Millionths gives an amount in those.
func Millionths(amount float64) int64 { return int64(math.Round(amount * Million)) }

// AddSession counts one that has ended.
func (m *Meter) AddSession(meanWait time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	terms := m.service.Sessions
	over := meanWait - time.Duration(terms.Wait)
	m.sessionWait.note(over <= 0)
	m.units[config.Objective{Kind: config.SessionCharges}] += Million
	if fined := (config.Objective{Kind: config.SessionPenalties}); over > 0 && terms.Proportional {
		m.units[fined] += over.Microseconds()
	} else if over > 0 {
		m.units[fined] += Million
	}
}

// surgeAccount has the requests of the interval in progress.
type surgeAccount struct {
	level                   string
	terms                   config.Surge
	tally                   *Tally
	elapsed                 time.Duration
	offered, served, inTime float64
	// own is the seconds of the terms that are this process's.
	own float64
}

func (a *surgeAccount) note(r Request) {
	late := r.Wait+r.Service > time.Duration(a.terms.Within)
	if r.Outcome != Abandoned || late {
		a.offered++
	}
	if r.Outcome == Served {
		a.served++
		if !late {
			a.inTime++
		}
	}
}

// settle counts in requests, and not in rates, so the terms are scaled to the interval.
func (a *surgeAccount) settle(units map[config.Objective]int64) {
	if a.tally != nil && a.elapsed > 0 {
		terms := a.terms.Terms()
		terms.Normal = terms.Normal * a.own
		terms.Limit = terms.Limit * a.own
		short, extra := terms.Settle(a.offered, terms.Valid(a.served, a.inTime))
		owed := min(a.offered, terms.Normal)
		a.tally.Good += owed - short
		a.tally.Events += owed
		units[config.Objective{Kind: config.SurgePenalties, Level: a.level}] += Millionths(short)
		units[config.Objective{Kind: config.SurgeRewards, Level: a.level}] += Millionths(extra)
	}
	*a = surgeAccount{level: a.level, terms: a.terms, tally: a.tally}
}

// SettleSurge ends the surge terms' interval early.
func (m *Meter) SettleSurge() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.surge.settle(m.units)
}

// AccountTo has another meter of the same service keep the surge account, whose terms
// are for the whole service. It must be called before any request is noted.
func (m *Meter) AccountTo(other *Meter) { m.accountant = other.accountant }

func (m *Meter) noteSurge(r Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.surge.note(r)
}
