// Package address parses the network addresses and host names in documents, and says which traffic each address or name
// matches. The validator and the enforcer share it, so addresses that do not clash in validation do not clash at run
// time.
package address

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"example.com/esla/model/quantity"
)

// ParseIP reads the address that a service listens on. 0.0.0.0 is every IPv4
// address; :: and * are every address.
func ParseIP(text string) (netip.Addr, error) {
	if text == "*" {
		return netip.IPv6Unspecified(), nil
	}
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		text = text[1 : len(text)-1]
	}
	ip, err := netip.ParseAddr(text)
	if err != nil || ip.Zone() != "" {
		return netip.Addr{}, fmt.Errorf(
			"%q is not an IP address: write it like 192.0.2.10 or 2001:db8::10, or * for all", text)
	}
	return ip.Unmap(), nil
}

// Covering returns the listening addresses that accept traffic for ip, from ip itself to the widest wildcard.
func Covering(ip netip.Addr) []netip.Addr {
	switch {
	case ip == netip.IPv6Unspecified():
		return []netip.Addr{ip}
	case ip.Is4() && !ip.IsUnspecified():
		return []netip.Addr{ip, netip.IPv4Unspecified(), netip.IPv6Unspecified()}
	}
	return []netip.Addr{ip, netip.IPv6Unspecified()}
}

// Overlap reports whether two listening addresses accept any of the same traffic.
func Overlap(a, b netip.Addr) bool {
	return slices.Contains(Covering(a), b) || slices.Contains(Covering(b), a)
}

// ParsePort reads a TCP port.
func ParsePort(text string) (uint16, error) {
	port, err := quantity.ParseCount(text, 1, 65535)
	return uint16(port), err
}

// ParseMachine reads the IP address or DNS name of a machine, and returns it in canonical form.
func ParseMachine(text string) (string, error) {
	if ip, err := ParseIP(text); err == nil && text != "*" {
		return ip.String(), nil
	}
	if name, ok := dnsName(text); ok {
		return name, nil
	}
	return "", fmt.Errorf("%q is neither an IP address nor a host name", text)
}

// Server is where a server listens. Port 0 stands for the port of the service.
type Server struct {
	Machine string
	Port    uint16
}

// ParseServer reads a machine with or without a port: 10.0.0.5:9000, [::1]:80, web1.
func ParseServer(text string) (Server, error) {
	var server Server
	machine, port, err := net.SplitHostPort(text)
	if err != nil {
		machine = text
	} else {
		server.Port, err = ParsePort(port)
		if err != nil {
			return Server{}, fmt.Errorf(
				"%q is not a server's address: write it like 192.0.2.20:9000, with a port from 1 to 65535", text)
		}
	}
	server.Machine, err = ParseMachine(machine)
	return server, err
}

// String returns the form that ParseServer reads.
func (s Server) String() string {
	if s.Port == 0 {
		return s.Machine
	}
	return s.For(s.Port)
}

// For returns the address to dial for a service on the given port.
func (s Server) For(servicePort uint16) string {
	if s.Port == 0 {
		s.Port = servicePort
	}
	return net.JoinHostPort(s.Machine, strconv.Itoa(int(s.Port)))
}

// PortRange is the ports from First to Last. The zero PortRange stands for no range.
type PortRange struct{ First, Last uint16 }

// ParsePortRange reads "30000-30099".
func ParsePortRange(text string) (PortRange, error) {
	first, last, _ := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	from, fromErr := ParsePort(first)
	to, toErr := ParsePort(last)
	if fromErr != nil || toErr != nil || to < from {
		return PortRange{}, fmt.Errorf("%q is not a range of ports: write it like 30000-30099", text)
	}
	return PortRange{First: from, Last: to}, nil
}

// String returns the form that ParsePortRange reads.
func (r PortRange) String() string { return fmt.Sprintf("%d-%d", r.First, r.Last) }
