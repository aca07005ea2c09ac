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
	// maxIdleConns is how many idle keep-alive connections each transport keeps to one server. With net/http's
	// default of two, a busy service would use a new port for each request.
	maxIdleConns = 1024
	// idleConnTimeout is how long an idle keep-alive connection stays in a transport's pool.
	idleConnTimeout = 90 * time.Second
)

// backendTransport sends HTTP requests to backend servers. It uses a directTransport for the requests that allow it,
// and an http.Transport for the rest.
type backendTransport struct {
	standard *http.Transport
	direct   *directTransport
}

// newBackendTransport returns a transport whose connections fail after idleTimeout without traffic.
func newBackendTransport(idleTimeout time.Duration) *backendTransport {
	dialServer := func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dial(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return &serverConn{Conn: conn, idleTimeout: idleTimeout, closed: make(chan struct{})}, nil
	}
	return &backendTransport{
		standard: &http.Transport{
			DialContext:           dialServer,
			DisableCompression:    true,
			MaxIdleConnsPerHost:   maxIdleConns,
			IdleConnTimeout:       idleConnTimeout,
			ExpectContinueTimeout: time.Second,
		},
		direct: &directTransport{dial: dialServer, idle: map[string][]*directConn{}},
	}
}

// send sends a request and returns its response. If the request is cancelled, send does not return until the server
// has stopped working on it, so the server's slot stays taken. The end of serviceCtx cuts that wait short.
func (t *backendTransport) send(serviceCtx context.Context, r *http.Request) (*http.Response, error) {
	if canPeek && gate.IsRetryable(r) && r.Header["Upgrade"] == nil {
		return t.direct.send(r)
	}
	var conn *serverConn
	trace := &httptrace.ClientTrace{
		GotConn: func(info httptrace.GotConnInfo) { conn = info.Conn.(*serverConn) },
	}
	response, err := t.standard.RoundTrip(r.WithContext(httptrace.WithClientTrace(r.Context(), trace)))
	if err != nil && conn != nil && conn.awaitingReply.Load() {
		conn.Close()
		select {
		case <-conn.closed:
		case <-serviceCtx.Done():
		}
	}
	return response, err
}

func (t *backendTransport) closeIdle() {
	t.standard.CloseIdleConnections()
	t.direct.closeIdle(0)
}

// serverConn is an HTTP connection to a backend server. It fails after idleTimeout without traffic in either
// direction. It embeds net.Conn and not *net.TCPConn, so that io.Copy cannot bypass Read and Write.
type serverConn struct {
	net.Conn
	idleTimeout time.Duration
	// awaitingReply is true if the proxy has written to the server since it last read from the server.
	awaitingReply atomic.Bool
	closeOnce     sync.Once
	// closed is closed when the socket is, which may be well after Close returns.
	closed chan struct{}
}

func (c *serverConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(c.idleTimeout)) // if this fails, so does the read
	n, err := c.Conn.Read(p)
	if !errors.Is(err, net.ErrClosed) {
		c.awaitingReply.Store(false)
	}
	return n, err
}

func (c *serverConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(c.idleTimeout)) // if this fails, so does the write
	c.awaitingReply.Store(true)
	return c.Conn.Write(p)
}

func (c *serverConn) CloseWrite() error { return c.Conn.(*net.TCPConn).CloseWrite() }

// Close closes the connection. If a reply is outstanding, Close only half-closes it, and the socket closes once the
// server has stopped. Many servers finish a request that nobody wants, and their slots are not free until they have.
func (c *serverConn) Close() error {
	c.closeOnce.Do(func() {
		if !c.awaitingReply.Load() {
			c.closeSocket()
			return
		}
		if err := c.CloseWrite(); err != nil {
			c.closeSocket()
			return
		}
		go func() {
			defer c.closeSocket()
			_, _ = c.Conn.Read(make([]byte, 1)) // waits for a reply, EOF or the deadline
		}()
	})
	return nil
}

func (c *serverConn) closeSocket() {
	c.Conn.Close()
	close(c.closed)
}
