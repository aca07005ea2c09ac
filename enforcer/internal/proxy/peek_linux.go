package proxy

import (
	"net"

	"golang.org/x/sys/unix"
)

// hungUp looks, without reading, at whether a peer has finished sending, and if so
// whether it has gone altogether: it has reset the connection, or sent nothing
// that is still to be read.
func hungUp(conn *net.TCPConn) (finished, gone bool) {
	raw, err := conn.SyscallConn()
	if err == nil {
		err = raw.Control(func(fd uintptr) {
			events := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}
			if n, _ := unix.Poll(events, 0); n > 0 {
				unread, _ := unix.IoctlGetInt(int(fd), unix.SIOCINQ)
				finished = true
				gone = unread == 0 || events[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0
			}
		})
	}
	return finished || err != nil, gone || err != nil
}

const canPeek = true

// silent reports whether a connection is open, and has nothing to be read.
func silent(conn *net.TCPConn) (is bool) {
	raw, err := conn.SyscallConn()
	return err == nil && raw.Control(func(fd uintptr) {
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		is = n == 0 && err == nil
	}) == nil && is
}
