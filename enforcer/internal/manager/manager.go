// Package manager divides the farm's bandwidth and its servers among the
// dispatchers, as their demand moves.
package manager

import (
	"context"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// pause is the least time between cycles. Reports that come during it are
// answered together.
const pause = 5 * time.Millisecond

// Manager answers each report, and each poll, with new grants for all.
type Manager struct {
	config   *config.Manager
	grant    func(dispatcher string, grant control.Grant)
	index    map[string]int // of each dispatcher in the config
	reported chan struct{}

	mu      sync.Mutex
	wants   map[string]map[config.ServiceID]quantity.Bandwidth // by dispatcher
	orders  control.Orders
	budgets []quantity.Bandwidth
}

// New makes a manager that sends its grants through grant.
func New(cfg *config.Manager, grant func(dispatcher string, grant control.Grant)) *Manager {
	m := &Manager{
		config: cfg, grant: grant, index: map[string]int{}, reported: make(chan struct{}, 1),
		wants: map[string]map[config.ServiceID]quantity.Bandwidth{},
	}
	for i, dispatcher := range cfg.Dispatchers {
		m.index[dispatcher.Name] = i
	}
	return m
}

// Hear takes a dispatcher's report.
func (m *Manager) Hear(report control.Report) {
	wants := make(map[config.ServiceID]quantity.Bandwidth, len(report.Wants))
	for _, want := range report.Wants {
		wants[want.ServiceID] = want.Bandwidth
	}
	m.mu.Lock()
	m.wants[report.Dispatcher] = wants
	m.mu.Unlock()
	m.wake()
}

// Obey takes the levels that services are switched to, and the budgets that are overridden.
func (m *Manager) Obey(orders control.Orders) {
	m.mu.Lock()
	m.orders = orders
	m.mu.Unlock()
	m.wake()
}

// Budgets gives what each dispatcher was last granted, in the order of the config.
func (m *Manager) Budgets() []quantity.Bandwidth {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.budgets
}

func (m *Manager) wake() {
	select {
	case m.reported <- struct{}{}:
	default:
	}
}

// Run divides the farm until ctx ends.
func (m *Manager) Run(ctx context.Context) {
	poll := time.NewTicker(time.Duration(m.config.Poll))
	defer poll.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-m.reported:
		case <-poll.C:
		}
		for i, grant := range m.divide(time.Now()) {
			m.grant(m.config.Dispatchers[i].Name, grant)
		}
		time.Sleep(pause)
	}
}

func (m *Manager) divide(now time.Time) []control.Grant {
	m.mu.Lock()
	defer m.mu.Unlock()
	limits := make([]quantity.Bandwidth, len(m.config.Dispatchers))
	for i, dispatcher := range m.config.Dispatchers {
		limits[i] = dispatcher.Bandwidth
		if most, overridden := m.orders.Budgets[dispatcher.Name]; overridden {
			limits[i] = min(limits[i], most)
		}
	}
	services, labels := m.busyServices(now)
	division := policy.Divide(m.config.Bandwidth, limits, services)
	m.budgets = division.Budgets

	grants := make([]control.Grant, len(limits))
	for i, budget := range division.Budgets {
		grants[i].Budget = budget
	}
	for i, service := range services {
		if len(service.Parts) == 1 {
			continue
		}
		for p, terms := range division.Terms[i] {
			part, grant := labels[i], &grants[service.Parts[p].Dispatcher]
			part.Guarantee, part.Maximum = terms.Guarantee, terms.Maximum
			grant.Parts = append(grant.Parts, part)
		}
	}
	return grants
}

// busyServices lists the services that want anything, each with a Part that
// names it and its level.
func (m *Manager) busyServices(now time.Time) (services []policy.Service, labels []control.Part) {
	for i := range m.config.Services {
		service := &m.config.Services[i]
		var parts []policy.Part
		busy := false
		for _, name := range service.Dispatchers {
			want := m.wants[name][service.ServiceID]
			parts, busy = append(parts, policy.Part{Dispatcher: m.index[name], Want: want}), busy || want > 0
		}
		if busy {
			level, _ := service.LevelAt(now, m.orders.Levels[service.ServiceID])
			services = append(services, policy.Service{Terms: policy.TermsOf(level, service.Priority), Parts: parts})
			labels = append(labels, control.Part{ServiceID: service.ServiceID, Level: level.Name})
		}
	}
	return services, labels
}
