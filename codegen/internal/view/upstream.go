package view

import (
	"slices"

	"example.com/esla/internal/base/identifier"
	"example.com/esla/model"
)

// upstreamKey holds what two services must have in common to share an upstream.
type upstreamKey struct {
	pool string
	// port is the service's port if some server of the pool states none, and otherwise 0.
	port uint16
	http bool
}

// addUpstreams gives each service an upstream. Services share an upstream wherever they can, so that the
// proxy keeps one count of each server's requests for all of them.
func (d *Dispatcher) addUpstreams(farm *model.Farm) {
	upstreams := map[upstreamKey]*Upstream{}
	for _, service := range d.Services {
		pool := farm.Pool(service.Pool)
		if pool == nil {
			continue
		}
		key := upstreamKey{pool: service.Pool, http: service.Protocol.IsHTTP()}
		if slices.ContainsFunc(pool.Servers, func(s model.Server) bool { return s.Address.Value.Port == 0 }) {
			key.port = service.Address.Port()
		}
		if upstreams[key] == nil {
			upstreams[key] = newUpstream(key, pool)
			d.Upstreams = append(d.Upstreams, upstreams[key])
		}
		service.Upstream = upstreams[key].ID
	}
}

func newUpstream(key upstreamKey, pool *model.Pool) *Upstream {
	upstream := &Upstream{
		ID:           identifier.OfUpstream(key.pool, key.http, key.port),
		Pool:         key.pool,
		HTTP:         key.http,
		QueueTimeout: pool.QueueTimeout,
	}
	// A proxy needs a primary server. If all the servers are standbys, all are treated as primaries.
	hasPrimary := slices.ContainsFunc(pool.Servers, func(s model.Server) bool { return !s.Standby })
	for _, server := range pool.Servers {
		upstream.Servers = append(upstream.Servers, Server{
			Address:     server.Address.Value.For(key.port),
			Concurrency: server.Concurrency,
			Standby:     server.Standby && hasPrimary,
		})
	}
	return upstream
}

// divideConcurrency divides each server's concurrency equally among all the upstreams that use the server,
// on all dispatchers. Each gets at least 1, unless the server states no concurrency.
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
