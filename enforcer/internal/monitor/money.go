package monitor

import (
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Money is what a service's surge terms and user sessions have come to. The customer
// pays the charges and the rewards, and the provider the penalties.
type Money struct{ SessionCharges, SessionPenalties, SurgeRewards, SurgePenalties decimal.Decimal }

func amount(price quantity.Ratio, units float64) decimal.Decimal {
	const places = 9
	return decimal.New(int64(price), -places).Mul(decimal.NewFromFloat(units).Round(6))
}

// NoteSession counts one that has ended.
func (m *Meter) NoteSession(meanWait time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	over := meanWait - time.Duration(m.sessions.Wait)
	m.sessionWait.note(over <= 0)
	m.money.SessionCharges = m.money.SessionCharges.Add(amount(m.sessions.Charge, 1))
	if units := 1.0; over > 0 {
		if m.sessions.Proportional {
			units = over.Seconds()
		}
		m.money.SessionPenalties = m.money.SessionPenalties.Add(amount(m.sessions.Penalty, units))
	}
}

// surgeAccount has the requests of the interval in progress.
type surgeAccount struct {
	terms                   config.Surge
	tally                   *Tally
	elapsed                 time.Duration
	offered, served, inTime float64
}

func (a *surgeAccount) note(r Request) {
	late := r.Wait+r.Service > time.Duration(a.terms.Within)
	if r.Fate != Left || late {
		a.offered++
	}
	if r.Fate == Served {
		if a.served++; !late {
			a.inTime++
		}
	}
}

// settle counts in requests, and not in rates, so the terms are scaled to the interval.
func (a *surgeAccount) settle(money *Money) {
	if a.tally != nil && a.elapsed > 0 {
		terms := a.terms.Terms()
		terms.Normal, terms.Limit = terms.Normal*a.elapsed.Seconds(), terms.Limit*a.elapsed.Seconds()
		short, extra := terms.Settle(a.offered, terms.Valid(a.served, a.inTime))
		owed := min(a.offered, terms.Normal)
		a.tally.Good, a.tally.Events = a.tally.Good+owed-short, a.tally.Events+owed
		money.SurgePenalties = money.SurgePenalties.Add(amount(a.terms.Penalty, short))
		money.SurgeRewards = money.SurgeRewards.Add(amount(a.terms.Reward, extra))
	}
	*a = surgeAccount{terms: a.terms, tally: a.tally}
}

// SettleSurge ends the surge terms' interval early.
func (m *Meter) SettleSurge() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.surge.settle(&m.money)
}

// AccountTo has another meter of the same service keep the surge account, whose terms
// are for the whole service. It must be called before any request is noted.
func (m *Meter) AccountTo(other *Meter) { m.accountant = other.accountant }

func (m *Meter) noteSurge(r Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.surge.note(r)
}
