package validator

import (
	"cmp"
	"net/netip"

	"example.com/esla/internal/base/address"
)

var serverLoop = &rule{
	name:     "server-loop",
	severity: Error,
	check:    checkServerLoops,
	finds:    "A server whose address is that of a service it serves, so that the dispatcher would connect to itself.",
}

func checkServerLoops(a *audit) {
	for contract, service := range a.Services() {
		pool := a.Pool(contract, service)
		listen := service.Address.Value
		if pool == nil || !service.Address.Given() || !a.live(contract) {
			continue
		}
		for _, server := range pool.Servers {
			if cmp.Or(server.Address.Value.Port, listen.Port()) != listen.Port() {
				continue
			}
			ip := machineIP(server.Address.Value.Machine)
			if ip == listen.Addr() || ip.IsLoopback() && address.Overlap(ip, listen.Addr()) {
				finding := a.report(server.Address.At, "this server is at %s, where the service %q%s listens",
					netip.AddrPortFrom(ip, listen.Port()), service.Name.Value,
					citePosition(service.Address.At, server.Address.At))
				finding.Fix = "give the server an address or a port of its own"
			}
		}
	}
}

// machineIP returns a machine's address, or the zero address if finding it would take a DNS lookup.
func machineIP(machine string) netip.Addr {
	if machine == "localhost" {
		machine = "127.0.0.1"
	}
	ip, _ := netip.ParseAddr(machine)
	return ip
}
