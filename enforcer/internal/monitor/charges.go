package monitor

import (
	"math"
	"time"

	"example.com/esla/enforcer/config"
)

// Million is the scale of fixed-point counts. Scores and charges are whole numbers of millionths, so that
// they add up exactly.
const Million = 1_000_000

// Millionths returns an amount in millionths, rounded to the nearest.
func Millionths(amount float64) int64 { return int64(math.Round(amount * Million)) }

// AddSession counts a user session that has ended, with its charge and any penalty.
func (m *Meter) AddSession(meanWait time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	terms := m.service.Sessions
	excess := meanWait - time.Duration(terms.Wait)
	m.sessionWait.add(excess <= 0)
	m.units[config.Objective{Kind: config.SessionCharges}] += Million
	if excess <= 0 {
		return
	}
	penalty := int64(Million)
	if terms.Proportional {
		penalty = excess.Microseconds() // millionths of a second
	}
	m.units[config.Objective{Kind: config.SessionPenalties}] += penalty
}

// surgeAccount counts the requests of the current surge interval, from which penalties and rewards are settled.
type surgeAccount struct {
	level string
	terms config.Surge
	// tally is that of the normal throughput. It is nil if the level has no surge terms.
	tally *Tally

	elapsed                 time.Duration
	offered, served, onTime float64
	// localSeconds is the elapsed time, weighted by this process's share of the service's requests.
	localSeconds float64
}

func (a *surgeAccount) add(r Request) {
	late := r.Wait+r.Service > time.Duration(a.terms.Within)
	if r.Outcome != Abandoned || late {
		a.offered++
	}
	if r.Outcome == Served {
		a.served++
		if !late {
			a.onTime++
		}
	}
}

// settle adds the interval's penalties and rewards to units, and starts the next interval.
func (a *surgeAccount) settle(units map[config.Objective]int64) {
	if a.tally != nil && a.elapsed > 0 {
		// The account counts requests, so the terms' rates are scaled to requests in this interval.
		terms := a.terms.Terms()
		terms.Normal *= a.localSeconds
		terms.Limit *= a.localSeconds
		shortfall, extra := terms.Settle(a.offered, terms.Valid(a.served, a.onTime))
		owed := min(a.offered, terms.Normal)
		a.tally.Good += owed - shortfall
		a.tally.Events += owed
		units[config.Objective{Kind: config.SurgePenalties, Level: a.level}] += Millionths(shortfall)
		units[config.Objective{Kind: config.SurgeRewards, Level: a.level}] += Millionths(extra)
	}
	*a = surgeAccount{level: a.level, terms: a.terms, tally: a.tally}
}

// SettleSurge ends the current surge interval early.
func (m *Meter) SettleSurge() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.surge.settle(m.units)
}

// AccountTo sends this meter's requests to the surge account of another meter of the same service, because
// surge terms apply to the service as a whole. It must be called before any request is added.
func (m *Meter) AccountTo(other *Meter) { m.surgeMeter = other.surgeMeter }

func (m *Meter) addSurgeRequest(r Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.surge.add(r)
}
