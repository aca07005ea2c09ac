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

func TestAddressesCoveredByAWildcardAreNotBound(t *testing.T) {
	const listed = "127.0.0.1:80 0.0.0.0:80 [::1]:80 127.0.0.1:81 127.0.0.1:81 0.0.0.0:82 [::]:82 [::1]:82"
	var addresses []netip.AddrPort
	for text := range strings.FieldsSeq(listed) {
		addresses = append(addresses, netip.MustParseAddrPort(text))
	}
	if got := fmt.Sprint(addressesToBind(addresses)); got != "[0.0.0.0:80 127.0.0.1:81 [::]:82 [::1]:80]" {
		t.Errorf("got %s", got)
	}
}

func TestBindFailuresNameTheirCause(t *testing.T) {
	for errno, want := range map[syscall.Errno]string{
		syscall.EADDRNOTAVAIL: "this host does not have the address 192.0.2.1",
		syscall.EACCES:        "a port below 1024 needs root",
	} {
		err := &net.OpError{Op: "listen", Err: os.NewSyscallError("bind", errno)}
		got := explainBindError(err, netip.MustParseAddrPort("192.0.2.1:80"))
		if !strings.Contains(got.Error(), want) {
			t.Errorf("got %v", got)
		}
	}
}
