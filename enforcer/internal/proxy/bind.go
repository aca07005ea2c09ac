package proxy

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"syscall"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/address"
)

// bind makes sure that every service has a listener. Its error names each address that cannot be bound.
func (c *Change) bind(services []*config.Service) error {
	var addresses []netip.AddrPort
	for _, service := range services {
		addresses = append(addresses, service.Listen)
	}
	var errs []error
	for _, addr := range addressesToBind(addresses) {
		if err := c.listen(addr); err != nil {
			service := services[slices.Index(addresses, addr)]
			errs = append(errs, fmt.Errorf("%s cannot listen on %s: %w", service.ServiceID, addr, err))
		}
	}
	return errors.Join(errs...)
}

// listen adds a listener for addr to the change. It reuses an open listener that already covers addr.
func (c *Change) listen(addr netip.AddrPort) error {
	for _, ip := range address.Covering(addr.Addr()) {
		covering := netip.AddrPortFrom(ip, addr.Port())
		if listener := c.proxy.listeners[covering]; listener != nil {
			c.listeners[covering] = listener
			return nil
		}
	}
	for bound := range c.proxy.listeners {
		if bound.Port() == addr.Port() && slices.Contains(address.Covering(bound.Addr()), addr.Addr()) {
			return fmt.Errorf("it includes %s, which is open, so this change needs a restart", bound)
		}
	}
	network := "tcp"
	if addr.Addr().Is4() {
		network = "tcp4" // otherwise 0.0.0.0 would accept IPv6 too
	}
	listener, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return explainBindError(err, addr)
	}
	c.listeners[addr] = listener
	c.opened = append(c.opened, listener)
	return nil
}

// addressesToBind returns the addresses in order, without duplicates and without any address that a wildcard in the
// list covers. Such an address cannot be bound beside its wildcard.
func addressesToBind(addresses []netip.AddrPort) []netip.AddrPort {
	unique := slices.Compact(slices.SortedFunc(slices.Values(addresses), netip.AddrPort.Compare))
	isCovered := func(addr netip.AddrPort) bool {
		for _, ip := range address.Covering(addr.Addr())[1:] {
			wildcard := netip.AddrPortFrom(ip, addr.Port())
			if _, found := slices.BinarySearchFunc(unique, wildcard, netip.AddrPort.Compare); found {
				return true
			}
		}
		return false
	}
	return slices.DeleteFunc(slices.Clone(unique), isCovered)
}

// explainBindError replaces the common bind errors by messages that say what to do.
func explainBindError(err error, addr netip.AddrPort) error {
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return errors.New("the port is already in use; stop the program that has it, or change the service's Port")
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		const fix = "add it to an interface, or change the service's ClusterAddress"
		return fmt.Errorf("this host does not have the address %s; %s", addr.Addr(), fix)
	case errors.Is(err, syscall.EACCES):
		return errors.New("permission denied; a port below 1024 needs root or CAP_NET_BIND_SERVICE")
	}
	return err
}
