// Package manager divides the farm's bandwidth and its servers' slots among the dispatchers, as their demand changes.
//
// Dispatchers send reports, and the manager answers with grants and pool plans. A grant is a lease. Three rules keep
// the farm within its limit even when messages are lost:
//
//   - A dispatcher's budget is raised only out of bandwidth that the other dispatchers are known not to hold.
//   - The fallback budget of a dispatcher that has gone silent stays reserved, because it may still be serving.
//   - A new manager grants nothing until every dispatcher has reported, or the previous manager's leases have expired.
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

// minCycleGap is the shortest time between two cycles. Reports that arrive during the gap are answered together.
const minCycleGap = time.Millisecond

// Outbox sends the manager's messages to dispatchers. The manager calls it with its lock held, so its methods must
// not block or call back into the manager.
type Outbox interface {
	Grant(dispatcher string, grant wire.Grant)
	Plan(dispatcher string, plan queue.Plan)
}

// Manager allocates bandwidth and slots to dispatchers. It answers each report with a grant, and sends new grants to
// any other dispatchers that the report affects. It is safe for concurrent use.
//
// Lock order: the recorder calls SetOverrides while it holds its own lock, and the control plane calls Reload while it
// holds its own, so both of those locks come before mu. Under mu the manager calls only the Outbox and the logger.
type Manager struct {
	outbox  Outbox
	log     *slog.Logger
	started time.Time
	// cycleRequested tells Run to start a cycle without waiting for the poll interval.
	cycleRequested chan struct{}

	// mu guards the fields below, and every peer and pool, with its planner.
	mu       sync.Mutex
	config   *config.Manager
	epoch    string
	fallback *fallback.Allocation
	// cachedFallback holds the fallback budgets for the Unix second cachedFallbackAt.
	cachedFallback   map[string]quantity.Bandwidth
	cachedFallbackAt int64
	// peers holds the dispatchers in the manager's files. unknownPeers holds those that report, but are not in them.
	peers        map[string]*peer
	unknownPeers map[string]*peer
	pools        map[string]*pool
	overrides    wire.Overrides
	// retained holds the switched levels and the throttles that each dispatcher is sent, by its name.
	retained map[string]wire.Retained
	// requestTerms holds each service's terms for requests, and metered says which have monthly uptime or usage terms.
	requestTerms map[config.ServiceID]config.AdmittedService
	metered      map[config.ServiceID]bool
	// warmingUp is true while a new manager waits to learn what the dispatchers hold, and grants nothing.
	warmingUp       bool
	lastGrantNumber int64
}

// New returns a manager for a deployment. Call Run to start it.
func New(deployment *config.Deployment, outbox Outbox, log *slog.Logger) *Manager {
	now := time.Now()
	m := &Manager{
		outbox:          outbox,
		log:             log,
		started:         now,
		cycleRequested:  make(chan struct{}, 1),
		unknownPeers:    map[string]*peer{},
		warmingUp:       true,
		lastGrantNumber: now.UnixMicro(), // This avoids repeating the previous manager's numbers.
	}
	m.Reload(deployment)
	return m
}

// Reload switches to a new deployment. The manager keeps its state for the dispatchers and the unchanged pools that
// are still there. A dispatcher that the new deployment drops becomes an unknown peer.
func (m *Manager) Reload(deployment *config.Deployment) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.config = &deployment.Manager
	m.fallback = fallback.New(deployment)
	m.cachedFallbackAt = 0
	m.epoch = rand.Text()[:8]
	maps.Copy(m.unknownPeers, m.peers)
	m.peers = map[string]*peer{}
	for _, d := range m.config.Dispatchers {
		m.peers[d.Name] = cmp.Or(m.unknownPeers[d.Name], &peer{liveness: expired})
		delete(m.unknownPeers, d.Name)
	}
	m.requestTerms = deployment.Admitted()
	m.metered = map[config.ServiceID]bool{}
	for _, s := range deployment.Billing.Services {
		m.metered[s.ServiceID] = s.Terms.IsMetered()
	}
	m.addressOverrides()
	m.reloadPools()
	m.requestCycle()
}

// HandleReport records a dispatcher's report. The next cycle answers it.
func (m *Manager) HandleReport(report wire.Report) {
	m.mu.Lock()
	defer m.mu.Unlock()
	p := m.peers[report.Dispatcher]
	if p == nil {
		p = m.unknownPeer(report.Dispatcher)
	}
	p.recordReport(report, time.Now())
	m.requestCycle()
}

// SetOverrides replaces the switched levels, the throttles and the operators' overrides.
func (m *Manager) SetOverrides(overrides wire.Overrides) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.overrides = overrides
	m.addressOverrides()
	for name, p := range m.pools {
		p.planner.SetOverrides(overrides.Shares, overrides.Weights[name])
	}
	m.requestCycle()
}

// Status returns the status of every dispatcher and pool.
func (m *Manager) Status() (dispatchers []admin.Dispatcher, pools []admin.Pool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, d := range m.config.Dispatchers {
		p := m.peers[d.Name]
		_, overridden := m.overrides.Budgets[d.Name]
		status := admin.Dispatcher{
			Name:        d.Name,
			Limit:       int64(d.Bandwidth),
			Budget:      int64(p.lastGrant.Budget),
			Generation:  p.report.Generation,
			Stale:       p.report.Generation != "" && p.report.Generation != m.config.Generation,
			LastContact: p.reportedAt,
			Leased:      p.liveness == alive,
			Overridden:  overridden,
		}
		if !status.Leased {
			status.Budget = int64(m.fallbackBudgets(time.Now())[d.Name])
		}
		dispatchers = append(dispatchers, status)
	}
	for _, pool := range m.config.Pools {
		pools = append(pools, m.pools[pool.Name].planner.Status())
	}
	return dispatchers, pools
}

func (m *Manager) requestCycle() {
	select {
	case m.cycleRequested <- struct{}{}:
	default:
	}
}

// Run calls Cycle after each report, and at least once every poll interval, until ctx ends.
func (m *Manager) Run(ctx context.Context) {
	for {
		m.mu.Lock()
		poll := min(time.Duration(m.config.Poll), wire.Heartbeat/2)
		m.mu.Unlock()
		select {
		case <-ctx.Done():
			return
		case <-m.cycleRequested:
		case <-time.After(poll):
		}
		began := time.Now()
		m.Allocate(began)
		// Leave the lock free at least half the time, so that a large farm's reports get in between cycles.
		time.Sleep(max(minCycleGap, time.Since(began)))
	}
}

// Allocate divides the farm once, and sends the grants that result.
func (m *Manager) Allocate(now time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	allAlive := m.checkLiveness(now)
	if allAlive || now.Sub(m.started) >= wire.LeaseDuration {
		m.warmingUp = false
	}
	if m.warmingUp {
		return
	}
	for _, p := range m.pools {
		m.reserveFallbackSlots(p, now)
	}
	m.sendGrants(m.targetGrants(now), now)
}

// fallbackBudgets returns each dispatcher's fallback budget. It computes them at most once a second.
func (m *Manager) fallbackBudgets(now time.Time) map[string]quantity.Bandwidth {
	if now.Unix() != m.cachedFallbackAt {
		m.cachedFallback = m.fallback.Budgets(now)
		m.cachedFallbackAt = now.Unix()
	}
	return m.cachedFallback
}
