package dispatcher

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/admin"
)

// Network connects dispatchers to their manager. Report and ReportPool must not block.
type Network interface {
	Report(wire.Report)
	ReportPool(wire.PoolReport)
	SubscribeDispatcher(ctx context.Context, name string, grant func(wire.Grant), plan func(queue.Plan)) error
}

// Host runs the dispatchers of one process.
type Host struct {
	ctx     context.Context
	network Network
	log     *slog.Logger
	running sync.WaitGroup

	// mu guards the fields below. It is taken before any Dispatcher's lock.
	mu          sync.Mutex
	dispatchers []*Dispatcher
	// retained has the levels and the throttles that a new dispatcher's services start with.
	retained wire.Retained
	quotas   map[config.ServiceID]*request.Quota
}

// NewHost returns a host with no dispatchers. When ctx ends, its services' connections are closed.
func NewHost(ctx context.Context, network Network, retained wire.Retained, log *slog.Logger) *Host {
	return &Host{ctx: ctx, network: network, retained: retained, log: log}
}

// Load runs the dispatchers of a deployment for which runs is true, and returns all their services. Unchanged
// services go on undisturbed. Only a service that has been removed loses its connections.
func (h *Host) Load(deployment *config.Deployment, runs func(name string) bool) (services []*Service) {
	h.mu.Lock()
	defer h.mu.Unlock()
	shared := newSharedState(deployment, h.quotas)
	removed := map[string]*Dispatcher{}
	for _, d := range h.dispatchers {
		removed[d.name] = d
	}
	var added []*Dispatcher
	for i := range deployment.Dispatchers {
		cfg := &deployment.Dispatchers[i]
		if !runs(cfg.Name) {
			continue
		}
		d := removed[cfg.Name]
		delete(removed, cfg.Name)
		if d == nil {
			d = newDispatcher(h, cfg.Name)
			added = append(added, d)
		}
		services = append(services, d.load(cfg, &deployment.Admissions[i], shared)...)
	}
	// A removed dispatcher runs on, with no services, until its last requests have been sampled.
	for _, d := range removed {
		d.load(removedConfig, &config.Admission{}, shared)
	}
	h.quotas = shared.quotas
	h.dispatchers = append(h.dispatchers, added...)
	for _, d := range added {
		h.running.Go(d.run)
	}
	return services
}

// MarkUnserved is called when the process could not listen for a deployment, and so keeps its old files. Until the
// next Load, each dispatcher reports as unreachable the services that the deployment would have added to it.
func (h *Host) MarkUnserved(deployment *config.Deployment) {
	h.forEach(func(d *Dispatcher) {
		carried := map[config.ServiceID]bool{}
		for _, s := range d.services {
			carried[s.ServiceID] = true
		}
		d.unserved = nil
		for _, s := range deployment.Manager.Services {
			if slices.Contains(s.Dispatchers, d.name) && !carried[s.ServiceID] {
				d.unserved = append(d.unserved, s.Terms)
			}
		}
	})
}

// Sample returns what each dispatcher has counted up to end, and the services' switched levels and throttles.
func (h *Host) Sample(end time.Time) (samples []wire.Sample, retained wire.Retained) {
	h.mu.Lock()
	defer h.mu.Unlock()
	var remaining []*Dispatcher
	for _, d := range h.dispatchers {
		d.mu.Lock()
		samples = append(samples, d.sample(end))
		retained.Switched = append(retained.Switched, d.grant.Switched...)
		retained.Throttles = append(retained.Throttles, d.grant.Throttles...)
		finished := d.config == removedConfig && len(d.retired) == 0
		d.mu.Unlock()
		if finished {
			d.stop()
		} else {
			remaining = append(remaining, d)
		}
	}
	h.dispatchers = remaining
	h.retained = retained
	return samples, retained
}

// forEach calls do for each dispatcher, with the dispatcher's lock held.
func (h *Host) forEach(do func(*Dispatcher)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, d := range h.dispatchers {
		d.mu.Lock()
		do(d)
		d.mu.Unlock()
	}
}

// Flush waits for the host's context to end. It then ends the sessions and surge intervals that are in progress, so
// that the next Sample counts them.
func (h *Host) Flush() {
	h.running.Wait()
	h.forEach(func(d *Dispatcher) {
		d.measureDemand(tickInterval)
		for _, s := range slices.Concat(d.services, d.retired) {
			s.requests.Close(time.Now())
		}
	})
}

// HasLease reports whether every dispatcher has a grant, and a plan for each of its pools.
func (h *Host) HasLease() bool {
	all := true
	h.forEach(func(d *Dispatcher) {
		all = all && d.leased
		for _, p := range d.pools {
			all = all && p.HasPlan()
		}
	})
	return all
}

// Status returns each dispatcher's own view of its budget and lease.
func (h *Host) Status() (all []admin.Dispatcher) {
	h.forEach(func(d *Dispatcher) {
		all = append(all, admin.Dispatcher{
			Name:        d.name,
			Limit:       int64(d.config.Bandwidth),
			Budget:      int64(d.grant.Budget),
			Leased:      d.leased,
			LastContact: d.grantedAt,
			Generation:  d.config.Generation,
		})
	})
	return all
}

// Meters returns the meter of each service on each dispatcher, for the metrics.
func (h *Host) Meters() (sources []monitor.Source) {
	h.forEach(func(d *Dispatcher) {
		for _, s := range d.services {
			source := monitor.Source{Dispatcher: d.name, ServiceID: s.ServiceID, Meter: s.requests.Meter}
			sources = append(sources, source)
		}
	})
	return sources
}
