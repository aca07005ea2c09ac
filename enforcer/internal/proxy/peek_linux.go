package proxy

import (
	"net"

	"golang.org/x/sys/unix"
)

// canPeek is true where the state of a socket can be checked without reading from it.
const canPeek = true

// peerClosed checks, without reading, whether the peer has closed its side of a connection. halfClosed is true if the
// peer has finished sending. gone is true if the peer has also reset the connection, or left nothing to be read.
func peerClosed(conn *net.TCPConn) (halfClosed, gone bool) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return true, true
	}
	err = raw.Control(func(fd uintptr) {
		events := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}
		if n, _ := unix.Poll(events, 0); n > 0 {
			unread, _ := unix.IoctlGetInt(int(fd), unix.SIOCINQ)
			halfClosed = true
			gone = unread == 0 || events[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0
		}
	})
	if err != nil {
		return true, true
	}
	return halfClosed, gone
}

// isOpenAndIdle reports whether a connection is open, and has nothing to be read.
func isOpenAndIdle(conn *net.TCPConn) bool {
	raw, err := conn.SyscallConn()
	if err != nil {
		return false
	}
	idle := false
	err = raw.Control(func(fd uintptr) {
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		idle = n == 0 && err == nil
	})
	return err == nil && idle
}
