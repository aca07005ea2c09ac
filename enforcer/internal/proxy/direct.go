package proxy

import (
	"bufio"
	"context"
	"errors"
	"io"
	"math"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/textproto"
	"os"
	"slices"
	"sync"
	"time"
)

// maxHeaderBytes limits the size of a response's status line and headers.
const maxHeaderBytes = 1 << 20

// directTransport is the fast path to backend servers, for idempotent requests with no body. It keeps its own pool of
// keep-alive connections, and does each round trip on the caller's goroutine. An http.Transport hands each request to
// two other goroutines, which are needed only to send and receive at once, and which cost a seventh of the proxy's
// speed. Requests are still written, and responses parsed, by net/http.
type directTransport struct {
	// dial returns a *serverConn.
	dial func(ctx context.Context, network, address string) (net.Conn, error)

	// mu guards the fields below. No other lock of the enforcer is taken while it is held.
	mu sync.Mutex
	// idle holds the idle connections by server address, with the most recently used last.
	idle           map[string][]*directConn
	sweepScheduled bool
}

// directConn is a keep-alive connection of a directTransport, with its buffers. One request uses it at a time.
type directConn struct {
	*serverConn
	// limited lies under reader, and applies maxHeaderBytes.
	limited   io.LimitedReader
	reader    *bufio.Reader
	writer    *bufio.Writer
	idleSince time.Time
}

func newDirectConn(socket *serverConn) *directConn {
	conn := &directConn{
		serverConn: socket,
		limited:    io.LimitedReader{R: socket},
		writer:     bufio.NewWriterSize(socket, 1024),
	}
	conn.reader = bufio.NewReader(&conn.limited)
	return conn
}

// send sends a request on an idle connection, or else on a new one.
func (t *directTransport) send(r *http.Request) (*http.Response, error) {
	if conn := t.takeIdle(r.URL.Host); conn != nil {
		response, err := t.sendOn(conn, r)
		if err == nil {
			return response, nil
		}
		responseBegan := conn.limited.N < maxHeaderBytes
		if responseBegan || r.Context().Err() != nil || errors.Is(err, os.ErrDeadlineExceeded) {
			return nil, err
		}
		// The server may have been closing the connection as the request went out, so try a new one.
	}
	socket, err := t.dial(r.Context(), "tcp", r.URL.Host)
	if err != nil {
		return nil, err
	}
	return t.sendOn(newDirectConn(socket.(*serverConn)), r)
}

// sendOn sends a request on conn. When the response's body ends, conn goes back to the pool or is closed.
func (t *directTransport) sendOn(conn *directConn, r *http.Request) (*http.Response, error) {
	stopCloseOnCancel := context.AfterFunc(r.Context(), func() { conn.Close() })
	response, err := conn.roundTrip(r)
	if err != nil {
		stopCloseOnCancel()
		conn.Close()
		return nil, err
	}
	onEnd := func(complete bool) {
		stillOpen := stopCloseOnCancel()
		keepAlive := !response.Close && response.StatusCode >= http.StatusOK
		if stillOpen && complete && keepAlive && conn.reader.Buffered() == 0 {
			t.putIdle(r.URL.Host, conn)
		} else {
			conn.Close()
		}
	}
	response.Body = &directBody{source: response.Body, onEnd: onEnd}
	return response, nil
}

// roundTrip writes a request, and reads up to the end of the final response's headers.
func (c *directConn) roundTrip(r *http.Request) (*http.Response, error) {
	c.limited.N = maxHeaderBytes
	writeErr := r.Write(c.writer)
	flushErr := c.writer.Flush()
	if err := errors.Join(writeErr, flushErr); err != nil {
		return nil, err
	}
	for {
		response, err := http.ReadResponse(c.reader, r)
		if err != nil {
			return nil, err
		}
		if response.StatusCode/100 != 1 || response.StatusCode == http.StatusSwitchingProtocols {
			c.limited.N = math.MaxInt64
			return response, nil
		}
		// A ReverseProxy forwards interim (1xx) responses from this hook.
		if trace := httptrace.ContextClientTrace(r.Context()); trace != nil && trace.Got1xxResponse != nil {
			if err := trace.Got1xxResponse(response.StatusCode, textproto.MIMEHeader(response.Header)); err != nil {
				return nil, err
			}
		}
	}
}

// takeIdle returns an idle connection to a server, or nil. It closes any connection that has become readable since its
// last response: either the server has closed it, or it holds bytes that must not become another client's response.
func (t *directTransport) takeIdle(server string) *directConn {
	for {
		t.mu.Lock()
		idle := t.idle[server]
		if len(idle) == 0 {
			t.mu.Unlock()
			return nil
		}
		conn := idle[len(idle)-1]
		t.idle[server] = slices.Delete(idle, len(idle)-1, len(idle))
		t.mu.Unlock()
		if isOpenAndIdle(conn.Conn.(*net.TCPConn)) {
			return conn
		}
		conn.Close()
	}
}

// putIdle adds a connection to the pool, or closes it if the pool is full.
func (t *directTransport) putIdle(server string, conn *directConn) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.idle[server]) >= maxIdleConns {
		conn.Close()
		return
	}
	conn.idleSince = time.Now()
	t.idle[server] = append(t.idle[server], conn)
	if !t.sweepScheduled {
		t.scheduleSweep()
	}
}

// scheduleSweep arranges for expired idle connections to be closed. The caller holds t.mu.
func (t *directTransport) scheduleSweep() {
	t.sweepScheduled = true
	time.AfterFunc(idleConnTimeout/4, func() { t.closeIdle(idleConnTimeout) })
}

// closeIdle closes the connections that have been idle for at least minIdle.
func (t *directTransport) closeIdle(minIdle time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for server, idle := range t.idle {
		for len(idle) > 0 && time.Since(idle[0].idleSince) >= minIdle {
			idle[0].Close()
			idle = idle[1:]
		}
		if len(idle) == 0 {
			delete(t.idle, server)
		} else {
			t.idle[server] = slices.Clone(idle)
		}
	}
	t.sweepScheduled = false
	if len(t.idle) > 0 {
		t.scheduleSweep()
	}
}

// directBody is the body of a response from a directTransport. It never closes its source, because that would read
// all the rest of the body.
type directBody struct {
	source io.Reader
	// onEnd is called once, with whether the whole body was read.
	onEnd func(complete bool)
	// err is set when the body ends. Later reads return it, because another request may have the connection by then.
	err error
}

func (b *directBody) Read(p []byte) (int, error) {
	if b.err != nil {
		return 0, b.err
	}
	n, err := b.source.Read(p)
	if err != nil {
		b.err = err
		b.onEnd(errors.Is(err, io.EOF))
	}
	return n, err
}

func (b *directBody) Close() error {
	if b.err == nil {
		b.err = net.ErrClosed
		b.onEnd(b.source == http.NoBody)
	}
	return nil
}
