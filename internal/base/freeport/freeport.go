// Package freeport chooses loopback ports for servers that start later, or that stop and start again.
//
// A port that the kernel chose for a listener is not safe for that. Once the listener is closed, the kernel may give
// the port to another listener or to an outgoing connection.
package freeport

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
)

// The ports are below those that Linux, macOS and Windows give out by default.
const (
	firstPort = 20_000
	portCount = 12_000
)

// Reserve returns n loopback addresses on which no TCP server listens. Until ctx ends, no other call returns the same
// addresses, in this process or another.
func Reserve(ctx context.Context, n int) ([]netip.AddrPort, error) {
	return reserveFrom(ctx, n, rand.IntN(portCount))
}

// reserveFrom is Reserve, and starts its search at an offset from firstPort.
func reserveFrom(ctx context.Context, n, offset int) ([]netip.AddrPort, error) {
	loopback := netip.AddrFrom4([4]byte{127, 0, 0, 1})
	var addresses []netip.AddrPort
	var lastErr error
	for tried := 0; len(addresses) < n; tried++ {
		if tried == portCount {
			return nil, fmt.Errorf("no loopback port is free: %w", lastErr)
		}
		address := netip.AddrPortFrom(loopback, uint16(firstPort+(offset+tried)%portCount))
		if err := reserve(ctx, address); err != nil {
			lastErr = err
			continue
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}

// reserve checks that a TCP port is free. It holds the UDP port of the same number until ctx ends, as a lock that
// every process sees and that does not keep a TCP server from listening.
func reserve(ctx context.Context, address netip.AddrPort) error {
	lock, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(address))
	if err != nil {
		return err
	}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(address))
	if err != nil {
		lock.Close()
		return err
	}
	context.AfterFunc(ctx, func() { lock.Close() })
	return listener.Close()
}
