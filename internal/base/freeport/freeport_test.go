package freeport

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"testing"
)

func TestReserveSkipsPortsThatAreReservedOrInUse(t *testing.T) {
	reserved, err := Reserve(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	inUse := listenWithoutReservation(t)
	for _, taken := range []netip.AddrPort{reserved[0], inUse} {
		got, err := reserveFrom(t.Context(), 2, int(taken.Port())-firstPort)
		if err != nil || len(got) != 2 || got[0] == got[1] || slices.Contains(got, taken) {
			t.Errorf("a search that started at %v gave %v, %v", taken, got, err)
		}
	}
}

// listenWithoutReservation listens on a port in the package's range, and gives up the port's reservation.
func listenWithoutReservation(t *testing.T) netip.AddrPort {
	ctx, release := context.WithCancel(t.Context())
	defer release()
	addresses, err := Reserve(ctx, 1)
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", addresses[0].String())
	if err != nil {
		t.Fatalf("a server cannot listen on a reserved port: %v", err)
	}
	t.Cleanup(func() { listener.Close() })
	return addresses[0]
}
