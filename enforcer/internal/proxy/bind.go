package proxy

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"syscall"

	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/internal/address"
)

// bind opens the services' addresses, and names every one that it cannot.
func bind(services []*dispatcher.Service) ([]*net.TCPListener, error) {
	var wanted []netip.AddrPort
	for _, service := range services {
		wanted = append(wanted, service.Listen)
	}
	var listeners []*net.TCPListener
	var errs []error
	for _, listen := range widest(wanted) {
		network := "tcp"
		if listen.Addr().Is4() {
			network = "tcp4" // or 0.0.0.0 would take IPv6 too
		}
		listener, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(listen))
		if err != nil {
			owner := services[slices.Index(wanted, listen)]
			errs = append(errs, fmt.Errorf("%s cannot listen on %s: %w", owner.ServiceID, listen, bindCause(err, listen)))
			continue
		}
		listeners = append(listeners, listener)
	}
	if errs == nil {
		return listeners, nil
	}
	for _, listener := range listeners {
		listener.Close()
	}
	return nil, errors.Join(errs...)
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
