package dispatcher

import (
	"context"
	"log/slog"
	"net"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
	"example.com/esla/internal/base/address"
)

// pool runs a queue.Scheduler and a session.Book on the real clock.
type pool struct {
	*config.Pool
	servers []address.Server
	// life is that of its watches on servers.
	life context.Context
	end  context.CancelFunc
	log  *slog.Logger

	mu        sync.Mutex
	scheduler *queue.Scheduler
	book      *session.Table
	// unreachable has the addresses whose failure has been logged, and is being watched.
	unreachable map[string]bool
}

func newPool(ctx context.Context, cfg *config.Pool, log *slog.Logger) *pool {
	p := &pool{Pool: cfg, log: log.With("pool", cfg.Name), scheduler: queue.New(cfg, time.Now()), unreachable: map[string]bool{}}
	p.life, p.end = context.WithCancel(ctx)
	p.book = session.NewTable(cfg, p.scheduler)
	for _, server := range cfg.Servers {
		parsed, _ := address.ParseServer(server.Address) // config.Load has checked it
		p.servers = append(p.servers, parsed)
	}
	return p
}

func (p *pool) news() (queue.Report, bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	p.book.Expire(now)
	return p.scheduler.ReportIfDue(now)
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
