package dispatcher

import (
	"reflect"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
)

func (d *Dispatcher) load(cfg *config.Dispatcher, admission *config.Admission, l *loading) []*Service {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.config = cfg
	d.fallback = l.fallback
	d.pacer.SetLimit(cfg.Bandwidth)
	d.loadPools()
	left := map[config.ServiceID]*Service{}
	for _, s := range d.services {
		left[s.ServiceID] = s
	}
	d.services = nil
	for i := range cfg.Services {
		own := terms{&cfg.Services[i], admission, &admission.Services[i], l.managed[cfg.Services[i].ServiceID].Dispatchers}
		before := left[own.ServiceID]
		s := before
		delete(left, own.ServiceID)
		if before == nil || before.pool != d.pools[own.Pool] || !before.equal(own) {
			s = d.newService(own, before, l)
			if before != nil {
				d.retired = append(d.retired, before)
			}
		}
		d.services = append(d.services, s)
		l.quotas[s.ServiceID] = s.quota
	}
	for _, s := range left {
		s.end()
		s.quota.leave(d.name)
		d.retired = append(d.retired, s)
	}
	d.fallBack(time.Now())
	d.ask()
	return d.services
}

func (d *Dispatcher) loadPools() {
	before := d.pools
	d.pools = map[string]*pool{}
	for _, s := range d.config.Services {
		if d.pools[s.Pool] != nil {
			continue
		}
		cfg := &d.config.Pools[slices.IndexFunc(d.config.Pools, func(p config.Pool) bool { return p.Name == s.Pool })]
		d.pools[s.Pool] = before[s.Pool]
		if before[s.Pool] != nil && reflect.DeepEqual(before[s.Pool].Pool, cfg) {
			delete(before, s.Pool)
		} else {
			d.pools[s.Pool] = newPool(d.life, cfg, d.log)
		}
	}
	for _, p := range before {
		p.end()
	}
}

// terms are all that a service is made from.
type terms struct {
	*config.Service
	admission   *config.Admission
	admitted    *config.AdmittedService
	dispatchers []string
}

func (t terms) equal(other terms) bool {
	plain := func(t terms) terms {
		admission := *t.admission
		admitted := *t.admitted
		admission.Header = config.Header{}
		admission.Services = nil
		admitted.Start = config.SurgePlan{}
		return terms{t.Service, &admission, &admitted, t.dispatchers}
	}
	return reflect.DeepEqual(plain(t), plain(other))
}

func (d *Dispatcher) sample(end time.Time) wire.Sample {
	// A process that was frozen, or a host that slept, was as good as down.
	const frozen = 10 * time.Second
	if end.Sub(d.sampled) > frozen || end.Before(d.sampled) {
		d.sampled = end.Add(-time.Second)
	}
	sample := wire.Sample{Dispatcher: d.name, Run: record.Run{Start: d.sampled.UTC(), End: end.UTC()}}
	d.sampled = end
	d.retired = slices.DeleteFunc(d.retired, func(s *Service) bool {
		// A request that had just found it may still begin.
		s.idle++
		if s.visits.Load() > 0 {
			s.idle = 0
		} else if s.idle > 1 {
			s.settle()
		}
		if reading := s.read(); reading.Usage != (record.Usage{}) || reading.Scores != nil {
			reading.Retired = true
			sample.Readings = append(sample.Readings, reading)
		}
		return s.idle > 1
	})
	for _, s := range d.services {
		if r := s.read(); r.Usage != (record.Usage{}) || r.Scores != nil || r.InProgress > 0 || r.Down != nil || r.Level != s.sampledLevel {
			sample.Readings = append(sample.Readings, r)
			s.sampledLevel = r.Level
		}
	}
	return sample
}
