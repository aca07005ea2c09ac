//go:build linux || darwin

package proxy

import (
	"net"

	"golang.org/x/sys/unix"
)

// limitUnsent keeps the kernel from taking megabytes for a slow reader, who would
// look greedy for as long as that took. Data in flight is not limited.
func limitUnsent(conn *net.TCPConn) {
	// If it fails the connection works all the same.
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_NOTSENT_LOWAT, bufferSize)
		})
	}
}
