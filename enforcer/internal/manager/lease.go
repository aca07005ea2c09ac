package manager

import (
	"slices"
	"time"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// maxHeld returns an upper bound on the bandwidth that a dispatcher may be using.
func (m *Manager) maxHeld(name string, now time.Time) (held quantity.Bandwidth) {
	p := m.peers[name]
	if p.liveness != alive {
		held = m.fallbackBudgets(now)[name]
	}
	if p.liveness != expired {
		held = max(held, p.report.Budget)
		for _, grant := range p.inFlight {
			held = max(held, grant.budget)
		}
	}
	return held
}

// sendGrants moves each live dispatcher toward its target, and sends the grants that change something or renew a
// lease. A budget rises only by bandwidth that no dispatcher can still be using. A dispatcher reports as soon as its
// budget falls, so a rise elsewhere waits for one round trip.
func (m *Manager) sendGrants(targets []wire.Grant, now time.Time) {
	free := m.availableBandwidth(now)
	held := make([]quantity.Bandwidth, len(targets))
	for i, d := range m.config.Dispatchers {
		held[i] = m.maxHeld(d.Name, now)
		free -= held[i]
	}
	for i, d := range m.config.Dispatchers {
		p := m.peers[d.Name]
		if p.liveness != alive {
			continue
		}
		grant := targets[i]
		grant.Epoch = m.epoch
		grant.Clock = p.report.Clock
		grant.Budget = min(grant.Budget, held[i]+max(free, 0))
		if sameGrant(grant, p.lastGrant) {
			continue
		}
		m.lastGrantNumber++
		grant.Number = m.lastGrantNumber
		free -= max(grant.Budget-held[i], 0)
		p.lastGrant = grant
		p.inFlight = append(p.inFlight, sentGrant{number: grant.Number, budget: grant.Budget, sentAt: now})
		m.outbox.Grant(d.Name, grant)
	}
}

// sameGrant reports whether two grants are equal apart from their numbers.
func sameGrant(a, b wire.Grant) bool {
	return a.Epoch == b.Epoch && a.Clock == b.Clock && a.Budget == b.Budget &&
		slices.Equal(a.Parts, b.Parts) && slices.Equal(a.Switched, b.Switched) &&
		wire.SameThrottles(a.Throttles, b.Throttles)
}
