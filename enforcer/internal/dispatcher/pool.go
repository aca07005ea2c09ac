package dispatcher

import (
	"context"
	"log/slog"
	"net"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/internal/address"
)

// pool runs a queue.Scheduler on the real clock.
type pool struct {
	*config.Pool
	servers []address.Server
	life    context.Context
	log     *slog.Logger

	mu        sync.Mutex
	scheduler *queue.Scheduler
	// unreachable has the addresses whose failure has been logged, and is being watched.
	unreachable map[string]bool

	// Only the dispatcher's Run touches these.
	reported   queue.Report
	measuredAt time.Time
}

func newPool(ctx context.Context, cfg *config.Pool, log *slog.Logger) *pool {
	now := time.Now()
	p := &pool{Pool: cfg, life: ctx, log: log.With("pool", cfg.Name), scheduler: queue.New(cfg, now), unreachable: map[string]bool{}, measuredAt: now}
	for _, server := range cfg.Servers {
		parsed, _ := address.ParseServer(server.Address) // config.Load has checked it
		p.servers = append(p.servers, parsed)
	}
	return p
}

func (p *pool) apply(plan queue.Plan) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(plan.Slots) == len(p.servers) {
		p.scheduler.Apply(plan, time.Now())
	}
}

// news gives a report at the end of a cycle and, between cycles, if the manager
// may want to move slots: this dispatcher wants more, or has given some up.
func (p *pool) news(now time.Time) (queue.Report, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if now.Sub(p.measuredAt) >= time.Duration(p.Cycle) {
		p.reported, p.measuredAt = p.scheduler.Measure(time.Now()), now
		return p.reported, true
	}
	report, last := p.scheduler.Report(), p.reported
	if last.Busy != nil && report.Plan == last.Plan && report.Want <= last.Want+last.Want/8 && report.Floor <= last.Floor &&
		slices.Equal(p.scheduler.Excess(report.Busy), p.scheduler.Excess(last.Busy)) {
		return report, false
	}
	p.reported = report
	return report, true
}

// watch logs a server that cannot be reached, and tries it until it can be. The
// caller holds the lock.
func (p *pool) watch(server int, target string, cause error) {
	if p.unreachable[target] {
		return
	}
	p.unreachable[target] = true
	p.log.Error("server cannot be reached", "server", target, "cause", cause)
	go func() {
		for p.life.Err() == nil {
			time.Sleep(min(time.Duration(p.Cycle), time.Second))
			if conn, err := (&net.Dialer{Timeout: time.Second}).DialContext(p.life, "tcp", target); err == nil {
				conn.Close()
				p.mu.Lock()
				defer p.mu.Unlock()
				delete(p.unreachable, target)
				p.scheduler.SetDown(server, false, time.Now())
				p.log.Info("server is back", "server", target)
				return
			}
		}
	}()
}
