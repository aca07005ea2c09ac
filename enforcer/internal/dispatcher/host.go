package dispatcher

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/fallback"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/admin"
)

// Network is how dispatchers reach their manager. Sending must not wait.
type Network interface {
	Report(wire.Report)
	ReportPool(wire.PoolReport)
	SubscribeDispatcher(ctx context.Context, name string, grant func(wire.Grant), plan func(queue.Plan)) error
}

// Host is the dispatchers of one process.
type Host struct {
	life    context.Context
	network Network
	log     *slog.Logger
	running sync.WaitGroup

	mu          sync.Mutex
	dispatchers []*Dispatcher
	// switched has the levels that a new dispatcher starts at.
	switched []wire.SwitchedLevel
	quotas   map[config.ServiceID]*quota
}

// NewHost makes one with none. When ctx ends, its services' connections are cut.
func NewHost(ctx context.Context, network Network, switched []wire.SwitchedLevel, log *slog.Logger) *Host {
	return &Host{life: ctx, network: network, switched: switched, log: log}
}

// loading is what the dispatchers of one Load have in common.
type loading struct {
	fallback *fallback.Allocation
	managed  map[config.ServiceID]*config.ManagedService
	// quotas are the new set, and before the old. accountants has each service's first meter.
	quotas, before map[config.ServiceID]*quota
	accountants    map[config.ServiceID]*monitor.Meter
}

// Load has it run some of a deployment's dispatchers, and gives all their services. What is
// as it was goes on undisturbed, and only a service that is gone loses its connections.
func (h *Host) Load(deployment *config.Deployment, runs func(name string) bool) (services []*Service) {
	h.mu.Lock()
	defer h.mu.Unlock()
	l := &loading{fallback.New(deployment), map[config.ServiceID]*config.ManagedService{}, map[config.ServiceID]*quota{}, h.quotas, map[config.ServiceID]*monitor.Meter{}}
	for i, s := range deployment.Manager.Services {
		l.managed[s.ServiceID] = &deployment.Manager.Services[i]
	}
	left := map[string]*Dispatcher{}
	for _, d := range h.dispatchers {
		left[d.name] = d
	}
	for i := range deployment.Dispatchers {
		cfg := &deployment.Dispatchers[i]
		if !runs(cfg.Name) {
			continue
		}
		d := left[cfg.Name]
		delete(left, cfg.Name)
		if d == nil {
			d = newDispatcher(h.life, cfg.Name, h.network, h.switched, h.log)
			h.dispatchers = append(h.dispatchers, d)
			defer h.running.Go(d.run) // once it is loaded
		}
		services = append(services, d.load(cfg, &deployment.Admissions[i], l)...)
	}
	for _, d := range left {
		d.load(&config.Dispatcher{Poll: config.Duration(time.Hour)}, &config.Admission{}, l)
	}
	h.quotas = l.quotas
	return services
}

// Sample gives what each dispatcher has counted up to a second, and the levels that their services are switched to.
func (h *Host) Sample(end time.Time) (samples []wire.Sample, switched []wire.SwitchedLevel) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.dispatchers = slices.DeleteFunc(h.dispatchers, func(d *Dispatcher) bool {
		d.mu.Lock()
		defer d.mu.Unlock()
		samples = append(samples, d.sample(end))
		switched = append(switched, d.grant.Switched...)
		if done := d.config.Name == "" && len(d.retired) == 0; done {
			d.stop()
			return true
		}
		return false
	})
	h.switched = switched
	return samples, switched
}

func (h *Host) each(do func(*Dispatcher)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, d := range h.dispatchers {
		d.mu.Lock()
		do(d)
		d.mu.Unlock()
	}
}

// Flush waits for its life to end. It then ends the sessions and the surge intervals in progress, so that they are counted.
func (h *Host) Flush() {
	h.running.Wait()
	h.each(func(d *Dispatcher) {
		d.measure(lookEvery)
		for _, s := range slices.Concat(d.services, d.retired) {
			s.settle()
		}
	})
}

// HasLease reports whether every dispatcher has a grant and its plans.
func (h *Host) HasLease() bool {
	led := true
	h.each(func(d *Dispatcher) {
		led = led && d.leased
		for _, p := range d.pools {
			p.mu.Lock()
			led = led && p.scheduler.Planned()
			p.mu.Unlock()
		}
	})
	return led
}

// Status says how each stands, as far as it knows.
func (h *Host) Status() (all []admin.Dispatcher) {
	h.each(func(d *Dispatcher) {
		all = append(all, admin.Dispatcher{Name: d.name, Limit: int64(d.config.Bandwidth), Budget: int64(d.grant.Budget), Leased: d.leased, Heard: d.grantedAt, Generation: d.config.Generation})
	})
	return all
}

// Meters lists the counts of its services.
func (h *Host) Meters() (sources []monitor.Source) {
	h.each(func(d *Dispatcher) {
		for _, s := range d.services {
			sources = append(sources, monitor.Source{Dispatcher: d.name, ServiceID: s.ServiceID, Meter: s.meter})
		}
	})
	return sources
}
