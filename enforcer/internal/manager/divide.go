package manager

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// divide gives what each dispatcher that is present should have, of what the others leave.
func (m *Manager) divide(now time.Time) []wire.Grant {
	farm := m.own(now)
	limits := make([]quantity.Bandwidth, len(m.config.Dispatchers))
	index := map[string]int{}
	for i, d := range m.config.Dispatchers {
		if m.peers[d.Name].presence != present {
			farm -= m.held(d.Name, now)
			continue
		}
		index[d.Name] = i
		limits[i] = d.Bandwidth
		if most, overridden := m.orders.Budgets[d.Name]; overridden {
			limits[i] = min(limits[i], most)
		}
	}
	grants := make([]wire.Grant, len(limits))
	var services []policy.Service
	var parts [][]wire.Part
	for i := range m.config.Services {
		s := &m.config.Services[i]
		if service, own := m.demand(s, index, now); own != nil {
			services = append(services, service)
			parts = append(parts, own)
		}
		for _, name := range s.Dispatchers {
			if d, heard := index[name]; heard && m.orders.Levels[s.ServiceID] != "" {
				grants[d].Switched = append(grants[d].Switched, wire.SwitchedLevel{ServiceID: s.ServiceID, Level: m.orders.Levels[s.ServiceID]})
			}
		}
	}
	division := policy.Divide(max(farm, 0), limits, services)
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

// demand gives a service as it is on the dispatchers that are present, which leave the others
// their even splits. Its parts are nil if it is idle, and empty if there is nothing to divide.
func (m *Manager) demand(s *config.ManagedService, index map[string]int, now time.Time) (service policy.Service, parts []wire.Part) {
	var calls []float64
	busy := false
	most := 0.0
	for _, name := range s.Dispatchers {
		if d, heard := index[name]; heard {
			want, wants := m.peers[name].wants[s.ServiceID]
			service.Parts = append(service.Parts, policy.Part{Dispatcher: d, Want: want.Bandwidth})
			calls = append(calls, want.RequestRate)
			busy = busy || wants
			most = max(most, want.MaximumRate)
		}
	}
	if !busy {
		return service, nil
	}
	level, _ := s.LevelAt(now, m.orders.Levels[s.ServiceID])
	heard := len(service.Parts)
	ways := len(s.Dispatchers)
	service.Terms = policy.TermsOf(level, s.Priority)
	if heard < ways {
		even := service.Split(ways)
		service.Guarantee = even.Guarantee * quantity.Bandwidth(heard)
		service.Maximum = even.Maximum * quantity.Bandwidth(heard)
	}
	parts = []wire.Part{}
	if heard > 1 {
		own := float64(heard) / float64(ways)
		caps, loads := policy.Calls(calls, most*own)
		for p := range heard {
			parts = append(parts, wire.Part{ServiceID: s.ServiceID, Level: level.Name, Cap: own * caps[p], Load: own * loads[p]})
		}
	}
	return service, parts
}
