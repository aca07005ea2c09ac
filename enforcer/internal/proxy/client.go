package proxy

import (
	"context"
	"net"
	"net/http"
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
		return &serverConn{conn, idleTimeout}, nil
	}
	return &client{direct: &directClient{connect: connect, idle: map[string][]*directConn{}}, general: &http.Transport{
		DialContext:        connect,
		DisableCompression: true, MaxIdleConnsPerHost: mostIdle, IdleConnTimeout: longestIdle, ExpectContinueTimeout: time.Second,
	}}
}

func (c *client) send(r *http.Request) (*http.Response, error) {
	if canPeek && gate.Repeatable(r) && r.Header["Upgrade"] == nil {
		return c.direct.send(r)
	}
	return c.general.RoundTrip(r)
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
}

func (c *serverConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(c.limit)) // the read fails too, if this does
	return c.Conn.Read(p)
}

func (c *serverConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(c.limit)) // the write fails too, if this does
	return c.Conn.Write(p)
}

func (c *serverConn) CloseWrite() error { return c.Conn.(*net.TCPConn).CloseWrite() }
