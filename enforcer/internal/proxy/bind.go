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

// bind opens the services' addresses that are not open, and names every one that it cannot.
func (c *Change) bind(services []*config.Service) error {
	var wanted []netip.AddrPort
	for _, service := range services {
		wanted = append(wanted, service.Listen)
	}
	var errs []error
	for _, listen := range widest(wanted) {
		if err := c.open(listen); err != nil {
			errs = append(errs, fmt.Errorf("%s cannot listen on %s: %w", services[slices.Index(wanted, listen)].ServiceID, listen, err))
		}
	}
	return errors.Join(errs...)
}

func (c *Change) open(listen netip.AddrPort) error {
	for _, ip := range address.Covering(listen.Addr()) {
		if at := netip.AddrPortFrom(ip, listen.Port()); c.proxy.listeners[at] != nil {
			c.listeners[at] = c.proxy.listeners[at]
			return nil
		}
	}
	for at := range c.proxy.listeners {
		if at.Port() == listen.Port() && slices.Contains(address.Covering(at.Addr()), listen.Addr()) {
			return fmt.Errorf("it takes in %s, which is open, so this change needs a restart", at)
		}
	}
	network := "tcp"
	if listen.Addr().Is4() {
		network = "tcp4" // or 0.0.0.0 would take IPv6 too
	}
	listener, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(listen))
	if err != nil {
		return bindCause(err, listen)
	}
	c.listeners[listen] = listener
	c.opened = append(c.opened, listener)
	return nil
}

// widest leaves out repeats, and the addresses that a wildcard among them
// covers, which could not be bound beside it.
func widest(addresses []netip.AddrPort) []netip.AddrPort {
	all := slices.Compact(slices.SortedFunc(slices.Values(addresses), netip.AddrPort.Compare))
	return slices.DeleteFunc(slices.Clone(all), func(listen netip.AddrPort) bool {
		return slices.ContainsFunc(address.Covering(listen.Addr())[1:], func(wider netip.Addr) bool {
			_, found := slices.BinarySearchFunc(all, netip.AddrPortFrom(wider, listen.Port()), netip.AddrPort.Compare)
			return found
		})
	})
}

func bindCause(err error, listen netip.AddrPort) error {
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return errors.New("the port is already in use; stop the program that has it, or change the service's Port")
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		return fmt.Errorf("this host does not have the address %s; add it to an interface, or change the service's ClusterAddress", listen.Addr())
	case errors.Is(err, syscall.EACCES):
		return errors.New("permission denied; a port below 1024 needs root or CAP_NET_BIND_SERVICE")
	}
	return err
}
