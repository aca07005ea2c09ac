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

// clientConn is a TCP connection from a client. It adds a write timeout, and records which dispatcher carries it.
type clientConn struct {
	*net.TCPConn
	// local is the address that the client connected to.
	local netip.AddrPort
	// onClose is called by every Close.
	onClose func()
	// timeout is the client timeout: how long a write, or the read of a request body, may make no progress.
	timeout time.Duration
	// assignment is nil until the connection has been routed to a service.
	assignment atomic.Pointer[assignment]
	// keepOnDrain is called at the first HTTP request, or after a passed-through ClientHello. Until then, a drain
	// closes the connection at once.
	keepOnDrain func() bool
}

// addrPortOf returns a TCP address in the form that routes use: with no zone, and with IPv4 not mapped into IPv6.
func addrPortOf(addr net.Addr) netip.AddrPort {
	addrPort := addr.(*net.TCPAddr).AddrPort()
	return netip.AddrPortFrom(addrPort.Addr().Unmap().WithZone(""), addrPort.Port())
}

// Write fails if the client reads nothing for a whole timeout, because such a client holds a server's slot for nothing.
func (c *clientConn) Write(p []byte) (int, error) {
	written := 0
	for {
		_ = c.SetWriteDeadline(time.Now().Add(c.timeout)) // if this fails, so does the write
		n, err := c.TCPConn.Write(p[written:])
		written += n
		if n == 0 || !errors.Is(err, os.ErrDeadlineExceeded) {
			return written, err
		}
	}
}

// ReadFrom copies through Write. TCPConn.ReadFrom would bypass Write, and then run into the last deadline that it set.
func (c *clientConn) ReadFrom(r io.Reader) (int64, error) { return io.Copy(struct{ io.Writer }{c}, r) }

func (c *clientConn) Close() error {
	defer c.onClose()
	c.unassign()
	return c.TCPConn.Close()
}

// reset is like Close, but sends a TCP reset.
func (c *clientConn) reset() {
	resetTCP(c.TCPConn)
	c.Close()
}

// resetTCP closes a connection with a TCP reset, so that its peer sees a failure and not a clean end.
func resetTCP(conn *net.TCPConn) {
	_ = conn.SetLinger(0) // fails only if conn is already closed
	conn.Close()
}
