package manager

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// peer is the manager's state for one dispatcher. Manager.mu guards it.
type peer struct {
	liveness liveness
	// report is the dispatcher's latest report, and demands indexes that report's demands by service.
	report     wire.Report
	reportedAt time.Time
	demands    map[config.ServiceID]wire.Demand
	// inFlight lists the grants that the dispatcher has not acknowledged, and may still receive.
	inFlight  []sentGrant
	lastGrant wire.Grant
	// previousProcess is the process that reported under this name before the current one. If it reports again, the two
	// are duplicates, and duplicateAt is the last time that happened.
	previousProcess int64
	duplicateAt     time.Time
}

// sentGrant is what the manager remembers of a grant until the grant is acknowledged or expires.
type sentGrant struct {
	number int64
	budget quantity.Bandwidth
	sentAt time.Time
}

// liveness is what the manager concludes from the time since a dispatcher's last report.
type liveness int

const (
	alive   liveness = iota
	suspect          // It has missed heartbeats, and may be using either its last grant or its fallback.
	expired          // Its lease has ended, so it is using at most its fallback.
)

const (
	// suspectAfter leaves the other dispatchers a heartbeat to make room before a silent one falls back.
	suspectAfter = wire.LeaseDuration - wire.Heartbeat
	// expiredAfter leaves a silent dispatcher half a heartbeat to notice that its lease has ended.
	expiredAfter = wire.LeaseDuration + wire.Heartbeat/2
)

func (p *peer) recordReport(report wire.Report, now time.Time) {
	if report.Process != p.report.Process {
		if report.Process == p.previousProcess {
			p.duplicateAt = now
		}
		p.previousProcess = p.report.Process
	}
	p.report = report
	p.reportedAt = now
	p.demands = make(map[config.ServiceID]wire.Demand, len(report.Demands))
	for _, demand := range report.Demands {
		p.demands[demand.ServiceID] = demand
	}
	// The report acknowledges the grant that it names, and every earlier grant.
	acknowledged := slices.IndexFunc(p.inFlight, func(g sentGrant) bool { return g.number == report.GrantNumber })
	p.inFlight = p.inFlight[acknowledged+1:]
	p.inFlight = slices.DeleteFunc(p.inFlight, func(g sentGrant) bool { return now.Sub(g.sentAt) > wire.LeaseDuration })
}

// checkLiveness updates every dispatcher's liveness, and reports whether all of them are alive.
func (m *Manager) checkLiveness(now time.Time) (allAlive bool) {
	allAlive = true
	for name, p := range m.peers {
		before := p.liveness
		p.liveness = livenessAfter(now.Sub(p.reportedAt))
		allAlive = allAlive && p.liveness == alive
		if p.liveness == expired && before != expired {
			m.log.Error("alarm: a dispatcher has stopped reporting, and its fallback is reserved", "dispatcher", name)
		} else if p.liveness == alive && before == expired && !m.warmingUp {
			m.log.Info("a dispatcher is reporting", "dispatcher", name)
		}
	}
	return allAlive
}

func livenessAfter(silence time.Duration) liveness {
	switch {
	case silence > expiredAfter:
		return expired
	case silence > suspectAfter:
		return suspect
	default:
		return alive
	}
}

// unknownPeer returns the state of a dispatcher that is not in the manager's files, and creates it if necessary.
func (m *Manager) unknownPeer(name string) *peer {
	if m.unknownPeers[name] == nil {
		m.unknownPeers[name] = &peer{liveness: expired}
	}
	return m.unknownPeers[name]
}

// availableBandwidth returns the farm's bandwidth, less the budgets that unknown dispatchers report. It forgets any
// unknown dispatcher that has been silent for longer than a lease.
func (m *Manager) availableBandwidth(now time.Time) quantity.Bandwidth {
	available := m.config.Bandwidth
	for name, p := range m.unknownPeers {
		if now.Sub(p.reportedAt) > wire.LeaseDuration {
			delete(m.unknownPeers, name)
		} else {
			available -= p.report.Budget
		}
	}
	return available
}

// Alarms returns a message for each dispatcher that is not in the manager's files, for each that runs twice, and for
// each that is too old for its services' terms.
func (m *Manager) Alarms() (alarms []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(m.unknownPeers)) {
		alarms = append(alarms,
			"the dispatcher "+name+" is running, and is not in the manager's files: stop it, or reload the manager")
	}
	for _, d := range m.config.Dispatchers {
		if time.Since(m.peers[d.Name].duplicateAt) < wire.LeaseDuration {
			alarms = append(alarms,
				"two processes run as the dispatcher "+d.Name+", and each uses its whole budget: stop one")
		}
		if m.lacksMetering(d.Name) {
			alarms = append(alarms, "the dispatcher "+d.Name+" runs an earlier release, which cannot measure "+
				"monthly uptime and usage in full, or apply every lower maximum: upgrade it")
		}
	}
	return alarms
}

// lacksMetering reports whether a live dispatcher of the first release carries a service that is metered.
func (m *Manager) lacksMetering(name string) bool {
	if p := m.peers[name]; p.liveness != alive || p.report.Metering {
		return false
	}
	return slices.ContainsFunc(m.config.Services, func(s config.ManagedService) bool {
		return m.metered[s.ServiceID] && slices.Contains(s.Dispatchers, name)
	})
}
