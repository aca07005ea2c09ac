//go:build !linux

package proxy

import "net"

// hungUp cannot tell on this system without reading.
func hungUp(*net.TCPConn) (finished, gone bool) { return false, false }

const canPeek = false

func silent(*net.TCPConn) bool { return false }
