package proxy

import (
	"context"
	"crypto/tls"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/internal/base/address"
)

// route is a service with its part on each dispatcher.
type route struct {
	parts []*dispatcher.Service
	life  context.Context
	// certificate is nil unless its TLS is ended here.
	certificate atomic.Pointer[tls.Certificate]

	mu      sync.Mutex
	open    []int // the connections on each part
	current int
}

// relayed reports whether the route takes connections as plain bytes right now.
func (r *route) relayed() bool {
	return r != nil && !r.parts[0].Protocol.IsHTTP() && r.parts[0].Running()
}

// assign picks the dispatcher for a new connection, and counts the connection
// there until it closes. It keeps to one while the others are about as busy,
// because the service's bandwidth takes a moment to follow a move.
func (r *route) assign(conn *userConn) *assignment {
	conn.leave()
	r.mu.Lock()
	defer r.mu.Unlock()
	if quietest := slices.Index(r.open, slices.Min(r.open)); r.open[r.current] > r.open[quietest]+1 {
		r.current = quietest
	}
	r.open[r.current]++
	assigned := &assignment{r, r.current, context.AfterFunc(r.life, conn.reset)}
	conn.assignment.Store(assigned)
	return assigned
}

// assignment is the part of a service that carries a connection.
type assignment struct {
	route *route
	part  int
	// unguard keeps the end of the service from cutting the connection.
	unguard func() bool
}

func (a *assignment) service() *dispatcher.Service { return a.route.parts[a.part] }

func (c *userConn) leave() {
	if a := c.assignment.Swap(nil); a != nil {
		a.unguard()
		a.route.mu.Lock()
		defer a.route.mu.Unlock()
		a.route.open[a.part]--
	}
}

// routeTable finds services by address and host. One key has several routes
// where one contract follows another.
type routeTable struct {
	routes map[routeKey][]*route
	// named has the protocol of each address whose services are told apart by name.
	named map[netip.AddrPort]config.Protocol
	byID  map[config.ServiceID]*route
}

type routeKey struct {
	listen netip.AddrPort
	host   string
}

// router has the table that is in force.
type router = atomic.Pointer[routeTable]

// newRouteTable keeps the routes of an earlier one whose services are the same, for connections are assigned to them.
func newRouteTable(services []*dispatcher.Service, certificates map[config.ServiceID]*tls.Certificate, earlier *routeTable) *routeTable {
	table := &routeTable{map[routeKey][]*route{}, map[netip.AddrPort]config.Protocol{}, map[config.ServiceID]*route{}}
	parts := map[config.ServiceID][]*dispatcher.Service{}
	for _, service := range services {
		parts[service.ServiceID] = append(parts[service.ServiceID], service)
	}
	for _, service := range services {
		id := service.ServiceID
		if table.byID[id] != nil {
			continue
		}
		r := earlier.byID[id]
		if r == nil || !slices.Equal(r.parts, parts[id]) {
			r = &route{parts: parts[id], life: service.Context(), open: make([]int, len(parts[id]))}
		}
		r.certificate.Store(certificates[id])
		table.byID[id] = r
		table.add(r, service.Service)
	}
	return table
}

func (t *routeTable) add(r *route, service *config.Service) {
	hosts := service.Hosts
	if len(hosts) == 0 {
		hosts = []string{address.AnyHost}
	}
	for _, host := range hosts {
		key := routeKey{service.Listen, host}
		t.routes[key] = append(t.routes[key], r)
	}
	if len(service.Hosts) > 0 {
		t.named[service.Listen] = service.Protocol
	}
}

// find gives the service for a local address and a host: the one that is
// running, or else one that is not, which will say so, or else nil.
func (t *routeTable) find(local netip.AddrPort, host string) *route {
	var found *route
	for _, ip := range address.Covering(local.Addr()) {
		for pattern := range address.Patterns(host) {
			for _, found = range t.routes[routeKey{netip.AddrPortFrom(ip, local.Port()), pattern}] {
				if found.parts[0].Running() {
					return found
				}
			}
		}
	}
	return found
}

// protocolAt says how to take a connection to an address, or gives "". It also
// gives the service, if that needs no name.
func (t *routeTable) protocolAt(local netip.AddrPort) (config.Protocol, *route) {
	nameless := t.find(local, address.AnyHost)
	if nameless != nil && nameless.parts[0].Running() {
		return nameless.parts[0].Protocol, nameless
	}
	for _, ip := range address.Covering(local.Addr()) {
		if protocol := t.named[netip.AddrPortFrom(ip, local.Port())]; protocol != "" {
			return protocol, nil
		}
	}
	if nameless != nil && nameless.parts[0].Protocol.IsHTTP() { // which can say that it is not in force
		return nameless.parts[0].Protocol, nil
	}
	return "", nil
}
