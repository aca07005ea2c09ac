package manager

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// targetGrants returns the grant that each live dispatcher should end up with, in the order of config.Dispatchers.
// It divides only the bandwidth that silent and unknown dispatchers cannot be using.
func (m *Manager) targetGrants(now time.Time) []wire.Grant {
	farm := m.availableBandwidth(now)
	limits := make([]quantity.Bandwidth, len(m.config.Dispatchers))
	liveIndex := map[string]int{}
	for i, d := range m.config.Dispatchers {
		if m.peers[d.Name].liveness != alive {
			farm -= m.maxHeld(d.Name, now)
			continue
		}
		liveIndex[d.Name] = i
		limits[i] = d.Bandwidth
		if limit, overridden := m.overrides.Budgets[d.Name]; overridden {
			limits[i] = min(limits[i], limit)
		}
	}

	grants := make([]wire.Grant, len(limits))
	var services []policy.Service
	var parts [][]wire.Part
	for i := range m.config.Services {
		s := &m.config.Services[i]
		if service, serviceParts, busy := m.serviceDemand(s, liveIndex, now); busy {
			services = append(services, service)
			parts = append(parts, serviceParts)
		}
		m.addSwitchedLevel(grants, s, liveIndex)
	}

	division := policy.DivideBandwidth(max(farm, 0), limits, services)
	for i, budget := range division.Budgets {
		grants[i].Budget = budget
	}
	for i, service := range services {
		for p, part := range parts[i] {
			grant := &grants[service.Parts[p].Dispatcher]
			terms := division.Terms[i][p]
			part.Guarantee = terms.Guarantee
			part.Maximum = terms.Maximum
			grant.Parts = append(grant.Parts, part)
		}
	}
	return grants
}

// addSwitchedLevel adds a service's switched level, if it has one, to the grants of its live dispatchers.
func (m *Manager) addSwitchedLevel(grants []wire.Grant, s *config.ManagedService, liveIndex map[string]int) {
	level := m.overrides.Levels[s.ServiceID]
	if level == "" {
		return
	}
	for _, name := range s.Dispatchers {
		if d, live := liveIndex[name]; live {
			grants[d].Switched = append(grants[d].Switched, wire.SwitchedLevel{ServiceID: s.ServiceID, Level: level})
		}
	}
}

// serviceDemand returns a service's demand and terms on its live dispatchers, and whether any of them reports demand
// for it. Each silent dispatcher keeps its even split of the terms. If several dispatchers are live, parts has an
// entry for each, with its share of the service's throughput.
func (m *Manager) serviceDemand(
	s *config.ManagedService,
	liveIndex map[string]int,
	now time.Time,
) (service policy.Service, parts []wire.Part, busy bool) {
	var requestRates []float64
	var maximumRate float64
	for _, name := range s.Dispatchers {
		d, live := liveIndex[name]
		if !live {
			continue
		}
		demand, reported := m.peers[name].demands[s.ServiceID]
		service.Parts = append(service.Parts, policy.Part{Dispatcher: d, Want: demand.Bandwidth})
		requestRates = append(requestRates, demand.RequestRate)
		busy = busy || reported
		maximumRate = max(maximumRate, demand.MaximumRate)
	}
	if !busy {
		return service, nil, false
	}

	level, _ := s.LevelAt(now, m.overrides.Levels[s.ServiceID])
	live := len(service.Parts)
	total := len(s.Dispatchers)
	service.Terms = policy.TermsOf(level, s.Priority)
	if live < total {
		even := service.Split(total)
		service.Guarantee = even.Guarantee * quantity.Bandwidth(live)
		service.Maximum = even.Maximum * quantity.Bandwidth(live)
	}
	if live == 1 {
		return service, nil, true
	}

	liveFraction := float64(live) / float64(total)
	caps, loads := policy.DivideThroughput(requestRates, maximumRate*liveFraction)
	for p := range live {
		parts = append(parts, wire.Part{
			ServiceID: s.ServiceID,
			Level:     level.Name,
			Cap:       liveFraction * caps[p],
			Load:      liveFraction * loads[p],
		})
	}
	return service, parts, true
}
