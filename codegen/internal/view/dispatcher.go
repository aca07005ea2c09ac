package view

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"strconv"

	"example.com/esla/internal/base/address"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

func dispatchersOf(farm *model.Farm, contracts []*Contract) []*Dispatcher {
	var all []*Dispatcher
	byName := map[string]*Dispatcher{}
	for _, d := range farm.Dispatchers {
		byName[d.Address.Value] = &Dispatcher{Name: d.Address.Value, Bandwidth: min(d.Bandwidth.Or(quantity.Unlimited), farm.Bandwidth.Value)}
		all = append(all, byName[d.Address.Value])
	}
	for _, contract := range contracts {
		for _, name := range contract.Services[0].Dispatchers {
			d := byName[name]
			d.Contracts = append(d.Contracts, contract)
			d.Expires = earlier(d.Expires, contract.Expires)
			for _, service := range contract.Services {
				if contract.Running && service.Address != nil {
					d.Services = append(d.Services, carry(service, farm.MinimumConnectionBandwidth))
				}
			}
		}
	}
	for _, d := range all {
		d.rank()
		d.listen()
		d.connect(farm)
		d.listCertificates()
	}
	divideConcurrency(all)
	divideBandwidth(all, farm.Bandwidth.Value)
	return all
}

func carry(service *Service, leastForConnection quantity.Bandwidth) *Carried {
	ways := len(service.Dispatchers)
	rates := service.InForce.Rates
	c := &Carried{Service: service, Part: Rates{
		*part(&rates.GuaranteedBandwidth, ways), part(rates.MaximumBandwidth, ways),
		*part(&rates.GuaranteedThroughput, ways), part(rates.MaximumThroughput, ways),
	}}
	if most := c.Part.MaximumBandwidth; most != nil && leastForConnection > 0 {
		const enoughForOnePage, asGoodAsNoLimit = 8, 65535
		c.Connections = int(max(*most/leastForConnection, enoughForOnePage))
		if c.Connections > asGoodAsNoLimit {
			c.Connections = 0
		}
	}
	return c
}

// part never makes something into nothing, which would mean "closed".
func part[T ~int64](whole *T, ways int) *T {
	if whole == nil {
		return nil
	}
	return new(max(*whole/T(ways), min(*whole, 1)))
}

func (d *Dispatcher) rank() {
	var priorities []int
	for _, service := range d.Services {
		priorities = append(priorities, service.Priority)
	}
	slices.Sort(priorities)
	priorities = slices.Compact(priorities)
	for _, service := range d.Services {
		service.Rank, _ = slices.BinarySearch(priorities, service.Priority)
	}
	d.Ranks = len(priorities)
}

func (d *Dispatcher) listCertificates() {
	listed := map[Certificate]bool{}
	for _, service := range d.Services {
		if c := service.Certificate; c != nil && !listed[*c] {
			d.Certificates = append(d.Certificates, *c)
			listed[*c] = true
		}
	}
}

// listen gives a listener the services of the wildcards around it too, because
// the system hands a connection to the narrowest address that is bound.
func (d *Dispatcher) listen() {
	own := map[netip.AddrPort][]*Carried{}
	for _, service := range d.Services {
		at := *service.Address
		own[at] = append(own[at], service)
		if at.Addr() == netip.IPv6Unspecified() {
			at = netip.AddrPortFrom(netip.IPv4Unspecified(), at.Port())
			own[at] = append(own[at], service)
		}
	}
	for _, at := range slices.SortedFunc(maps.Keys(own), wildcardsLast) {
		services := own[at]
		if !at.Addr().IsUnspecified() {
			services = slices.Concat(services, own[netip.AddrPortFrom(address.Covering(at.Addr())[1], at.Port())])
		}
		l := &Listener{
			ID: identify(at.String()), Address: at, HTTP: services[0].Protocol.IsHTTP(), Services: services, Rank: d.Ranks,
			Together: Rates{MaximumBandwidth: new(quantity.Bandwidth), MaximumThroughput: new(quantity.Throughput)},
		}
		for _, service := range services {
			service.Listens = append(service.Listens, at)
			l.Rank = min(l.Rank, service.Rank)
			l.Together.add(service.Part)
		}
		d.Listeners = append(d.Listeners, l)
	}
}

