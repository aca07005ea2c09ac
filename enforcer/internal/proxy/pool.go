package proxy

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/address"
)

const (
	dialTimeout = 5 * time.Second
	// rest is how long a server that could not be reached is tried only as a
	// last resort.
	rest = 5 * time.Second
)

// pool takes its servers in turn.
type pool struct {
	servers []*server
	turn    atomic.Uint32
	log     *slog.Logger
}

type server struct {
	address string
	// failedAt is when it last could not be reached, or nil if it has been since.
	failedAt atomic.Pointer[time.Time]
}

// serverSet makes one server of each address and one pool of each name and
// port, so that what is learnt of a server is learnt once.
type serverSet struct {
	log     *slog.Logger
	pools   map[poolKey]*pool
	servers map[string]*server
}

type poolKey struct {
	name string
	port uint16
}

func (s serverSet) pool(cfg config.Pool, port uint16) (*pool, error) {
	key := poolKey{cfg.Name, port}
	if s.pools[key] != nil {
		return s.pools[key], nil
	}
	p := &pool{log: s.log.With("pool", cfg.Name)}
	for _, member := range cfg.Servers {
		parsed, err := address.ParseServer(member.Address)
		if err != nil {
			return nil, fmt.Errorf("in the pool %q: %w", cfg.Name, err)
		}
		target := parsed.For(port)
		if s.servers[target] == nil {
			s.servers[target] = &server{address: target}
		}
		p.servers = append(p.servers, s.servers[target])
	}
	s.pools[key] = p
	return p, nil
}

// try calls use with each server's address until one can be reached. Nothing
// has been sent to one that cannot, so moving on is always safe.
func (p *pool) try(ctx context.Context, use func(address string) error) (err error) {
	for _, server := range p.order() {
		err = use(server.address)
		if ctx.Err() != nil {
			return err
		}
		unreachable, failed := errors.AsType[*unreachableError](err)
		if !failed {
			if server.failedAt.Load() != nil && server.failedAt.Swap(nil) != nil {
				p.log.Info("server is back", "server", server.address)
			}
			return err
		}
		if server.failedAt.Swap(new(time.Now())) == nil {
			p.log.Error("server cannot be reached", "server", server.address, "cause", unreachable.cause)
		}
	}
	return err
}

// order puts the server whose turn it is first, and those that are resting last.
func (p *pool) order() []*server {
	if len(p.servers) == 1 {
		return p.servers
	}
	var ready, resting []*server
	for _, server := range p.servers {
		if failedAt := server.failedAt.Load(); failedAt != nil && time.Since(*failedAt) < rest {
			resting = append(resting, server)
		} else {
			ready = append(ready, server)
		}
	}
	first := p.turn.Add(1) % uint32(max(len(ready), 1))
	return slices.Concat(ready[first:], ready[:first], resting)
}

// unreachableError is a failure to connect. Its text has no address, because
// users see it.
type unreachableError struct{ cause error }

func (e *unreachableError) Error() string {
	reason := "no connection"
	if errno, ok := errors.AsType[syscall.Errno](e.cause); ok {
		reason = errno.Error()
	} else if _, ok := errors.AsType[*net.DNSError](e.cause); ok {
		reason = "name not found"
	}
	return "no server of this service can be reached (" + reason + ")"
}

func dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, network, address)
	if err != nil {
		return nil, &unreachableError{err}
	}
	return conn, nil
}
