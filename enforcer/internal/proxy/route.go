package proxy

import (
	"fmt"
	"log/slog"
	"net/netip"
	"slices"
	"sync"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/internal/address"
)

// route is a service with its servers, and its part on each dispatcher.
type route struct {
	parts []*dispatcher.Service
	pool  *pool

	mu      sync.Mutex
	open    []int // the connections on each part
	current int
}

// relayed reports whether the route takes connections as plain bytes right now.
func (r *route) relayed() bool {
	return r != nil && r.parts[0].Protocol != config.HTTP && r.parts[0].Running()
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
	assigned := &assignment{r, r.current}
	conn.assignment.Store(assigned)
	return assigned
}

// assignment is the part of a service that carries a connection.
type assignment struct {
	route *route
	part  int
}

func (a *assignment) service() *dispatcher.Service { return a.route.parts[a.part] }

func (c *userConn) leave() {
	if a := c.assignment.Swap(nil); a != nil {
		a.route.mu.Lock()
		defer a.route.mu.Unlock()
		a.route.open[a.part]--
	}
}

// routeTable finds services by address and host. One key has several routes
// where one contract follows another.
type routeTable struct {
	routes map[routeKey][]*route
	web    map[netip.AddrPort]bool
}

type routeKey struct {
	listen netip.AddrPort
	host   string
}

func newRouteTable(services []*dispatcher.Service, pools []config.Pool, log *slog.Logger) (routeTable, error) {
	table := routeTable{map[routeKey][]*route{}, map[netip.AddrPort]bool{}}
	byID := map[config.ServiceID]*route{}
	servers := serverSet{log: log, pools: map[poolKey]*pool{}, servers: map[string]*server{}}
	for _, service := range services {
		if known := byID[service.ServiceID]; known != nil {
			known.parts, known.open = append(known.parts, service), append(known.open, 0)
			continue
		}
		i := slices.IndexFunc(pools, func(p config.Pool) bool { return p.Name == service.Pool })
		if i < 0 {
			return routeTable{}, fmt.Errorf("%s has no pool of servers", service.ServiceID)
		}
		pool, err := servers.pool(pools[i], service.Listen.Port())
		if err != nil {
			return routeTable{}, err
		}
		byID[service.ServiceID] = &route{parts: []*dispatcher.Service{service}, open: []int{0}, pool: pool}
		table.add(byID[service.ServiceID], service.Service)
	}
	return table, nil
}

func (t routeTable) add(r *route, service *config.Service) {
	hosts := service.Hosts
	if len(hosts) == 0 {
		hosts = []string{address.AnyHost}
	}
	for _, host := range hosts {
		key := routeKey{service.Listen, host}
		t.routes[key] = append(t.routes[key], r)
	}
	if service.Protocol == config.HTTP {
		t.web[service.Listen] = true
	}
}

// find gives the service for a local address and a host: the one that is
// running, or else one that is not, which will say so, or else nil.
func (t routeTable) find(local netip.AddrPort, host string) *route {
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

func (t routeTable) speaksHTTP(local netip.AddrPort) bool {
	return slices.ContainsFunc(address.Covering(local.Addr()), func(ip netip.Addr) bool {
		return t.web[netip.AddrPortFrom(ip, local.Port())]
	})
}
