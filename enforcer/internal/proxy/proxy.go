// Package proxy takes users' connections, finds the service that each is for,
// and relays it to a server at that service's pace.
package proxy

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
)

// Proxy listens for the services of the dispatchers in one process. They share
// it because a contract on two of them has only one address.
type Proxy struct {
	routes    routeTable
	listeners []*net.TCPListener
	web       *webServer
	secure    *tls.Config
	patience  time.Duration
	log       *slog.Logger

	accepting, connections sync.WaitGroup
}

// Listen binds every service's address, or none.
func Listen(services []*dispatcher.Service, admission *config.Admission, log *slog.Logger) (*Proxy, error) {
	routes, err := newRouteTable(services)
	if err != nil {
		return nil, err
	}
	listeners, err := bind(services)
	if err != nil {
		return nil, err
	}
	p := &Proxy{routes: routes, listeners: listeners, web: startWebServer(routes, admission, log), log: log}
	p.secure, p.patience = endingTLS(routes), time.Duration(admission.ClientTimeout)
	return p, nil
}

// Serve starts to take connections.
func (p *Proxy) Serve() {
	for _, listener := range p.listeners {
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
		p.take(&userConn{TCPConn: socket, local: addressOf(socket.LocalAddr()), closed: sync.OnceFunc(p.connections.Done), patience: p.patience})
	}
}

func (p *Proxy) take(conn *userConn) {
	protocol, route := p.routes.protocolAt(conn.local)
	if route.relayed() {
		go relay(conn, route, nil)
		return
	}
	conn.spare = context.AfterFunc(p.web.draining, func() { conn.TCPConn.Close() })
	switch protocol {
	case config.HTTP:
		p.web.queue.conns <- conn
	case config.HTTPS:
		p.web.queue.conns <- tls.Server(conn, p.secure)
	case config.TLS:
		go passTLS(conn, p.routes)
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
	if err := p.web.shutdown(ctx); err != nil {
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
