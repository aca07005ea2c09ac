// Package manager divides the farm's bandwidth and its servers among the dispatchers, as
// their demand moves.
//
// A grant is a lease. One is raised only out of what the others are known not to hold, and a
// dispatcher that is not heard keeps its fallback. A new manager listens before it grants.
package manager

import (
	"cmp"
	"context"
	"crypto/rand"
	"log/slog"
	"maps"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/fallback"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/admin"
	"example.com/esla/model/quantity"
)

// pause is the least time between cycles. Reports that come during it are
// answered together.
const pause = time.Millisecond

// Outbox is where a manager's messages go. It must not wait.
type Outbox interface {
	Grant(dispatcher string, grant wire.Grant)
	Plan(dispatcher string, plan queue.Plan)
}

// Manager answers each report with a grant, and tells the others what that changes.
type Manager struct {
	outbox   Outbox
	log      *slog.Logger
	started  time.Time
	reported chan struct{}

	mu       sync.Mutex
	config   *config.Manager
	epoch    string
	fallback *fallback.Allocation
	// safe has the fallback's budgets, as of a second.
	safe   map[string]quantity.Bandwidth
	safeAt int64
	peers  map[string]*peer
	// strangers has the dispatchers that report, and that its files do not have.
	strangers map[string]*peer
	pools     map[string]*pool
	orders    wire.Overrides
	// listening says that it has granted nothing yet.
	listening bool
	granted   int64
}

// New makes a manager.
func New(deployment *config.Deployment, outbox Outbox, log *slog.Logger) *Manager {
	m := &Manager{outbox: outbox, log: log, started: time.Now(), reported: make(chan struct{}, 1), strangers: map[string]*peer{}, listening: true}
	m.granted = m.started.UnixMicro() // so that it repeats none of the last manager's numbers
	m.Reload(deployment)
	return m
}

// Reload takes other files. What it knows of the dispatchers and pools that they still have is kept.
func (m *Manager) Reload(deployment *config.Deployment) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.config = &deployment.Manager
	m.fallback = fallback.New(deployment)
	m.safeAt = 0
	m.epoch = rand.Text()[:8]
	maps.Copy(m.strangers, m.peers)
	m.peers = map[string]*peer{}
	for _, d := range m.config.Dispatchers {
		m.peers[d.Name] = cmp.Or(m.strangers[d.Name], &peer{presence: gone})
		delete(m.strangers, d.Name)
	}
	m.reloadPools()
	m.wake()
}

// HandleReport takes a dispatcher's report.
func (m *Manager) HandleReport(report wire.Report) {
	m.mu.Lock()
	defer m.mu.Unlock()
	p := m.peers[report.Dispatcher]
	if p == nil {
		p = m.stranger(report.Dispatcher)
	}
	p.hear(report, time.Now())
	m.wake()
}

// SetOverrides takes the levels that services are switched to, and what is overridden.
func (m *Manager) SetOverrides(orders wire.Overrides) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.orders = orders
	for name, p := range m.pools {
		p.Override(orders.Shares, orders.Weights[name])
	}
	m.wake()
}

// Status says how the dispatchers and the pools stand.
func (m *Manager) Status() (dispatchers []admin.Dispatcher, pools []admin.Pool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, d := range m.config.Dispatchers {
		p := m.peers[d.Name]
		status := admin.Dispatcher{Name: d.Name, Limit: int64(d.Bandwidth), Budget: int64(p.sent.Budget), Generation: p.report.Generation, Heard: p.heardAt, Leased: p.presence == present}
		if !status.Leased {
			status.Budget = int64(m.safeBudgets(time.Now())[d.Name])
		}
		_, status.Overridden = m.orders.Budgets[d.Name]
		status.Stale = status.Generation != "" && status.Generation != m.config.Generation
		dispatchers = append(dispatchers, status)
	}
	for _, pool := range m.config.Pools {
		pools = append(pools, m.pools[pool.Name].Status())
	}
	return dispatchers, pools
}

func (m *Manager) wake() {
	select {
	case m.reported <- struct{}{}:
	default:
	}
}

// Run divides the farm until ctx ends.
func (m *Manager) Run(ctx context.Context) {
	for {
		m.mu.Lock()
		poll := min(time.Duration(m.config.Poll), wire.Heartbeat/2)
		m.mu.Unlock()
		select {
		case <-ctx.Done():
			return
		case <-m.reported:
		case <-time.After(poll):
		}
		began := time.Now()
		m.Cycle(began)
		time.Sleep(max(pause, time.Since(began))) // so that a large farm's reports are heard between cycles
	}
}

// Cycle divides the farm once.
func (m *Manager) Cycle(now time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	all := m.takeRoll(now)
	m.listening = m.listening && !all && now.Sub(m.started) < wire.LeaseDuration
	if !m.listening {
		m.reserveSlots(now)
		m.lease(m.divide(now), now)
	}
}

func (m *Manager) safeBudgets(now time.Time) map[string]quantity.Bandwidth {
	if now.Unix() != m.safeAt {
		m.safe = m.fallback.Budgets(now)
		m.safeAt = now.Unix()
	}
	return m.safe
}
