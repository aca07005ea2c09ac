package dispatcher

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"slices"
	"sync"
	"syscall"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/internal/base/address"
)

// checkTimeout is how long a server may take to accept a health check. It allows for one lost packet.
const checkTimeout = 2 * time.Second

// pool is a request.Pool with the addresses of its servers. A request or a health check finds that a server cannot be
// reached, and the pool then probes the server until it is back.
type pool struct {
	*request.Pool
	servers []address.Server
	// probeCtx ends the probes and the health checks.
	probeCtx   context.Context
	stopProbes context.CancelFunc
	log        *slog.Logger

	// mu guards the fields below.
	mu sync.Mutex
	// probing is the set of addresses that cannot be reached, and so are being probed.
	probing map[string]bool
	// checkedAt holds the Unix time of each address's latest health check.
	checkedAt map[string]int64
}

func newPool(ctx context.Context, cfg *config.Pool, log *slog.Logger) *pool {
	p := &pool{
		Pool:      request.NewPool(cfg, time.Now()),
		log:       log.With("pool", cfg.Name),
		probing:   map[string]bool{},
		checkedAt: map[string]int64{},
	}
	p.probeCtx, p.stopProbes = context.WithCancel(ctx)
	for _, server := range cfg.Servers {
		parsed, _ := address.ParseServer(server.Address) // config.Load has checked it
		p.servers = append(p.servers, parsed)
	}
	return p
}

// meansServerDown reports whether a failure to connect is the whole server's. Where each service has its own port on
// the server, a closed port says nothing of the server's health.
func (p *pool) meansServerDown(server int, cause error) bool {
	return p.servers[server].Port != 0 || !errors.Is(cause, syscall.ECONNREFUSED)
}

// allUnreachable reports whether none of a service's addresses on the servers can be reached.
func (p *pool) allUnreachable(targets func() []string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.probing) == 0 {
		return false
	}
	return !slices.ContainsFunc(targets(), func(target string) bool { return !p.probing[target] })
}

// startCheck starts a health check of a server at target, unless target is being probed or has been checked in this
// second. So services that share an address share its checks.
func (p *pool) startCheck(server int, target string, now time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.probing[target] || p.checkedAt[target] == now.Unix() {
		return
	}
	p.checkedAt[target] = now.Unix()
	go p.check(server, target)
}

// check dials target once, and treats a failure as that of a request would be.
func (p *pool) check(server int, target string) {
	err := p.connect(target)
	if err == nil || p.probeCtx.Err() != nil {
		return
	}
	if p.meansServerDown(server, err) {
		p.SetServerDown(server, true, time.Now())
	}
	p.startProbe(server, target, err)
}

// connect opens a connection to target, and closes it.
func (p *pool) connect(target string) error {
	dialer := net.Dialer{Timeout: checkTimeout}
	conn, err := dialer.DialContext(p.probeCtx, "tcp", target)
	if err != nil {
		return err
	}
	conn.Close()
	return nil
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
	for p.probeCtx.Err() == nil {
		time.Sleep(p.ProbeInterval())
		if err := p.connect(target); err != nil {
			continue
		}
		// The address leaves the set first, so that a failure from now on starts a new probe.
		p.mu.Lock()
		delete(p.probing, target)
		p.mu.Unlock()
		p.SetServerDown(server, false, time.Now())
		p.log.Info("server is back", "server", target)
		return
	}
}
