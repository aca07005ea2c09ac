// Package proxy takes users' connections, finds the service that each is for,
// and relays it to a server at that service's pace.
package proxy

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
)

// Proxy listens for the services of the dispatchers in one process. They share
// it because a contract on two of them has only one address.
type Proxy struct {
	routes *router
	secure *tls.Config
	log    *slog.Logger
	// web is the last of webs. The others have the connections from before the timeouts changed.
	web       atomic.Pointer[webServer]
	webs      []*webServer
	listeners map[netip.AddrPort]*net.TCPListener

	accepting, connections sync.WaitGroup
}

// New makes one with no service.
func New(log *slog.Logger) *Proxy {
	routes := &router{}
	routes.Store(&routeTable{})
	return &Proxy{routes: routes, secure: endingTLS(routes), log: log}
}

// Change is all that could fail of a proxy's taking other services. It must be committed or abandoned.
type Change struct {
	proxy        *Proxy
	certificates map[config.ServiceID]*tls.Certificate
	// listeners has all that are needed, and opened those among them that are new.
	listeners map[netip.AddrPort]*net.TCPListener
	opened    []*net.TCPListener
}

// Prepare reads every service's certificate and binds its address, or none.
func (p *Proxy) Prepare(services []*config.Service) (*Change, error) {
	c := &Change{proxy: p, certificates: map[config.ServiceID]*tls.Certificate{}, listeners: map[netip.AddrPort]*net.TCPListener{}}
	errs := []error{c.bind(services)}
	for _, service := range services {
		if _, read := c.certificates[service.ServiceID]; !read {
			certificate, err := loadCertificate(service)
			c.certificates[service.ServiceID] = certificate
			errs = append(errs, err)
		}
	}
	if err := errors.Join(errs...); err != nil {
		c.Abandon()
		return nil, err
	}
	return c, nil
}

// Abandon leaves the proxy as it was.
func (c *Change) Abandon() {
	for _, listener := range c.opened {
		listener.Close()
	}
}

// Commit has the proxy take connections for the services that were prepared. Those that are open stay so.
func (c *Change) Commit(services []*dispatcher.Service, admission *config.Admission) {
	p := c.proxy
	p.routes.Store(newRouteTable(services, c.certificates, p.routes.Load()))
	patience := time.Duration(admission.ClientTimeout)
	idle := time.Duration(admission.IdleTimeout)
	if web := p.web.Load(); web == nil || web.server.ReadHeaderTimeout != patience || web.server.IdleTimeout != idle {
		p.webs = append(p.webs, startWebServer(p.routes, admission, p.log))
		p.web.Store(p.webs[len(p.webs)-1])
	}
	for at, listener := range p.listeners {
		if c.listeners[at] == nil {
			listener.Close()
		}
	}
	p.listeners = c.listeners
	for _, listener := range c.opened {
		p.accepting.Go(func() { p.accept(listener) })
	}
}

func (p *Proxy) accept(listener *net.TCPListener) {
	for {
		socket, err := listener.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			// Most often the process is out of files, until some connection ends.
			p.log.Error("cannot accept a connection", "address", listener.Addr(), "cause", err)
			time.Sleep(250 * time.Millisecond)
			continue
		}
		p.connections.Add(1)
		limitUnsent(socket)
		p.take(&userConn{TCPConn: socket, local: addressOf(socket.LocalAddr()), closed: sync.OnceFunc(p.connections.Done)})
	}
}

func (p *Proxy) take(conn *userConn) {
	web := p.web.Load()
	protocol, route := p.routes.Load().protocolAt(conn.local)
	conn.patience = web.server.ReadHeaderTimeout
	if route.relayed() {
		go relay(conn, route, nil)
		return
	}
	conn.spare = context.AfterFunc(web.draining, func() { conn.TCPConn.Close() })
	switch protocol {
	case config.HTTP:
		web.queue.conns <- conn
	case config.HTTPS:
		web.queue.conns <- tls.Server(conn, p.secure)
	case config.TLS:
		go passTLS(conn, p.routes.Load())
	default:
		conn.spare()
		conn.reset()
	}
}

// Drain stops taking connections, and waits for the open ones to end or for ctx
// to. Connections end at once when their service's life does.
func (p *Proxy) Drain(ctx context.Context) error {
	for _, listener := range p.listeners {
		listener.Close()
	}
	p.accepting.Wait()
	var err error
	for _, web := range p.webs {
		err = cmp.Or(web.shutdown(ctx), err)
	}
	if err != nil {
		return err
	}
	return p.await(ctx)
}

// AwaitCut gives the connections whose services' lives have ended a moment to be counted.
func (p *Proxy) AwaitCut() {
	ctx, stop := context.WithTimeout(context.Background(), time.Second)
	defer stop()
	_ = p.await(ctx) // what is later than that is not counted
}

func (p *Proxy) await(ctx context.Context) error {
	done := make(chan struct{})
	go func() {
		p.connections.Wait()
		close(done)
	}()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
