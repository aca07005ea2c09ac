package manager

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// peer is a dispatcher as the manager knows it.
type peer struct {
	presence presence
	heardAt  time.Time
	report   wire.Report
	wants    map[config.ServiceID]wire.Demand
	// offers are the grants that may still be on their way to it, and sent is the last of all.
	offers []offer
	sent   wire.Grant
	// former is the process that reported before the last, and twinAt when that last came back.
	former int64
	twinAt time.Time
}

type offer struct {
	number int64
	budget quantity.Bandwidth
	at     time.Time
}

type presence int

const (
	present  presence = iota
	doubtful          // it has missed a heartbeat, and has its last grant or its fallback
	gone              // its lease is over
)

func (p *peer) hear(report wire.Report, now time.Time) {
	if report.Process != p.report.Process {
		if report.Process == p.former {
			p.twinAt = now
		}
		p.former = p.report.Process
	}
	p.report = report
	p.heardAt = now
	p.wants = make(map[config.ServiceID]wire.Demand, len(report.Demands))
	for _, want := range report.Demands {
		p.wants[want.ServiceID] = want
	}
	p.offers = p.offers[slices.IndexFunc(p.offers, func(o offer) bool { return o.number == report.GrantNumber })+1:]
	p.offers = slices.DeleteFunc(p.offers, func(o offer) bool { return now.Sub(o.at) > wire.LeaseDuration })
}

// takeRoll reports whether all are present.
func (m *Manager) takeRoll(now time.Time) (all bool) {
	all = true
	for name, p := range m.peers {
		before := p.presence
		switch silence := now.Sub(p.heardAt); {
		case silence > wire.LeaseDuration+wire.Heartbeat/2: // by when it has noticed
			p.presence = gone
		case silence > wire.LeaseDuration-wire.Heartbeat: // in time for the others to have made room when it falls back
			p.presence = doubtful
		default:
			p.presence = present
		}
		all = all && p.presence == present
		if p.presence == gone && before != gone {
			m.log.Error("alarm: a dispatcher is not heard, and its fallback is set aside", "dispatcher", name)
		} else if p.presence == present && before == gone && !m.listening {
			m.log.Info("a dispatcher is heard", "dispatcher", name)
		}
	}
	return all
}

// held gives the most that a dispatcher may be using.
func (m *Manager) held(name string, now time.Time) (most quantity.Bandwidth) {
	p := m.peers[name]
	if p.presence != present {
		most = m.safeBudgets(now)[name]
	}
	if p.presence != gone {
		most = max(most, p.report.Budget)
		for _, o := range p.offers {
			most = max(most, o.budget)
		}
	}
	return most
}

// lease sends the grants that are news, or that renew a lease. A dispatcher reports at once
// when its budget falls, so a rise elsewhere waits only for that.
func (m *Manager) lease(grants []wire.Grant, now time.Time) {
	free := m.own(now)
	held := make([]quantity.Bandwidth, len(grants))
	for i, d := range m.config.Dispatchers {
		held[i] = m.held(d.Name, now)
		free -= held[i]
	}
	for i, d := range m.config.Dispatchers {
		p := m.peers[d.Name]
		grant := grants[i]
		if p.presence != present {
			continue
		}
		grant.Epoch = m.epoch
		grant.Clock = p.report.Clock
		grant.Budget = min(grant.Budget, held[i]+max(free, 0))
		if grant.Epoch == p.sent.Epoch && grant.Clock == p.sent.Clock && grant.Budget == p.sent.Budget &&
			slices.Equal(grant.Parts, p.sent.Parts) && slices.Equal(grant.Switched, p.sent.Switched) {
			continue
		}
		m.granted++
		grant.Number = m.granted
		free = free - max(grant.Budget-held[i], 0)
		p.sent = grant
		p.offers = append(p.offers, offer{grant.Number, grant.Budget, now})
		m.outbox.Grant(d.Name, grant)
	}
}
