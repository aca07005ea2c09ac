//go:build linux || darwin

package proxy

import (
	"net"

	"golang.org/x/sys/unix"
)

// limitUnsent keeps the kernel from buffering megabytes for a slow reader. While that buffer filled, the reader would
// seem to need far more bandwidth than it does. Data in flight is not limited.
func limitUnsent(conn *net.TCPConn) {
	// Errors are ignored, because the connection works without the option.
	raw, err := conn.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Control(func(fd uintptr) {
		_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_NOTSENT_LOWAT, bufferSize)
	})
}
