package validator

import (
	"fmt"
	"net/netip"
	"strconv"
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/model"
	"example.com/esla/schema"
)

var addressClash = &rule{
	name: "address-clash", severity: Error, check: checkAddresses,
	finds: "Two services, in force together, that would take the same traffic. A wildcard address takes that of every address it covers. " +
		"HTTP services can share an address and port if all of them name hosts, and no name is in two of them.",
}

// claim is a service's hold on the traffic for one host pattern.
type claim struct {
	order       int
	contract    *model.Contract
	service     *model.Service
	host        string
	at          schema.Position
	from, until int64
}

// claimKey finds the claims to a host pattern on an address or, with the
// address left zero, on any.
type claimKey struct {
	ip   netip.Addr
	port uint16
	host string
}

// checkAddresses has each claim look only for those whose host pattern takes in
// its own. That finds every clash from one side, and takes linear time when
// thousands of hosts share an address.
func checkAddresses(a *audit) {
	claims := a.claims()
	index := make(map[claimKey][]*claim, len(claims))
	for _, c := range claims {
		listen := c.service.Address.Value
		for _, key := range []claimKey{{listen.Addr(), listen.Port(), c.host}, {port: listen.Port(), host: c.host}} {
			index[key] = append(index[key], c)
		}
	}
	for _, c := range claims {
		if other := c.rival(index); other != nil {
			reportClash(a, c, other)
		}
	}
}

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
			if host.Given() {
				claims = append(claims, &claim{len(claims), contract, service, host.Value, host.At, max(from, a.from.Unix()), until})
			}
		}
	}
	return claims
}

func (c *claim) rival(index map[claimKey][]*claim) *claim {
	listen := c.service.Address.Value
	ips := address.Covering(listen.Addr())
	if listen.Addr().IsUnspecified() {
		ips = []netip.Addr{{}}
	}
	for host := range address.Patterns(c.host) {
		for _, ip := range ips {
			for _, other := range index[claimKey{ip, listen.Port(), host}] {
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
	rival := strconv.Quote(other.service.Name.Value)
	if other.contract != c.contract {
		rival += " of " + other.contract.Name.Value
	}
	finding := a.report(c.at, "the services %q and %s (%s) both take the traffic for %s", c.service.Name.Value, rival, place(other.at, c.at), c)
	if c.String() != other.String() {
		finding.Details = append(finding.Details, fmt.Sprintf("%q listens for %s", other.service.Name.Value, other))
	}
	finding.Details = append(finding.Details, "both are in force from "+instant(time.Unix(max(c.from, other.from), 0)))
	finding.Fix = "give one of them another address or port"
	if c.service.Kind == model.HTTP && other.service.Kind == model.HTTP {
		finding.Fix += ", or give each its own Host names"
	}
}
