package dispatcher

import (
	"reflect"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/fallback"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/request"
)

// sharedState is what the dispatchers have in common during one call to Host.Load.
type sharedState struct {
	fallback *fallback.Allocation
	// dispatchers lists the dispatchers that carry each service.
	dispatchers map[config.ServiceID][]string
	// promisesUptime holds the services that have a promise of monthly uptime.
	promisesUptime map[config.ServiceID]bool
	// quotas has those of the services loaded so far, and previousQuotas those from before this load.
	quotas, previousQuotas map[config.ServiceID]*request.Quota
	// surgeMeters has the first meter made for each service, which keeps its surge account.
	surgeMeters map[config.ServiceID]*monitor.Meter
}

func newSharedState(deployment *config.Deployment, previousQuotas map[config.ServiceID]*request.Quota) *sharedState {
	shared := &sharedState{
		fallback:       fallback.New(deployment),
		dispatchers:    map[config.ServiceID][]string{},
		promisesUptime: map[config.ServiceID]bool{},
		quotas:         map[config.ServiceID]*request.Quota{},
		previousQuotas: previousQuotas,
		surgeMeters:    map[config.ServiceID]*monitor.Meter{},
	}
	for _, s := range deployment.Manager.Services {
		shared.dispatchers[s.ServiceID] = s.Dispatchers
	}
	for _, s := range deployment.Billing.Services {
		shared.promisesUptime[s.ServiceID] = s.Terms.Uptime != nil
	}
	return shared
}

// removedConfig is loaded into a dispatcher that the generated files no longer have.
var removedConfig = &config.Dispatcher{Poll: config.Duration(time.Hour)}

// load puts new generated files in force, and returns the dispatcher's services. A changed service is replaced, and
// the old one is retired.
func (d *Dispatcher) load(cfg *config.Dispatcher, admission *config.Admission, shared *sharedState) []*Service {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.config = cfg
	d.fallback = shared.fallback
	d.pacer.SetLimit(cfg.Bandwidth)
	d.loadPools()

	removed := map[config.ServiceID]*Service{}
	for _, s := range d.services {
		removed[s.ServiceID] = s
	}
	d.services = nil
	d.unserved = nil
	for i := range cfg.Services {
		id := cfg.Services[i].ServiceID
		settings := serviceSettings{
			Service:     &cfg.Services[i],
			admission:   admission,
			terms:       &admission.Services[i],
			dispatchers: shared.dispatchers[id],
		}
		s := d.loadService(settings, removed[id], shared)
		s.promisesUptime = shared.promisesUptime[id]
		s.checkServers(time.Now())
		delete(removed, id)
		d.services = append(d.services, s)
		shared.quotas[id] = s.requests.Quota
	}
	for _, s := range removed {
		s.cancel()
		s.requests.Quota.RemoveFractions(d.name)
		d.retired = append(d.retired, s)
	}
	d.applyFallback(time.Now())
	d.requestReport()
	return d.services
}

// loadService returns previous if neither its settings nor its pool have changed, and otherwise a new service.
func (d *Dispatcher) loadService(settings serviceSettings, previous *Service, shared *sharedState) *Service {
	if previous == nil {
		return d.newService(settings, nil, shared)
	}
	if previous.pool == d.pools[settings.Pool] && previous.equal(settings) {
		return previous
	}
	d.retired = append(d.retired, previous)
	return d.newService(settings, previous, shared)
}

// loadPools makes a pool for each that the services use, and keeps those whose settings have not changed.
func (d *Dispatcher) loadPools() {
	replaced := d.pools
	d.pools = map[string]*pool{}
	for _, s := range d.config.Services {
		if d.pools[s.Pool] != nil {
			continue
		}
		i := slices.IndexFunc(d.config.Pools, func(p config.Pool) bool { return p.Name == s.Pool })
		cfg := &d.config.Pools[i]
		if previous := replaced[s.Pool]; previous != nil && reflect.DeepEqual(previous.Config, cfg) {
			d.pools[s.Pool] = previous
			delete(replaced, s.Pool)
		} else {
			d.pools[s.Pool] = newPool(d.ctx, cfg, d.log)
		}
	}
	for _, p := range replaced {
		p.stopProbes()
	}
}

// serviceSettings is everything in the generated files that a Service depends on.
type serviceSettings struct {
	*config.Service
	admission   *config.Admission
	terms       *config.AdmittedService
	dispatchers []string
}

// equal reports whether a service can keep running when its settings are replaced by other.
func (s serviceSettings) equal(other serviceSettings) bool {
	return reflect.DeepEqual(s.ownPart(), other.ownPart())
}

// ownPart returns a copy without the fields that change when another contract does.
func (s serviceSettings) ownPart() serviceSettings {
	admission := *s.admission
	admission.Header = config.Header{}
	admission.Services = nil
	s.admission = &admission

	terms := *s.terms
	terms.Start = config.SurgePlan{}
	s.terms = &terms
	return s
}
