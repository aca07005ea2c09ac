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

// directClient sends the commonest requests, those with no body that are safe to
// repeat, on the caller's goroutine. An http.Transport hands each to two others,
// which it needs only for sending and receiving at once, and which cost a seventh of
// the proxy's speed. The writing and parsing are still net/http's.
type directClient struct {
	connect func(ctx context.Context, network, address string) (net.Conn, error)

	mu sync.Mutex
	// idle has each server's connections, the last used last.
	idle     map[string][]*directConn
	sweeping bool
}

type directConn struct {
	*serverConn
	// limited bounds a response's head.
	limited io.LimitedReader
	reader  *bufio.Reader
	writer  *bufio.Writer
	usedAt  time.Time
}

const longestHead = 1 << 20

func (c *directClient) send(r *http.Request) (*http.Response, error) {
	if conn := c.take(r.URL.Host); conn != nil {
		response, err := c.sendOn(conn, r)
		// The server may have been closing it as the request went out.
		if err == nil || conn.limited.N < longestHead || r.Context().Err() != nil || errors.Is(err, os.ErrDeadlineExceeded) {
			return response, err
		}
	}
	socket, err := c.connect(r.Context(), "tcp", r.URL.Host)
	if err != nil {
		return nil, err
	}
	conn := &directConn{serverConn: socket.(*serverConn), limited: io.LimitedReader{R: socket}, writer: bufio.NewWriterSize(socket, 1024)}
	conn.reader = bufio.NewReader(&conn.limited)
	return c.sendOn(conn, r)
}

func (c *directClient) sendOn(conn *directConn, r *http.Request) (*http.Response, error) {
	keep := context.AfterFunc(r.Context(), func() { conn.Close() })
	response, err := conn.exchange(r)
	if err != nil {
		keep()
		conn.Close()
		return nil, err
	}
	response.Body = &directBody{source: response.Body, end: func(whole bool) {
		if keep() && whole && !response.Close && response.StatusCode >= http.StatusOK && conn.reader.Buffered() == 0 {
			c.put(r.URL.Host, conn)
		} else {
			conn.Close()
		}
	}}
	return response, nil
}

func (conn *directConn) exchange(r *http.Request) (*http.Response, error) {
	conn.limited.N = longestHead
	if err := errors.Join(r.Write(conn.writer), conn.writer.Flush()); err != nil {
		return nil, err
	}
	for {
		response, err := http.ReadResponse(conn.reader, r)
		if err != nil {
			return nil, err
		}
		if response.StatusCode/100 != 1 || response.StatusCode == http.StatusSwitchingProtocols {
			conn.limited.N = math.MaxInt64
			return response, nil
		}
		// This is how a ReverseProxy hears of an interim response, to pass it on.
		if trace := httptrace.ContextClientTrace(r.Context()); trace != nil && trace.Got1xxResponse != nil {
			if err := trace.Got1xxResponse(response.StatusCode, textproto.MIMEHeader(response.Header)); err != nil {
				return nil, err
			}
		}
	}
}

// take passes over a connection on which anything has come since its last response:
// that is either its end, or bytes that must not be taken for another user's answer.
func (c *directClient) take(server string) *directConn {
	for {
		c.mu.Lock()
		idle := c.idle[server]
		if len(idle) == 0 {
			c.mu.Unlock()
			return nil
		}
		conn := idle[len(idle)-1]
		c.idle[server] = slices.Delete(idle, len(idle)-1, len(idle))
		c.mu.Unlock()
		if silent(conn.Conn.(*net.TCPConn)) {
			return conn
		}
		conn.Close()
	}
}

func (c *directClient) put(server string, conn *directConn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.idle[server]) >= mostIdle {
		conn.Close()
		return
	}
	conn.usedAt, c.idle[server] = time.Now(), append(c.idle[server], conn)
	if !c.sweeping {
		c.sweepLater()
	}
}

func (c *directClient) sweepLater() {
	c.sweeping = true
	time.AfterFunc(longestIdle/4, func() { c.closeIdle(longestIdle) })
}

func (c *directClient) closeIdle(longerThan time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for server, idle := range c.idle {
		for len(idle) > 0 && time.Since(idle[0].usedAt) >= longerThan {
			idle[0].Close()
			idle = idle[1:]
		}
		c.idle[server] = slices.Clone(idle)
		if len(idle) == 0 {
			delete(c.idle, server)
		}
	}
	c.sweeping = false
	if len(c.idle) > 0 {
		c.sweepLater()
	}
}

// directBody says once how a response's body ended. It never closes its source,
// which would read all the rest.
type directBody struct {
	source io.Reader
	end    func(whole bool)
	// ended is what every read gives from then on, for the connection may be another's.
	ended error
}

func (b *directBody) Read(p []byte) (n int, err error) {
	if b.ended == nil {
		n, b.ended = b.source.Read(p)
		if b.ended != nil {
			b.end(errors.Is(b.ended, io.EOF))
		}
	}
	return n, b.ended
}

func (b *directBody) Close() error {
	if b.ended == nil {
		b.ended = net.ErrClosed
		b.end(b.source == http.NoBody)
	}
	return nil
}
