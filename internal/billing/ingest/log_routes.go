package ingest

import (
	"fmt"
	"net/netip"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/identifier"
	"example.com/esla/model"
)

// route holds all that decides whether a line of a log belongs to a service. The ledger keeps the routes by which a
// log was read, as JSON, to tell later which of its lines were counted.
type route struct {
	config.ServiceID
	// IsWeb is true for an HTTP service, and IsChosen for one that --contract and --service name.
	IsWeb    bool `json:"web,omitzero"`
	IsChosen bool `json:"chosen,omitzero"`
	TLS      bool `json:"tls,omitzero"`
	// Hosts is empty if the service answers to any name.
	Hosts   []string       `json:"hosts,omitempty"`
	Address netip.AddrPort `json:"address,omitzero"`
	// Backends lists the names that the haproxy target may give to the service's pool.
	Backends []string `json:"backends,omitempty"`
	// From and Until are the Unix times of the contract's term.
	From  int64 `json:"from"`
	Until int64 `json:"until"`
}

// routesOf returns the routes to a site's web services, and to the service that the user has chosen. Either name in
// choice may be empty.
func routesOf(site *model.Site, choice config.ServiceID) ([]*route, error) {
	var all []*route
	for contract, service := range site.Services() {
		r := &route{
			ServiceID: config.ServiceID{Contract: contract.Name.Value, Service: service.Name.Value},
			IsWeb:     service.Kind == model.HTTP,
			TLS:       service.TLS,
			Address:   service.Address.Value,
		}
		r.From, r.Until = contract.Term.Span()
		for _, host := range service.Hosts {
			r.Hosts = append(r.Hosts, host.Value)
		}
		if pool := site.Pool(contract, service); pool != nil {
			r.Backends = []string{
				identifier.OfUpstream(pool.Name.Value, true, 0),
				identifier.OfUpstream(pool.Name.Value, true, r.Address.Port()),
			}
		}
		all = append(all, r)
	}
	if choice != (config.ServiceID{}) {
		if err := choose(all, choice); err != nil {
			return nil, err
		}
	}
	return where(all, func(r *route) bool { return r.IsWeb || r.IsChosen }), nil
}

// choose marks the routes that have the names in choice. Of several, it takes only those to web services.
func choose(routes []*route, choice config.ServiceID) error {
	owner := "the site"
	if choice.Contract != "" {
		byContract := groupBy(routes, func(r *route) string { return r.Contract })
		routes = lookUp(byContract, choice.Contract)
		if routes == nil {
			return fmt.Errorf(
				"--contract: the site has no contract %q%s",
				choice.Contract,
				hint(choice.Contract, byContract),
			)
		}
		owner = routes[0].Contract
	}
	if choice.Service != "" {
		byService := groupBy(routes, func(r *route) string { return r.Service })
		routes = lookUp(byService, choice.Service)
		if routes == nil {
			return fmt.Errorf(
				"--service: %s has no service %q%s",
				owner,
				choice.Service,
				hint(choice.Service, byService),
			)
		}
	}
	for _, r := range prefer(routes, func(r *route) bool { return r.IsWeb }) {
		r.IsChosen = true
	}
	return nil
}

func groupBy(routes []*route, name func(*route) string) map[string][]*route {
	groups := map[string][]*route{}
	for _, r := range routes {
		groups[name(r)] = append(groups[name(r)], r)
	}
	return groups
}

// where returns the routes that pass a test.
func where(routes []*route, test func(*route) bool) (passed []*route) {
	for _, r := range routes {
		if test(r) {
			passed = append(passed, r)
		}
	}
	return passed
}

// prefer returns the routes that pass a test, or all the routes if none does.
func prefer(routes []*route, test func(*route) bool) []*route {
	if slices.ContainsFunc(routes, test) {
		return where(routes, test)
	}
	return routes
}
