package proxy

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/internal/gate"
)

const (
	// With net/http's two, a busy service would use a port for each request.
	mostIdle    = 1024
	longestIdle = 90 * time.Second
)

// client sends requests to servers.
type client struct {
	general *http.Transport
	direct  *directClient
}

func newClient(idleTimeout time.Duration) *client {
	connect := func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dial(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return &serverConn{Conn: conn, limit: idleTimeout, closed: make(chan struct{})}, nil
	}
	return &client{direct: &directClient{connect: connect, idle: map[string][]*directConn{}}, general: &http.Transport{
		DialContext:        connect,
		DisableCompression: true, MaxIdleConnsPerHost: mostIdle, IdleConnTimeout: longestIdle, ExpectContinueTimeout: time.Second,
	}}
}

// send gives up a request whose context ends only once its server has, or life ends.
func (c *client) send(life context.Context, r *http.Request) (*http.Response, error) {
	if canPeek && gate.Repeatable(r) && r.Header["Upgrade"] == nil {
		return c.direct.send(r)
	}
	var used *serverConn
	response, err := c.general.RoundTrip(r.WithContext(httptrace.WithClientTrace(r.Context(), &httptrace.ClientTrace{
		GotConn: func(got httptrace.GotConnInfo) { used = got.Conn.(*serverConn) },
	})))
	if err != nil && used != nil && used.owes.Load() {
		used.Close()
		select {
		case <-used.closed:
		case <-life.Done():
		}
	}
	return response, err
}

func (c *client) closeIdle() {
	c.general.CloseIdleConnections()
	c.direct.closeIdle(0)
}

// serverConn fails once it has carried nothing, either way, for its limit. It hides
// the ways in which a TCPConn can be copied without Read and Write.
type serverConn struct {
	net.Conn
	limit time.Duration
	// owes says that the server has been sent something since it last sent anything.
	owes    atomic.Bool
	closing sync.Once
	closed  chan struct{}
}

func (c *serverConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(c.limit)) // the read fails too, if this does
	n, err := c.Conn.Read(p)
	if !errors.Is(err, net.ErrClosed) {
		c.owes.Store(false)
	}
	return n, err
}

func (c *serverConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(c.limit)) // the write fails too, if this does
	c.owes.Store(true)
	return c.Conn.Write(p)
}

func (c *serverConn) CloseWrite() error { return c.Conn.(*net.TCPConn).CloseWrite() }

// Close only tells a server that owes an answer that none is wanted, and closes once it has
// stopped. Many work on regardless, and their slots are not free until then.
func (c *serverConn) Close() error {
	c.closing.Do(func() {
		if !c.owes.Load() || c.CloseWrite() != nil {
			c.Conn.Close()
			close(c.closed)
			return
		}
		go func() {
			defer close(c.closed)
			defer c.Conn.Close()
			_, _ = c.Conn.Read(make([]byte, 1)) // an answer, an end or the deadline
		}()
	})
	return nil
}
