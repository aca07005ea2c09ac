package manager

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
)

// addressOverrides rebuilds m.retained, which sends each switched level and each throttle to its service's dispatchers.
// A name that is not in the manager's files goes to all of them, since one that has not reloaded may still use it.
func (m *Manager) addressOverrides() {
	carriers := map[config.ServiceID][]string{}
	for _, s := range m.config.Services {
		carriers[s.ServiceID] = s.Dispatchers
	}
	all := slices.Collect(maps.Keys(m.peers))
	recipients := func(id config.ServiceID) []string {
		if names, known := carriers[id]; known {
			return names
		}
		return all
	}

	m.retained = map[string]wire.Retained{}
	for _, id := range slices.SortedFunc(maps.Keys(m.overrides.Levels), compareIDs) {
		for _, name := range recipients(id) {
			r := m.retained[name]
			r.Switched = append(r.Switched, wire.SwitchedLevel{ServiceID: id, Level: m.overrides.Levels[id]})
			m.retained[name] = r
		}
	}
	for _, id := range slices.SortedFunc(maps.Keys(m.overrides.Throttles), compareIDs) {
		for _, name := range recipients(id) {
			r := m.retained[name]
			r.Throttles = append(r.Throttles, wire.ServiceThrottle{ServiceID: id, Throttle: m.overrides.Throttles[id]})
			m.retained[name] = r
		}
	}
}

func compareIDs(a, b config.ServiceID) int {
	return cmp.Or(cmp.Compare(a.Contract, b.Contract), cmp.Compare(a.Service, b.Service))
}

// effectiveThrottle returns the throttle that a service's dispatchers apply now, or the zero Throttle. A dispatcher of
// the first release applies none to a service that it carries alone, so that service's guarantee cannot be lent out.
func (m *Manager) effectiveThrottle(s *config.ManagedService, now time.Time) wire.Throttle {
	if len(s.Dispatchers) == 1 && !m.peers[s.Dispatchers[0]].report.Metering {
		return wire.Throttle{}
	}
	return m.overrides.Throttles[s.ServiceID].At(now)
}

// requestLevel returns the request terms of one of a service's levels.
func (m *Manager) requestLevel(s *config.ManagedService, level string) config.AdmittedLevel {
	terms := m.requestTerms[s.ServiceID]
	return *terms.Level(level)
}

// throttledFraction returns the fraction of a level's maximum throughput that a throttle leaves. It is 1 if the level
// has no maximum. A dispatcher of the first release takes its Cap from the level's maximum, so the Cap is scaled by it.
func (m *Manager) throttledFraction(s *config.ManagedService, level string, throttle wire.Throttle) float64 {
	if throttle.Throughput == nil {
		return 1
	}
	maximum := m.requestLevel(s, level).Maximum
	if maximum == nil || *maximum <= *throttle.Throughput {
		return 1
	}
	return float64(*throttle.Throughput) / float64(*maximum)
}
