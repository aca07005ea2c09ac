// Package proxy is the enforcer's reverse proxy. It accepts client connections, finds the service by local address and
// by Host header or SNI, and forwards the traffic to a backend server.
//
// HTTP, and HTTPS whose TLS the proxy terminates, are forwarded request by request (see exchange). TCP, FTP and
// passed-through TLS are relayed as bytes (see relay). This package only moves data: package dispatcher decides what
// is admitted, which server gets it and how fast it may be sent.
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

// Proxy owns the listeners and client connections of one process. All the dispatchers in the process share it,
// because a service that runs on two of them still has only one address.
//
// Proxy has no lock. Its owner must not call Prepare, Commit and Drain concurrently, because they use httpServers and
// listeners. The goroutines that serve connections read only the atomic and constant fields.
type Proxy struct {
	routes    *router
	tlsConfig *tls.Config
	log       *slog.Logger
	// currentHTTP takes new HTTP connections, and is the last of httpServers. The earlier servers keep the connections
	// that were accepted before the timeouts changed.
	currentHTTP atomic.Pointer[httpServer]
	httpServers []*httpServer
	listeners   map[netip.AddrPort]*net.TCPListener

	acceptLoops sync.WaitGroup
	connections sync.WaitGroup
}

// New returns a proxy with no services. Prepare and Commit add them.
func New(log *slog.Logger) *Proxy {
	routes := &router{}
	routes.Store(&routeTable{})
	return &Proxy{routes: routes, tlsConfig: newTLSConfig(routes), log: log}
}

// Change is a prepared change of a proxy's services. It holds the results of every step that can fail, so that
// committing it cannot fail. A Change must be either committed or abandoned.
type Change struct {
	proxy        *Proxy
	certificates map[config.ServiceID]*tls.Certificate
	// listeners holds every listener that the new services need, and opened the ones that this change opened.
	listeners map[netip.AddrPort]*net.TCPListener
	opened    []*net.TCPListener
}

// Prepare binds the services' addresses and loads their certificates. If any of that fails, Prepare returns every
// error, and leaves the proxy as it was.
func (p *Proxy) Prepare(services []*config.Service) (*Change, error) {
	c := &Change{
		proxy:        p,
		certificates: map[config.ServiceID]*tls.Certificate{},
		listeners:    map[netip.AddrPort]*net.TCPListener{},
	}
	errs := []error{c.bind(services)}
	for _, service := range services {
		if _, loaded := c.certificates[service.ServiceID]; !loaded {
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

// Abandon closes the listeners that the change opened, which leaves the proxy as it was.
func (c *Change) Abandon() {
	for _, listener := range c.opened {
		listener.Close()
	}
}

// Commit makes the proxy accept connections for the prepared services. Open connections stay open.
func (c *Change) Commit(services []*dispatcher.Service, admission *config.Admission) {
	p := c.proxy
	p.routes.Store(newRouteTable(services, c.certificates, p.routes.Load()))
	if current := p.currentHTTP.Load(); current == nil || !current.hasTimeouts(admission) {
		server := startHTTPServer(p.routes, admission, p.log)
		p.httpServers = append(p.httpServers, server)
		p.currentHTTP.Store(server)
	}
	for addr, listener := range p.listeners {
		if c.listeners[addr] == nil {
			listener.Close()
		}
	}
	p.listeners = c.listeners
	for _, listener := range c.opened {
		p.acceptLoops.Go(func() { p.acceptLoop(listener) })
	}
}

// acceptLoop accepts connections until the listener is closed.
func (p *Proxy) acceptLoop(listener *net.TCPListener) {
	for {
		socket, err := listener.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			// Most often the process is out of file descriptors, until some connection ends.
			p.log.Error("cannot accept a connection", "address", listener.Addr(), "cause", err)
			time.Sleep(250 * time.Millisecond)
			continue
		}
		p.connections.Add(1)
		limitUnsent(socket)
		p.handle(&clientConn{
			TCPConn: socket,
			local:   addrPortOf(socket.LocalAddr()),
			onClose: sync.OnceFunc(p.connections.Done),
		})
	}
}

// handle passes a new connection to the code for its protocol, or resets it if no service is at its address.
func (p *Proxy) handle(conn *clientConn) {
	server := p.currentHTTP.Load()
	protocol, route := p.routes.Load().protocolAt(conn.local)
	conn.timeout = server.http.ReadHeaderTimeout
	if route.acceptsRelay() {
		go relay(conn, route, nil)
		return
	}
	conn.keepOnDrain = context.AfterFunc(server.draining, func() { conn.TCPConn.Close() })
	switch protocol {
	case config.HTTP:
		server.queue.conns <- conn
	case config.HTTPS:
		server.queue.conns <- tls.Server(conn, p.tlsConfig)
	case config.TLS:
		go passThroughTLS(conn, p.routes.Load())
	default:
		conn.keepOnDrain()
		conn.reset()
	}
}

// Drain stops accepting connections, and waits until the open ones have ended or ctx ends. Connections are reset at
// once when their service's context ends.
func (p *Proxy) Drain(ctx context.Context) error {
	for _, listener := range p.listeners {
		listener.Close()
	}
	p.acceptLoops.Wait()
	var err error
	for _, server := range p.httpServers {
		shutdownErr := server.shutdown(ctx)
		err = cmp.Or(shutdownErr, err)
	}
	if err != nil {
		return err
	}
	return p.waitForConnections(ctx)
}

// WaitClosed waits up to a second for all connections to close. Call it after the services' contexts have ended, so
// that the requests which were cut off are counted.
func (p *Proxy) WaitClosed() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = p.waitForConnections(ctx) // a connection that closes later is not counted
}

func (p *Proxy) waitForConnections(ctx context.Context) error {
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
