package view

import (
	"maps"
	"net/netip"
	"slices"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/identifier"
	"example.com/esla/model/quantity"
)

// addListeners adds a listener for each address of the dispatcher's services. A listener on a specific
// address also gets the services of the wildcard that covers it, because the kernel hands a connection to
// the narrowest address that is bound.
func (d *Dispatcher) addListeners() {
	byAddress := map[netip.AddrPort][]*Carried{}
	for _, service := range d.Services {
		at := *service.Address
		byAddress[at] = append(byAddress[at], service)
		if at.Addr() == netip.IPv6Unspecified() { // which means every address, IPv4 included
			ipv4 := netip.AddrPortFrom(netip.IPv4Unspecified(), at.Port())
			byAddress[ipv4] = append(byAddress[ipv4], service)
		}
	}
	for _, at := range slices.SortedFunc(maps.Keys(byAddress), wildcardsLast) {
		services := byAddress[at]
		if !at.Addr().IsUnspecified() {
			wildcard := netip.AddrPortFrom(address.Covering(at.Addr())[1], at.Port())
			services = slices.Concat(services, byAddress[wildcard])
		}
		listener := &Listener{
			ID:       identifier.OfListener(at),
			Address:  at,
			HTTP:     services[0].Protocol.IsHTTP(),
			Services: services,
			Together: Rates{MaximumBandwidth: new(quantity.Bandwidth), MaximumThroughput: new(quantity.Throughput)},
			Rank:     d.Ranks,
		}
		for _, service := range services {
			service.Listens = append(service.Listens, at)
			listener.Rank = min(listener.Rank, service.Rank)
			listener.Together.add(service.Part)
		}
		d.Listeners = append(d.Listeners, listener)
	}
}

// wildcardsLast orders addresses, with wildcards after all specific addresses.
func wildcardsLast(a, b netip.AddrPort) int {
	switch {
	case a.Addr().IsUnspecified() == b.Addr().IsUnspecified():
		return a.Compare(b)
	case a.Addr().IsUnspecified():
		return +1
	}
	return -1
}

func (r *Rates) add(other Rates) {
	r.GuaranteedBandwidth += other.GuaranteedBandwidth
	r.GuaranteedThroughput += other.GuaranteedThroughput
	r.MaximumBandwidth = addMaximums(r.MaximumBandwidth, other.MaximumBandwidth)
	r.MaximumThroughput = addMaximums(r.MaximumThroughput, other.MaximumThroughput)
}

// addMaximums returns the sum of two maximums, where nil is no limit. A sum that overflows is no limit too.
func addMaximums[T ~int64](a, b *T) *T {
	if a == nil || b == nil || *a+*b < *a {
		return nil
	}
	return new(*a + *b)
}
