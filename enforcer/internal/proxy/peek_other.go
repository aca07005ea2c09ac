//go:build !linux

package proxy

import "net"

// canPeek is false, because the state of a socket is not checked on this system without reading from it.
const canPeek = false

// peerClosed reports that the peer is still there, since it cannot check.
func peerClosed(*net.TCPConn) (halfClosed, gone bool) { return false, false }

// isOpenAndIdle reports false, since it cannot check.
func isOpenAndIdle(*net.TCPConn) bool { return false }
