package ingest

import (
	"cmp"
	"net"
	"net/netip"
	"slices"
	"strings"

	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/identifier"
	"example.com/esla/model/calendar"
)

// router finds the service that a line of a log belongs to.
type router struct {
	routes, chosen []*route
	// byHost maps a host or a wildcard to its routes.
	byHost    map[string][]*route
	byAddress map[netip.Addr][]*route
	byBackend map[string][]*route
	frontends map[string]netip.AddrPort
	// edges lists, in order, the times at which a contract starts or ends, with the start and the end of all time.
	edges []int64

	cache map[accesslog.Destination]*placement
	last  *placement
}

// placement says where the requests to a destination belong, between two Unix times.
type placement struct {
	destination accesslog.Destination
	from, until int64
	// route is nil if the requests belong to no service. Then problem says why.
	route   *route
	problem problem
}

func newRouter(routes []*route) *router {
	r := &router{
		routes:    routes,
		chosen:    where(routes, func(r *route) bool { return r.IsChosen }),
		byHost:    map[string][]*route{},
		byAddress: map[netip.Addr][]*route{},
		byBackend: map[string][]*route{},
		frontends: map[string]netip.AddrPort{},
		edges:     []int64{-calendar.Forever, calendar.Forever},
		cache:     map[accesslog.Destination]*placement{},
		last:      &placement{},
	}
	for _, route := range routes {
		for _, host := range slices.Compact(slices.Sorted(slices.Values(route.Hosts))) {
			r.byHost[host] = append(r.byHost[host], route)
		}
		for _, backend := range route.Backends {
			r.byBackend[backend] = append(r.byBackend[backend], route)
		}
		ip := route.Address.Addr()
		r.byAddress[ip] = append(r.byAddress[ip], route)
		r.frontends[identifier.OfListener(route.Address)] = route.Address
		if ip == netip.IPv6Unspecified() { // which has a listener for IPv4 too
			ipv4 := netip.AddrPortFrom(netip.IPv4Unspecified(), route.Address.Port())
			r.frontends[identifier.OfListener(ipv4)] = ipv4
		}
		r.edges = append(r.edges, route.From, route.Until)
	}
	slices.Sort(r.edges)
	return r
}

// place returns the placement of an entry.
func (r *router) place(e *accesslog.Entry) *placement {
	at := e.Time.Unix()
	p := r.last
	if p.destination != e.Destination {
		p = r.cache[e.Destination]
	}
	if p == nil || at < p.from || at >= p.until {
		p = r.remember(e.Destination, at)
	}
	r.last = p
	return p
}

// remember works out a placement, and caches it.
func (r *router) remember(d accesslog.Destination, at int64) *placement {
	const (
		maxCached    = 1 << 14
		maxHostBytes = 300
	)
	for _, field := range []*string{&d.Host, &d.Scheme, &d.Address, &d.Port, &d.Frontend, &d.Backend} {
		*field = strings.Clone((*field)[:min(len(*field), maxHostBytes)])
	}
	next, _ := slices.BinarySearch(r.edges, at+1)
	p := &placement{destination: d, from: r.edges[next-1], until: r.edges[next]}
	p.route, p.problem = r.resolve(r.queryOf(d, at))
	if len(r.cache) == maxCached {
		clear(r.cache)
	}
	r.cache[d] = p
	return p
}

// query is a destination in the form that routes have. A field that the line does not give is zero.
type query struct {
	host, scheme, backend string
	ip                    netip.Addr
	port                  uint16
	at                    int64
}

func (r *router) queryOf(d accesslog.Destination, at int64) query {
	q := query{host: address.RequestHost(d.Host), scheme: d.Scheme, backend: d.Backend, at: at}
	if name, err := address.ParseMachine(q.host); err == nil {
		q.host = name
	}
	if listener, found := r.frontends[d.Frontend]; found {
		q.ip = listener.Addr()
		q.port = listener.Port()
		return q
	}
	// An address or a port that cannot be read says nothing.
	_, hostPort, _ := net.SplitHostPort(d.Host)
	q.port, _ = address.ParsePort(cmp.Or(d.Port, hostPort))
	q.ip, _ = address.ParseIP(cmp.Or(d.Address, q.host))
	return q
}

