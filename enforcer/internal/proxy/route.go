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

// route is the proxy's entry for one service. It spreads the service's connections over the dispatchers that run the
// service in this process.
type route struct {
	// instances holds the service's instance on each of those dispatchers. All have the same contract terms.
	instances []*dispatcher.Service
	// ctx ends when the service's connections must be reset.
	ctx context.Context
	// certificate is nil unless the proxy terminates TLS for the service.
	certificate atomic.Pointer[tls.Certificate]

	// mu guards the fields below. No other lock of the enforcer is taken while it is held.
	mu         sync.Mutex
	connCounts []int // the open connections of each instance
	current    int   // the instance that gets new connections
}

func (r *route) protocol() config.Protocol { return r.instances[0].Protocol }

// running reports whether the service's contract is in force.
func (r *route) running() bool { return r.instances[0].Running() }

// acceptsRelay reports whether the service is running, and is relayed as plain bytes. r may be nil.
func (r *route) acceptsRelay() bool {
	return r != nil && !r.protocol().IsHTTP() && r.running()
}

// assign picks the instance for a connection, and counts the connection there until it is unassigned. assign stays
// with one instance while the others are about as busy, because the service's bandwidth takes a moment to follow its
// traffic to another dispatcher.
func (r *route) assign(conn *clientConn) *assignment {
	conn.unassign()
	r.mu.Lock()
	defer r.mu.Unlock()
	fewest := slices.Min(r.connCounts)
	if r.connCounts[r.current] > fewest+1 {
		r.current = slices.Index(r.connCounts, fewest)
	}
	r.connCounts[r.current]++
	assigned := &assignment{route: r, index: r.current, stopReset: context.AfterFunc(r.ctx, conn.reset)}
	conn.assignment.Store(assigned)
	return assigned
}

// assignment records which instance of a service carries a connection.
type assignment struct {
	route *route
	index int // in route.instances
	// stopReset cancels the reset that the connection would get when the route's context ends.
	stopReset func() bool
}

func (a *assignment) service() *dispatcher.Service { return a.route.instances[a.index] }

// unassign undoes the connection's assignment, if it has one.
func (c *clientConn) unassign() {
	a := c.assignment.Swap(nil)
	if a == nil {
		return
	}
	a.stopReset()
	a.route.mu.Lock()
	defer a.route.mu.Unlock()
	a.route.connCounts[a.index]--
}

// routeTable finds routes by local address and host name. It does not change once it is built.
type routeTable struct {
	// routes has several routes for one key where one contract succeeds another.
	routes map[routeKey][]*route
	// virtualHosted holds the protocol of each address whose services are told apart by host name.
	virtualHosted map[netip.AddrPort]config.Protocol
	byID          map[config.ServiceID]*route
}

// routeKey is a listening address and a host pattern.
type routeKey struct {
	listen netip.AddrPort
	host   string
}

// router points to the current routeTable. A reload replaces the whole table.
type router = atomic.Pointer[routeTable]

// newRouteTable builds the table for a set of services. It reuses each route of the previous table whose instances are
// unchanged, because open connections are assigned to that route.
func newRouteTable(
	services []*dispatcher.Service,
	certificates map[config.ServiceID]*tls.Certificate,
	previous *routeTable,
) *routeTable {
	table := &routeTable{
		routes:        map[routeKey][]*route{},
		virtualHosted: map[netip.AddrPort]config.Protocol{},
		byID:          map[config.ServiceID]*route{},
	}
	instances := map[config.ServiceID][]*dispatcher.Service{}
	for _, service := range services {
		instances[service.ServiceID] = append(instances[service.ServiceID], service)
	}
	for _, service := range services {
		id := service.ServiceID
		if table.byID[id] != nil {
			continue
		}
		r := previous.byID[id]
		if r == nil || !slices.Equal(r.instances, instances[id]) {
			r = &route{instances: instances[id], ctx: service.Context(), connCounts: make([]int, len(instances[id]))}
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
		key := routeKey{listen: service.Listen, host: host}
		t.routes[key] = append(t.routes[key], r)
	}
	if len(service.Hosts) > 0 {
		t.virtualHosted[service.Listen] = service.Protocol
	}
}

// find returns the route for a local address and a host name, or nil. It prefers a running service. Otherwise it
// returns a service that is not running, whose refusal tells the client so.
func (t *routeTable) find(local netip.AddrPort, host string) *route {
	var notRunning *route
	for _, ip := range address.Covering(local.Addr()) {
		listen := netip.AddrPortFrom(ip, local.Port())
		for pattern := range address.Patterns(host) {
			for _, r := range t.routes[routeKey{listen: listen, host: pattern}] {
				if r.running() {
					return r
				}
				notRunning = r
			}
		}
	}
	return notRunning
}

// protocolAt returns the protocol of connections to a local address, or "" if they should be reset. It also returns
// the route, if that is known without a host name.
func (t *routeTable) protocolAt(local netip.AddrPort) (config.Protocol, *route) {
	anyHost := t.find(local, address.AnyHost)
	if anyHost != nil && anyHost.running() {
		return anyHost.protocol(), anyHost
	}
	for _, ip := range address.Covering(local.Addr()) {
		if protocol := t.virtualHosted[netip.AddrPortFrom(ip, local.Port())]; protocol != "" {
			return protocol, nil
		}
	}
	// An HTTP service that is not running can still answer that its contract is not in force.
	if anyHost != nil && anyHost.protocol().IsHTTP() {
		return anyHost.protocol(), nil
	}
	return "", nil
}
