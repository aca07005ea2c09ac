package testkit

import (
	"net/netip"
	"testing"

	"example.com/esla/internal/base/freeport"
)

// FreeAddresses returns n loopback addresses that nothing listens on, and that no other test gets while this one runs.
// Use them for a server that starts later, that stops and starts again, or that must stay dead.
func FreeAddresses(tb testing.TB, n int) []netip.AddrPort {
	tb.Helper()
	addresses, err := freeport.Reserve(tb.Context(), n)
	Check(tb, err)
	return addresses
}

// FreeAddress is FreeAddresses for one address.
func FreeAddress(tb testing.TB) netip.AddrPort {
	tb.Helper()
	return FreeAddresses(tb, 1)[0]
}
