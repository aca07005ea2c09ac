package manager

import (
	"reflect"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/planner"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
)

// pool is one with its governor.
type pool struct {
	*planner.Planner
	config *config.Pool
	users  []string
	// heard has the users whose last report was of these servers, while they are present.
	heard map[string]bool
	// reservedAt is the second as of which slots are set aside for the others.
	reservedAt int64
}

func (m *Manager) reloadPools() {
	before := m.pools
	m.pools = map[string]*pool{}
	for i := range m.config.Pools {
		cfg := &m.config.Pools[i]
		p := before[cfg.Name]
		users := m.fallback.Dispatchers(cfg.Name)
		if p == nil || !reflect.DeepEqual(p.config, cfg) || !slices.Equal(p.users, users) {
			p = &pool{Planner: planner.New(cfg, users), config: cfg, users: users, heard: map[string]bool{}}
			p.Override(m.orders.Shares, m.orders.Weights[cfg.Name])
		}
		m.pools[cfg.Name] = p
	}
}

func (m *Manager) reserveSlots(now time.Time) {
	for _, p := range m.pools {
		m.reserve(p, now)
	}
}

func (m *Manager) reserve(p *pool, now time.Time) {
	due := p.reservedAt != now.Unix()
	for name := range p.heard {
		if m.peers[name].presence != present {
			delete(p.heard, name)
			due = true
		}
	}
	p.reservedAt = now.Unix()
	if !due || len(p.heard) == len(p.users) {
		return
	}
	safe := m.fallback.Slots(p.config, now)
	for _, name := range p.users {
		if !p.heard[name] {
			m.send(p, p.Reserve(name, safe[name], m.peers[name].presence != doubtful))
		}
	}
}

func (m *Manager) send(p *pool, plans map[string]queue.Plan) {
	for name, plan := range plans {
		if p.heard[name] {
			m.outbox.Plan(name, plan)
		}
	}
}

// HandlePoolReport takes a dispatcher's report on a pool.
func (m *Manager) HandlePoolReport(report wire.PoolReport) {
	m.mu.Lock()
	defer m.mu.Unlock()
	p := m.pools[report.Pool]
	from := m.peers[report.Dispatcher]
	if from == nil || from.presence != present || m.listening {
		return // it reports again once it has a grant
	}
	if p == nil || !slices.Equal(report.Servers, p.config.Servers) || !slices.Contains(p.users, report.Dispatcher) {
		if p != nil {
			delete(p.heard, report.Dispatcher)
		}
		if report.Plan != 0 {
			m.outbox.Plan(report.Dispatcher, queue.Plan{Pool: report.Pool})
		}
		return
	}
	m.reserve(p, time.Now())
	p.heard[report.Dispatcher] = true
	plans, events := p.HandleReport(report.Dispatcher, report.Report)
	m.send(p, plans)
	for _, event := range events {
		log := m.log.With("pool", report.Pool)
		if event.Server != "" {
			log = log.With("server", event.Server)
		}
		if id := event.Class; id.Service != "" {
			log = log.With("contract", id.Contract, "service", id.Service, "class", id.Class)
		}
		if event.Alarm {
			log.Error("alarm: " + event.What)
		} else {
			log.Info(event.What)
		}
	}
}
