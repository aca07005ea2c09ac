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
	}

	division := policy.DivideBandwidth(max(farm, 0), limits, services)
	for i, budget := range division.Budgets {
		retained := m.retained[m.config.Dispatchers[i].Name]
		grants[i] = wire.Grant{Budget: budget, Switched: retained.Switched, Throttles: retained.Throttles}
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

// serviceDemand returns a service's demand and terms on its live dispatchers, and whether any of them reports demand
// for it. Each silent dispatcher keeps its even split of the terms. If the service's terms need dividing, parts has
// an entry for each live dispatcher, with its share of the service's throughput.
func (m *Manager) serviceDemand(
	s *config.ManagedService,
	liveIndex map[string]int,
	now time.Time,
) (service policy.Service, parts []wire.Part, busy bool) {
	var liveNames []string
	var requestRates []float64
	var maximumRate float64
	for _, name := range s.Dispatchers {
		d, live := liveIndex[name]
		if !live {
			continue
		}
		demand, reported := m.peers[name].demands[s.ServiceID]
		service.Parts = append(service.Parts, policy.Part{Dispatcher: d, Want: demand.Bandwidth})
		liveNames = append(liveNames, name)
		requestRates = append(requestRates, demand.RequestRate)
		busy = busy || reported
		maximumRate = max(maximumRate, demand.MaximumRate)
	}
	if !busy {
		return service, nil, false
	}

	level, _ := s.LevelAt(now, m.overrides.Levels[s.ServiceID])
	throttle := m.effectiveThrottle(s, now)
	level = throttle.LowerBandwidth(level)
	live := len(service.Parts)
	total := len(s.Dispatchers)
	service.Terms = policy.TermsOf(level, s.Priority)
	if live < total {
		even := service.Split(total)
		service.Guarantee = even.Guarantee * quantity.Bandwidth(live)
		service.Maximum = even.Maximum * quantity.Bandwidth(live)
	}
	// A dispatcher of the first release learns of a throttle only from its part.
	if total == 1 || live == 1 && throttle == (wire.Throttle{}) {
		return service, nil, true
	}

	if throttle.Throughput != nil {
		maximumRate = throttle.LowerRequests(m.requestLevel(s, level.Name)).Maximum.PerSecond()
	}
	liveFraction := float64(live) / float64(total)
	caps, loads := policy.DivideThroughput(requestRates, maximumRate*liveFraction)
	for p, name := range liveNames {
		if !m.peers[name].report.Metering {
			caps[p] *= m.throttledFraction(s, level.Name, throttle)
		}
		parts = append(parts, wire.Part{
			ServiceID: s.ServiceID,
			Level:     level.Name,
			Cap:       liveFraction * caps[p],
			Load:      liveFraction * loads[p],
		})
	}
	return service, parts, true
}
