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

// pool is the manager's state for one pool: its planner, and which dispatchers follow its plans. Manager.mu guards it.
type pool struct {
	planner *planner.Planner
	config  *config.Pool
	// dispatchers lists the dispatchers that have a service on the pool.
	dispatchers []string
	// following holds the live dispatchers whose last report listed the same servers as config. They get plans, and
	// the others have their fallback slots reserved.
	following map[string]bool
	// reservedAt is the Unix second for which those fallback slots were last computed.
	reservedAt int64
}

// reloadPools rebuilds m.pools. A pool keeps its state if its configuration and its dispatchers are unchanged.
func (m *Manager) reloadPools() {
	previous := m.pools
	m.pools = map[string]*pool{}
	for i := range m.config.Pools {
		cfg := &m.config.Pools[i]
		p := previous[cfg.Name]
		dispatchers := m.fallback.Dispatchers(cfg.Name)
		if p == nil || !reflect.DeepEqual(p.config, cfg) || !slices.Equal(p.dispatchers, dispatchers) {
			p = &pool{
				planner:     planner.New(cfg, dispatchers),
				config:      cfg,
				dispatchers: dispatchers,
				following:   map[string]bool{},
			}
			p.planner.SetOverrides(m.overrides.Shares, m.overrides.Weights[cfg.Name])
		}
		m.pools[cfg.Name] = p
	}
}

// reserveFallbackSlots reserves the fallback slots of each dispatcher that is not following the pool's plans. It does
// so once a second, and whenever a dispatcher goes silent.
func (m *Manager) reserveFallbackSlots(p *pool, now time.Time) {
	due := p.reservedAt != now.Unix()
	for name := range p.following {
		if m.peers[name].liveness != alive {
			delete(p.following, name)
			due = true
		}
	}
	p.reservedAt = now.Unix()
	if !due || len(p.following) == len(p.dispatchers) {
		return
	}
	fallbackSlots := m.fallback.Slots(p.config, now)
	for _, name := range p.dispatchers {
		if !p.following[name] {
			leaseOver := m.peers[name].liveness != suspect
			plans := p.planner.Reserve(name, fallbackSlots[name], leaseOver)
			m.sendPlans(p, plans)
		}
	}
}

func (m *Manager) sendPlans(p *pool, plans map[string]queue.Plan) {
	for name, plan := range plans {
		if p.following[name] {
			m.outbox.Plan(name, plan)
		}
	}
}

// HandlePoolReport passes a dispatcher's report on a pool to the pool's planner, and sends the plans that change. If
// the dispatcher's files disagree with the manager's about the pool, the dispatcher is told to use its fallback.
func (m *Manager) HandlePoolReport(report wire.PoolReport) {
	m.mu.Lock()
	defer m.mu.Unlock()
	sender := m.peers[report.Dispatcher]
	if sender == nil || sender.liveness != alive || m.warmingUp {
		return // The dispatcher reports again once it has a grant.
	}
	p := m.pools[report.Pool]
	if p == nil || !p.matches(report) {
		if p != nil {
			delete(p.following, report.Dispatcher)
		}
		if report.Plan != 0 {
			m.outbox.Plan(report.Dispatcher, queue.Plan{Pool: report.Pool}) // A plan with no number cancels the last.
		}
		return
	}
	m.reserveFallbackSlots(p, time.Now())
	p.following[report.Dispatcher] = true
	plans, events := p.planner.HandleReport(report.Dispatcher, report.Report)
	m.sendPlans(p, plans)
	for _, event := range events {
		m.logEvent(report.Pool, event)
	}
}

// matches reports whether a report lists the pool's servers, and is from one of the pool's dispatchers.
func (p *pool) matches(report wire.PoolReport) bool {
	return slices.Equal(report.Servers, p.config.Servers) && slices.Contains(p.dispatchers, report.Dispatcher)
}

func (m *Manager) logEvent(pool string, event planner.Event) {
	log := m.log.With("pool", pool)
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