// resolve returns the one route that a query matches, or says why there is none.
func (r *router) resolve(q query) (*route, problem) {
	listening := r.listening(q)
	var candidates []*route
	switch {
	case q.host != "":
		candidates = r.answering(q, listening)
	case len(listening) > 0:
		candidates = listening
	case len(r.chosen) > 0:
		candidates = r.chosen
	case len(r.routes) == 1:
		candidates = r.routes
	default:
		return nil, problem{kind: noHost}
	}
	if len(candidates) == 0 {
		return nil, problem{kind: unknownHost, host: q.host}
	}
	running := where(candidates, q.isRunning)
	if len(running) == 0 {
		return nil, problem{kind: outsideTerm, host: q.host, services: candidates[0].Contract}
	}
	for _, test := range []func(*route) bool{
		func(r *route) bool { return r.Address.Port() == q.port },
		func(r *route) bool { return r.Address.Addr() == q.ip },
		func(r *route) bool { return slices.Contains(r.Backends, q.backend) },
		func(r *route) bool { return r.IsChosen },
		func(r *route) bool { return q.scheme != "" && r.TLS == (q.scheme == "https") },
	} {
		running = prefer(running, test)
	}
	if len(running) > 1 {
		return nil, problem{kind: ambiguous, host: q.host, services: nameSome(servicesOf(running), "or")}
	}
	return running[0], problem{}
}

func (q query) isRunning(r *route) bool { return r.From <= q.at && q.at < r.Until }

// listening returns the routes that accept the query's address, or else those that use its backend. There are none
// for the log of a server behind a dispatcher, which has an address of its own.
func (r *router) listening(q query) (routes []*route) {
	if q.ip.IsValid() {
		for _, ip := range address.Covering(q.ip) {
			routes = append(routes, r.byAddress[ip]...)
		}
		routes = where(routes, func(r *route) bool { return q.port == 0 || r.Address.Port() == q.port })
	}
	if len(routes) == 0 {
		return r.byBackend[q.backend]
	}
	return routes
}

// answering returns the routes that answer to the query's host. Those that are listening come first, as in the proxy.
func (r *router) answering(q query, listening []*route) []*route {
	takesAnyHost := func(r *route) bool { return len(r.Hosts) == 0 }
	if len(listening) > 0 {
		if named := r.naming(q, func(r *route) bool { return slices.Contains(listening, r) }); len(named) > 0 {
			return named
		}
		if others := where(listening, takesAnyHost); len(others) > 0 {
			return others
		}
		if q.host == q.ip.String() {
			return listening
		}
	}
	if named := r.naming(q, func(*route) bool { return true }); len(named) > 0 {
		return named
	}
	if len(r.chosen) > 0 {
		return where(r.chosen, takesAnyHost)
	}
	// A service with no hosts takes an unknown one only if the request cannot have gone to another address. Otherwise
	// its customer would pay for every stray request to the farm.
	possible := prefer(r.routes, func(r *route) bool { return r.Address.Port() == q.port })
	if slices.ContainsFunc(possible, func(r *route) bool { return r.Address.Addr() != possible[0].Address.Addr() }) {
		return nil
	}
	return where(possible, takesAnyHost)
}

// naming returns the routes that pass a test and have the most specific pattern for the query's host. It passes over
// a pattern whose contracts are not running, if a wider one has a contract that is.
func (r *router) naming(q query, test func(*route) bool) (notRunning []*route) {
	for pattern := range address.Patterns(q.host) {
		named := where(r.byHost[pattern], test)
		if slices.ContainsFunc(named, q.isRunning) {
			return named
		}
		notRunning = append(notRunning, named...)
	}
	return notRunning
}
