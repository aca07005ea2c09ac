package validator

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/model"
	"example.com/esla/schema"
)

var addressClash = &rule{
	name:     "address-clash",
	severity: Error,
	check:    checkAddresses,
	finds: "Two services, in force together, that would take the same traffic. " +
		"A wildcard address takes that of every address it covers. " +
		"HTTP services can share an address and port if all of them name hosts, and no name is in two of them.",
}

// claim says that a service takes the traffic for one host pattern on its address, between two Unix times.
type claim struct {
	order       int
	contract    *model.Contract
	service     *model.Service
	host        string
	at          schema.Position
	from, until int64
}

// claimKey indexes the claims to a host pattern on one port. If ip is zero, the key is for the claims on every
// address.
type claimKey struct {
	ip   netip.Addr
	port uint16
	host string
}

// checkAddresses reports the claims that clash. Each claim looks only for claims whose host pattern covers its own.
// That finds every clash from one side, and takes linear time when thousands of hosts share an address.
func checkAddresses(a *audit) {
	claims := a.claims()
	index := make(map[claimKey][]*claim, len(claims))
	for _, c := range claims {
		listen := c.service.Address.Value
		onAddress := claimKey{ip: listen.Addr(), port: listen.Port(), host: c.host}
		onAnyAddress := claimKey{port: listen.Port(), host: c.host}
		index[onAddress] = append(index[onAddress], c)
		index[onAnyAddress] = append(index[onAnyAddress], c)
	}
	for _, c := range claims {
		if other := c.findClash(index); other != nil {
			reportClash(a, c, other)
		}
	}
}

// claims returns the claims of all services that are still to run, in the site's order.
func (a *audit) claims() []*claim {
	var claims []*claim
	for contract, service := range a.Services() {
		if !service.Address.Given() || !a.live(contract) {
			continue
		}
		from, until := contract.Term.Span()
		hosts := service.Hosts
		if len(hosts) == 0 {
			hosts = []model.Stated[string]{{Value: address.AnyHost, At: service.Address.At}}
		}
		for _, host := range hosts {
			if !host.Given() {
				continue
			}
			claims = append(claims, &claim{
				order:    len(claims),
				contract: contract,
				service:  service,
				host:     host.Value,
				at:       host.At,
				from:     max(from, a.from.Unix()),
				until:    until,
			})
		}
	}
	return claims
}

// findClash returns another service's claim that covers c at some time, or nil.
func (c *claim) findClash(index map[claimKey][]*claim) *claim {
	listen := c.service.Address.Value
	ips := address.Covering(listen.Addr())
	if listen.Addr().IsUnspecified() {
		ips = []netip.Addr{{}}
	}
	for host := range address.Patterns(c.host) {
		for _, ip := range ips {
			for _, other := range index[claimKey{ip: ip, port: listen.Port(), host: host}] {
				if host == c.host && other.order >= c.order {
					break // of two equal patterns, the later is at fault
				}
				if other.service != c.service && max(c.from, other.from) < min(c.until, other.until) &&
					address.Overlap(listen.Addr(), other.service.Address.Value.Addr()) {
					return other
				}
			}
		}
	}
	return nil
}

func (c *claim) String() string {
	if c.host == address.AnyHost {
		return c.service.Address.Value.String()
	}
	return c.host + " on " + c.service.Address.Value.String()
}

func reportClash(a *audit, c, other *claim) {
	otherName := strconv.Quote(other.service.Name.Value)
	if other.contract != c.contract {
		otherName += " of " + other.contract.Name.Value
	}
	finding := a.report(c.at, "the services %q and %s%s both take the traffic for %s",
		c.service.Name.Value, otherName, citePosition(other.at, c.at), c)
	if c.String() != other.String() {
		finding.Details = append(finding.Details, fmt.Sprintf("%q listens for %s", other.service.Name.Value, other))
	}
	start := time.Unix(max(c.from, other.from), 0)
	finding.Details = append(finding.Details, "both are in force from "+formatInstant(start))
	for _, contract := range slices.Compact([]*model.Contract{other.contract, c.contract}) {
		if first := contract.FirstTerm(); first.Ended(start) {
			finding.Details = append(finding.Details,
				fmt.Sprintf("%q renews automatically after %s", contract.Name.Value, first.End))
		}
	}
	finding.Fix = "give one of them another address or port"
	if c.service.Kind == model.HTTP && other.service.Kind == model.HTTP {
		finding.Fix += ", or give each its own Host names"
	}
}
