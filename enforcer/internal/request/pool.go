package request

import (
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
)

// Pool is one dispatcher's queues and user sessions for one pool of servers.
type Pool struct {
	Config *config.Pool

	// mu guards the fields below, and the queues and sessions of the pool's services and requests.
	mu        sync.Mutex
	scheduler *queue.Scheduler
	sessions  *session.Table
	// latest is the latest time that a caller has passed in.
	latest time.Time
}

// NewPool returns a pool with no services. Servers that state their concurrency get no requests until the first
// call to ApplyPlan or FallBack.
func NewPool(cfg *config.Pool, now time.Time) *Pool {
	scheduler := queue.New(cfg, now)
	return &Pool{Config: cfg, scheduler: scheduler, sessions: session.NewTable(cfg, scheduler), latest: now}
}

// lock takes the pool's lock, and returns the time to use while it is held. Callers read the clock before they
// wait for the lock, so their times arrive out of order. A time that went back would refill the token buckets twice.
func (p *Pool) lock(now time.Time) time.Time {
	p.mu.Lock()
	if now.After(p.latest) {
		p.latest = now
	}
	return p.latest
}

// ApplyPlan puts the manager's plan in force.
func (p *Pool) ApplyPlan(plan queue.Plan, now time.Time) {
	now = p.lock(now)
	defer p.mu.Unlock()
	p.scheduler.Apply(plan, now)
}

// FallBack replaces the manager's plan by a fixed number of slots on each server.
func (p *Pool) FallBack(slots []int, now time.Time) {
	now = p.lock(now)
	defer p.mu.Unlock()
	p.scheduler.FallBack(slots, now)
}

// HasPlan reports whether a plan from the manager is in force.
func (p *Pool) HasPlan() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.scheduler.HasPlan()
}

// ReportIfDue expires idle sessions, and returns a report if the manager needs one.
func (p *Pool) ReportIfDue(now time.Time) (report queue.Report, due bool) {
	now = p.lock(now)
	defer p.mu.Unlock()
	p.sessions.Expire(now)
	return p.scheduler.ReportIfDue(now)
}

// ForceReport makes the next call to ReportIfDue return a report.
func (p *Pool) ForceReport() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.scheduler.ForceReport()
}

// EndCycle ends the measurement cycle early, and returns its report.
func (p *Pool) EndCycle(now time.Time) queue.Report {
	now = p.lock(now)
	defer p.mu.Unlock()
	return p.scheduler.Measure(now)
}

// ProbeInterval returns how often the driver should try to connect to a server that could not be reached.
func (p *Pool) ProbeInterval() time.Duration { return min(time.Duration(p.Config.Cycle), time.Second) }

// SetServerDown records whether a server, named by its index in the pool, can be reached.
func (p *Pool) SetServerDown(server int, down bool, now time.Time) {
	now = p.lock(now)
	defer p.mu.Unlock()
	p.scheduler.SetDown(server, down, now)
}
