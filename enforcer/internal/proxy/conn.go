package proxy

import (
	"net"
	"net/netip"
	"sync/atomic"
)

// userConn is a connection from a user.
type userConn struct {
	*net.TCPConn
	closed func()
	// assignment is nil until the connection has asked for a service.
	assignment atomic.Pointer[assignment]
	// spare is called at its first HTTP request. Until then a drain closes it.
	spare func() bool
}

func (c *userConn) local() netip.AddrPort {
	local := c.LocalAddr().(*net.TCPAddr).AddrPort()
	return netip.AddrPortFrom(local.Addr().Unmap().WithZone(""), local.Port())
}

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