func wildcardsLast(a, b netip.AddrPort) int {
	if wild := a.Addr().IsUnspecified(); wild != b.Addr().IsUnspecified() {
		return map[bool]int{true: +1, false: -1}[wild]
	}
	return a.Compare(b)
}

func (r *Rates) add(other Rates) {
	r.GuaranteedBandwidth += other.GuaranteedBandwidth
	r.GuaranteedThroughput += other.GuaranteedThroughput
	r.MaximumBandwidth = sum(r.MaximumBandwidth, other.MaximumBandwidth)
	r.MaximumThroughput = sum(r.MaximumThroughput, other.MaximumThroughput)
}

// sum adds two maximums. One too large to hold is no limit.
func sum[T ~int64](a, b *T) *T {
	if a == nil || b == nil || *a+*b < *a {
		return nil
	}
	return new(*a + *b)
}

// connect has services share an upstream wherever they can, so that one count of
// each server's requests covers them all.
func (d *Dispatcher) connect(farm *model.Farm) {
	type key struct {
		pool string
		port uint16
		http bool
	}
	known := map[key]*Upstream{}
	for _, service := range d.Services {
		pool := farm.Pool(service.Pool)
		if pool == nil {
			continue
		}
		k := key{pool: service.Pool, http: service.Protocol.IsHTTP()}
		if slices.ContainsFunc(pool.Servers, func(s model.Server) bool { return s.Address.Value.Port == 0 }) {
			k.port = service.Address.Port()
		}
		if known[k] == nil {
			way := map[bool]string{true: "http", false: "tcp"}[k.http]
			known[k] = &Upstream{ID: identify(k.pool, way, strconv.Itoa(int(k.port))), Pool: k.pool, HTTP: k.http, QueueTimeout: pool.QueueTimeout}
			// A proxy wants something to stand by for.
			anyRegular := slices.ContainsFunc(pool.Servers, func(s model.Server) bool { return !s.Standby })
			for _, server := range pool.Servers {
				known[k].Servers = append(known[k].Servers, Server{server.Address.Value.For(k.port), server.Concurrency, server.Standby && anyRegular})
			}
			d.Upstreams = append(d.Upstreams, known[k])
		}
		service.Upstream = known[k].ID
	}
}

func divideConcurrency(dispatchers []*Dispatcher) {
	byPool := map[string][]*Upstream{}
	for _, d := range dispatchers {
		for _, upstream := range d.Upstreams {
			byPool[upstream.Pool] = append(byPool[upstream.Pool], upstream)
		}
	}
	for _, upstreams := range byPool {
		for _, upstream := range upstreams {
			for i, server := range upstream.Servers {
				upstream.Servers[i].Concurrency = max(server.Concurrency/len(upstreams), min(server.Concurrency, 1))
			}
		}
	}
}

// divideBandwidth fills the dispatchers with least room first, so that what they
// cannot take goes to the others. One with no service gets nothing.
func divideBandwidth(dispatchers []*Dispatcher, spare quantity.Bandwidth) {
	busy := slices.DeleteFunc(slices.Clone(dispatchers), func(d *Dispatcher) bool { return len(d.Services) == 0 })
	for _, d := range busy {
		for _, service := range d.Services {
			d.Share += service.Part.GuaranteedBandwidth
		}
		spare -= d.Share
	}
	slices.SortStableFunc(busy, func(a, b *Dispatcher) int { return cmp.Compare(a.Bandwidth-a.Share, b.Bandwidth-b.Share) })
	for i, d := range busy {
		more := max(min(d.Bandwidth-d.Share, spare/quantity.Bandwidth(len(busy)-i)), 0)
		d.Share += more
		spare -= more
	}
}
