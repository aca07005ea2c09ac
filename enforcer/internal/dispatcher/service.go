package dispatcher

import (
	"cmp"
	"context"
	"crypto/rand"
	"io"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/pace"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// Service is one service on one live dispatcher: a request.Service, with its token bucket, its servers' addresses
// and its session tokens. The proxy begins requests on it.
type Service struct {
	serviceSettings
	dispatcher string
	requests   *request.Service
	bucket     *pace.Bucket
	// unpaced counts the bytes against the contracted direction since the last tick.
	unpaced *atomic.Int64
	pool    *pool
	// targets returns the address at which each of the pool's servers serves this service.
	targets func() []string
	// tokenKey signs session tokens. It is nil if the service has no session terms.
	tokenKey []byte
	ctx      context.Context
	cancel   context.CancelFunc

	// arrivals counts the requests since the last report.
	arrivals atomic.Int64

	// The dispatcher's lock guards the fields below.

	// promisesUptime is set if the service has a promise of monthly uptime, and so needs active health checks.
	promisesUptime bool
	demand         policy.Demand
	reportedDemand quantity.Bandwidth
	// requestRate is a moving average of the requests a second.
	requestRate float64
	// idleSamples counts the samples in a row at which a retired service had no request in progress.
	idleSamples int
}

// newService makes a service. It takes over the token bucket and the open connections of previous, if there is one.
func (d *Dispatcher) newService(settings serviceSettings, previous *Service, shared *sharedState) *Service {
	now := time.Now()
	id := settings.ServiceID
	s := &Service{serviceSettings: settings, dispatcher: d.name, pool: d.pools[settings.Pool]}
	if previous != nil && previous.ctx.Err() == nil {
		s.ctx = previous.ctx
		s.cancel = previous.cancel
		s.bucket = previous.bucket
		s.unpaced = previous.unpaced
		s.demand = previous.demand
		s.requestRate = previous.requestRate
	} else {
		s.ctx, s.cancel = context.WithCancel(d.ctx)
		s.unpaced = &atomic.Int64{}
	}
	s.targets = sync.OnceValue(func() (targets []string) {
		for _, server := range s.pool.servers {
			targets = append(targets, server.For(s.Listen.Port()))
		}
		return targets
	})
	if settings.terms.Sessions.Given() {
		s.tokenKey = []byte(rand.Text())
	}
	s.requests = s.pool.AddService(request.ServiceSetup{
		Config:         settings.Service,
		Admission:      settings.admission,
		Terms:          settings.terms,
		Quota:          cmp.Or(shared.quotas[id], shared.previousQuotas[id], &request.Quota{}),
		SurgeMeter:     shared.surgeMeters[id],
		BandwidthLoad:  func() policy.BandwidthPressure { return s.bucket.Load() },
		AllUnreachable: func() bool { return s.pool.allUnreachable(s.targets) },
	}, now)
	if shared.surgeMeters[id] == nil {
		shared.surgeMeters[id] = s.requests.Meter
	}
	s.updateLevel(now, d.switched[id], d.throttles[id])
	if s.bucket == nil {
		s.bucket = d.pacer.NewBucket(s.bucketTerms(s.part(d.parts)))
	}
	s.applyPart(d.parts)
	return s
}

// Classes returns the service's request classes.
func (s *Service) Classes() []config.Class { return s.terms.Classes }

// DefaultClass returns the index of the class for requests that match no other.
func (s *Service) DefaultClass() int { return len(s.terms.Classes) }

// IdleTimeout returns how long a connection may carry no data.
func (s *Service) IdleTimeout() time.Duration { return time.Duration(s.admission.IdleTimeout) }

// Context returns a context that ends when the service's connections must be closed: when its contract ends, a
// reload removes it, or the dispatcher stops.
func (s *Service) Context() context.Context { return s.ctx }

// Running reports whether the service's contract is within its term.
func (s *Service) Running() bool { return s.requests.Level().Running }

// AdmitConnection returns nil if the service's bandwidth has room for a connection.
func (s *Service) AdmitConnection(established bool) *request.Refusal {
	return s.requests.AdmitConnection(established)
}

// Pace returns a reader that yields r's bytes no faster than the service may send them. A wait ends with ctx.
func (s *Service) Pace(ctx context.Context, r io.Reader) io.Reader { return s.bucket.Reader(ctx, r) }

// CountUnpaced counts bytes that have passed against the contracted direction. Pace counts the others.
func (s *Service) CountUnpaced(bytes int) { s.unpaced.Add(int64(bytes)) }

// checkServers starts a health check of each server, if the service has a promise of monthly uptime. Otherwise only a
// request would reveal an outage, and an idle service would seem to be up.
func (s *Service) checkServers(now time.Time) {
	if !s.promisesUptime || !s.Running() {
		return
	}
	for server, target := range s.targets() {
		s.pool.startCheck(server, target, now)
	}
}

// updateLevel puts the service at its level, and reports whether that has changed. It closes the service's
// connections when the contract ends.
func (s *Service) updateLevel(now time.Time, switched string, throttle wire.Throttle) (changed bool) {
	changed = s.requests.UpdateLevel(now, switched, throttle)
	if changed && s.Term.Ended(now) {
		s.cancel()
	}
	return changed
}

// updateRequestRate adds the arrivals of the elapsed time to the moving average, and returns it.
func (s *Service) updateRequestRate(elapsed time.Duration) float64 {
	const (
		timeConstant = 1.0  // seconds
		negligible   = 0.01 // requests a second
	)
	seconds := max(elapsed.Seconds(), 1e-3)
	latest := float64(s.arrivals.Swap(0)) / seconds
	s.requestRate += (latest - s.requestRate) * (1 - math.Exp(-seconds/timeConstant))
	if s.requestRate < negligible {
		s.requestRate = 0
	}
	return s.requestRate
}

// part returns this dispatcher's part of the service's terms: the part that the manager granted for the level in
// force, or else an even split.
func (s *Service) part(granted map[config.ServiceID]wire.Part) wire.Part {
	level := s.requests.Level()
	if part, ok := granted[s.ServiceID]; ok && level.Running && part.Level == level.Name && s.SharedBy > 1 {
		return part
	}
	even := policy.TermsOf(level.Level, s.Priority).Split(s.SharedBy)
	fraction := 1 / float64(s.SharedBy)
	return wire.Part{Guarantee: even.Guarantee, Maximum: even.Maximum, Cap: fraction, Load: fraction}
}

func (s *Service) bucketTerms(part wire.Part) policy.Terms {
	return policy.Terms{Guarantee: part.Guarantee, Maximum: part.Maximum, Priority: s.Priority}
}

// applyPart sets the quota and the token bucket to this dispatcher's part of the service's terms.
func (s *Service) applyPart(granted map[config.ServiceID]wire.Part) {
	part := s.part(granted)
	s.requests.Quota.SetFractions(s.dispatcher, request.Fractions{Maximum: part.Cap, Load: part.Load}, s.SharedBy)
	s.bucket.SetTerms(s.bucketTerms(part))
}
