package dispatcher

import (
	"context"
	"log/slog"
	"net"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/internal/base/address"
)

// pool is a request.Pool with the addresses of its servers. It probes unreachable servers until they are back.
type pool struct {
	*request.Pool
	servers []address.Server
	// probeCtx ends the probes.
	probeCtx   context.Context
	stopProbes context.CancelFunc
	log        *slog.Logger

	// mu guards probing, the set of addresses that are being probed.
	mu      sync.Mutex
	probing map[string]bool
}

func newPool(ctx context.Context, cfg *config.Pool, log *slog.Logger) *pool {
	p := &pool{Pool: request.NewPool(cfg, time.Now()), log: log.With("pool", cfg.Name), probing: map[string]bool{}}
	p.probeCtx, p.stopProbes = context.WithCancel(ctx)
	for _, server := range cfg.Servers {
		parsed, _ := address.ParseServer(server.Address) // config.Load has checked it
		p.servers = append(p.servers, parsed)
	}
	return p
}

// startProbe logs that a server cannot be reached at target, and starts to probe it unless that is under way.
func (p *pool) startProbe(server int, target string, cause error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.probing[target] {
		return
	}
	p.probing[target] = true
	p.log.Error("server cannot be reached", "server", target, "cause", cause)
	go p.probe(server, target)
}

// probe dials target until it connects, and then marks the server as up.
func (p *pool) probe(server int, target string) {
	dialer := net.Dialer{Timeout: time.Second}
	for p.probeCtx.Err() == nil {
		time.Sleep(p.ProbeInterval())
		conn, err := dialer.DialContext(p.probeCtx, "tcp", target)
		if err != nil {
			continue
		}
		conn.Close()
		// The address leaves the set first, so that a failure from now on starts a new probe.
		p.mu.Lock()
		delete(p.probing, target)
		p.mu.Unlock()
		p.SetServerDown(server, false, time.Now())
		p.log.Info("server is back", "server", target)
		return
	}
}
