package manager

import (
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

func (m *Manager) stranger(name string) *peer {
	if m.strangers[name] == nil {
		m.strangers[name] = &peer{presence: gone}
	}
	return m.strangers[name]
}

// own gives the farm's bandwidth, less what strangers say that they hold. One that has gone quiet is forgotten.
func (m *Manager) own(now time.Time) quantity.Bandwidth {
	farm := m.config.Bandwidth
	for name, p := range m.strangers {
		if now.Sub(p.heardAt) > wire.LeaseDuration {
			delete(m.strangers, name)
		} else {
			farm -= p.report.Budget
		}
	}
	return farm
}

// Alarms names the processes that report, and that the files have no place for.
func (m *Manager) Alarms() (alarms []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(m.strangers)) {
		alarms = append(alarms, "the dispatcher "+name+" is running, and is not in the manager's files: stop it, or reload the manager")
	}
	for _, d := range m.config.Dispatchers {
		if time.Since(m.peers[d.Name].twinAt) < wire.LeaseDuration {
			alarms = append(alarms, "two processes run as the dispatcher "+d.Name+", and each uses its whole budget: stop one")
		}
	}
	return alarms
}
