package proxy

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"
	"syscall"
	"testing"
)

// These cases cannot be bound for real, since tests keep to loopback.

func TestAWildcardStandsForTheAddressesThatItCovers(t *testing.T) {
	var addresses []netip.AddrPort
	for text := range strings.FieldsSeq("127.0.0.1:80 0.0.0.0:80 [::1]:80 127.0.0.1:81 127.0.0.1:81 0.0.0.0:82 [::]:82 [::1]:82") {
		addresses = append(addresses, netip.MustParseAddrPort(text))
	}
	if got := fmt.Sprint(widest(addresses)); got != "[0.0.0.0:80 127.0.0.1:81 [::]:82 [::1]:80]" {
		t.Errorf("got %s", got)
	}
}

func TestBindFailuresNameTheirCause(t *testing.T) {
	for errno, want := range map[syscall.Errno]string{
		syscall.EADDRNOTAVAIL: "this host does not have the address 192.0.2.1",
		syscall.EACCES:        "a port below 1024 needs root",
	} {
		err := &net.OpError{Op: "listen", Err: os.NewSyscallError("bind", errno)}
		if got := bindCause(err, netip.MustParseAddrPort("192.0.2.1:80")); !strings.Contains(got.Error(), want) {
			t.Errorf("got %v", got)
		}
	}
}
