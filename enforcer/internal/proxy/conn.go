package proxy

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"sync/atomic"
	"time"
)

// userConn is a connection from a user.
type userConn struct {
	*net.TCPConn
	local  netip.AddrPort
	closed func()
	// patience is how long a write may make no headway.
	patience time.Duration
	// assignment is nil until the connection has asked for a service.
	assignment atomic.Pointer[assignment]
	// spare is called at its first HTTP request. Until then a drain closes it.
	spare func() bool
}

func addressOf(addr net.Addr) netip.AddrPort {
	at := addr.(*net.TCPAddr).AddrPort()
	return netip.AddrPortFrom(at.Addr().Unmap().WithZone(""), at.Port())
}

// Write gives up on a user who takes nothing, and so holds a server's slot for nothing.
func (c *userConn) Write(p []byte) (written int, err error) {
	for {
		_ = c.SetWriteDeadline(time.Now().Add(c.patience)) // the write fails too, if this does
		n, err := c.TCPConn.Write(p[written:])
		written += n
		if n == 0 || !errors.Is(err, os.ErrDeadlineExceeded) {
			return written, err
		}
	}
}

// ReadFrom keeps a copy from going round Write, and so from meeting its last deadline.
func (c *userConn) ReadFrom(r io.Reader) (int64, error) { return io.Copy(struct{ io.Writer }{c}, r) }

func (c *userConn) Close() error {
	defer c.closed()
	c.leave()
	return c.TCPConn.Close()
}

func (c *userConn) reset() {
	reset(c.TCPConn)
	c.Close()
}

// reset closes a connection so that its peer sees a failure, not a clean end.
func reset(conn *net.TCPConn) {
	_ = conn.SetLinger(0) // fails only if it is closed already
	conn.Close()
}
