package queue

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
)

// Service is the scheduler's state for one service. It holds what the service's flows share: the guaranteed
// throughput, any limit on the rate or the slots, and estimates of the work of a request.
type Service struct {
	id       config.ServiceID
	priority int
	// dispatchers is how many dispatchers carry the service.
	dispatchers int
	// relayed is true if the service's requests are TCP connections, which last as long as their clients like.
	relayed bool
	terms   *config.AdmittedService
	level   config.AdmittedLevel
	flows   []*Flow

	// guaranteeFraction is this dispatcher's part of the guarantee. That part fills guaranteeBucket.
	guaranteeFraction float64
	guaranteeBucket   tokenBucket
	// admittedRate is the requests per second that the plan admits under surge terms. It fills admissionBucket.
	admittedRate    float64
	admissionBucket tokenBucket
	// slotLimit, unless it is 0, is the number of running requests at which only guaranteed requests may start.
	slotLimit int

	// inFlight counts the requests that are waiting or running.
	inFlight, running int
	peakInFlight      recentPeak
	hold              holdTime
	work              workTime
	// offered counts the arrivals in this cycle, and offeredLoad is a moving average of the slots that arrivals need.
	offered     int
	offeredLoad float64
}

// Add adds a service to the scheduler, with a flow for each class. The service starts with no level.
func (s *Scheduler) Add(cfg *config.Service, terms *config.AdmittedService) *Service {
	dispatchers := float64(cfg.SharedBy)
	service := &Service{
		id:                cfg.ServiceID,
		priority:          cfg.Priority,
		dispatchers:       cfg.SharedBy,
		relayed:           !cfg.Protocol.IsHTTP(),
		terms:             terms,
		guaranteeFraction: 1 / dispatchers,
		admittedRate:      terms.Start.Rate.PerSecond() / dispatchers,
		work:              newWorkTime(s.pool.ServiceTime(terms.Weight), s.pool.Slotted()),
	}
	for _, class := range terms.AllClasses() {
		service.flows = append(service.flows, newFlow(service, class))
	}
	promisesRate := func(level config.AdmittedLevel) bool { return level.Guarantee > 0 || level.Surge.Given() }
	if slices.ContainsFunc(terms.Levels, promisesRate) {
		s.guaranteed = append(s.guaranteed, service)
	}
	return service
}

// Remove removes a service that has no more requests.
func (s *Scheduler) Remove(service *Service) {
	s.guaranteed = slices.DeleteFunc(s.guaranteed, func(other *Service) bool { return other == service })
}

// Flow returns the flow of a class, given the class's index in AllClasses.
func (s *Service) Flow(class int) *Flow { return s.flows[class] }

// SetLevel sets the service level that is in force.
func (s *Service) SetLevel(level config.AdmittedLevel) { s.level = level }

// Guarantee returns the requests per second that are guaranteed on this dispatcher.
func (s *Service) Guarantee() float64 { return s.level.Guarantee.PerSecond() * s.guaranteeFraction }

// slotsPerGuarantee returns the slots that the service holds for each guaranteed request per second.
func (s *Service) slotsPerGuarantee() float64 { return float64(s.running) / s.Guarantee() }

// hasSessions reports whether the service is admitted by user session. The scheduler never refuses its requests.
func (s *Service) hasSessions() bool { return s.terms.Sessions.Given() }

// hasSurgeLimit reports whether the service's requests are limited to the admitted rate.
func (s *Service) hasSurgeLimit() bool { return s.level.Surge.Given() && !s.hasSessions() }

// tokenBucket is a token bucket in which a token is one request. The zero value is full at its first refill.
type tokenBucket struct {
	tokens     float64
	refilledAt time.Time
}

// refill adds the tokens earned at rate since the last refill. The bucket holds depth seconds' worth, and at least two.
func (b *tokenBucket) refill(rate, depth float64, now time.Time) {
	elapsed := max(now.Sub(b.refilledAt).Seconds(), 0)
	size := max(depth*rate, 2)
	b.tokens = min(b.tokens+elapsed*rate, size)
	b.refilledAt = now
}

// withinGuarantee reports whether the service's next request is within its guarantee. It brings the guarantee's bucket
// up to date, but takes no token.
func (s *Service) withinGuarantee(now time.Time) bool {
	// The bucket is deep enough for random arrivals at the guaranteed rate to be within the guarantee too.
	const depth = 2 // seconds
	if s.level.Guarantee <= 0 {
		return false
	}
	s.guaranteeBucket.refill(s.Guarantee(), depth, now)
	return s.guaranteeBucket.tokens >= 1
}

// admit counts an arrival, and reports whether to accept it. Under surge terms, an accepted request takes a token.
func (s *Service) admit(now time.Time) bool {
	s.offered++
	if !s.hasSurgeLimit() {
		return true
	}
	// The bucket is deep enough for random variation to cost few requests, and shallow enough for a burst to be served
	// in time.
	depth := 2 * time.Duration(s.level.Surge.Within).Seconds()
	s.admissionBucket.refill(s.promisedRate(), depth, now)
	if s.admissionBucket.tokens >= 1 {
		s.admissionBucket.tokens--
		return true
	}
	return s.inFlight == 0 && s.withinGuarantee(now)
}

// AdmitsNormalRate reports whether the service is admitted at this dispatcher's part of its normal rate, or more.
func (s *Service) AdmitsNormalRate() bool {
	return s.promisedRate() >= s.level.Surge.Normal.PerSecond()*s.guaranteeFraction
}

// promisedRate returns the service's guarantee or, under surge terms, its admitted rate if that is higher.
func (s *Service) promisedRate() float64 {
	if s.level.Surge.Given() {
		return max(s.Guarantee(), s.admittedRate)
	}
	return s.Guarantee()
}

// floor returns the slots that the promised rate needs, with room for bursts. It is at most one more than the service
// has recently had use for, and is 0 for an idle service.
func (s *Service) floor() int {
	rate := s.promisedRate()
	peak := s.peakInFlight.value()
	if rate == 0 || peak == 0 {
		return 0
	}
	load := rate * s.hold.seconds()
	return min(int(math.Ceil(load+math.Sqrt(load))), peak+1)
}

// LimitSlots limits the slots that a service may hold, except for requests within its guarantee. The limit is at least
// one slot, so that the requests which the service has accepted are still served.
func (s *Scheduler) LimitSlots(service *Service, slots int, now time.Time) {
	service.slotLimit = max(slots, 1)
	s.dispatch(now)
}

// atSlotLimit reports whether the service's slot limit keeps its next request from starting.
func (s *Service) atSlotLimit(now time.Time) bool {
	return s.slotLimit > 0 && s.running >= s.slotLimit && !s.withinGuarantee(now)
}

// SlotsForSessions returns the slots that are available to user sessions: those of the servers in use, less what
// services without sessions are using of their promised rates. It returns NoLimit if such a server has no limit.
func (s *Scheduler) SlotsForSessions() int {
	slots := 0
	for _, server := range s.servers {
		if !server.inUse() {
			continue
		}
		if server.slots == NoLimit {
			return NoLimit
		}
		slots += server.slots
	}
	taken := 0.0
	for _, service := range s.guaranteed {
		if !service.hasSessions() {
			taken += min(service.offeredLoad, service.promisedRate()*service.hold.seconds())
		}
	}
	return max(slots-int(math.Round(taken)), 0)
}

// Backlog returns the seconds of work that are waiting in the service's queues.
func (s *Service) Backlog() float64 {
	work, _ := s.Work()
	return float64(s.inFlight-s.running) * work
}

// Work returns the mean work of a request in seconds, and its squared coefficient of variation.
func (s *Service) Work() (mean, variability float64) {
	w := s.work
	mean = cmp.Or(w.sum/max(w.count, 1), s.hold.seconds())
	if w.count < 2 {
		return mean, 1
	}
	return mean, max(w.sumOfSquares/w.count/(mean*mean)-1, 0)
}

// Overdue returns the number of requests waiting in those flows whose first request has waited over a second.
func (s *Service) Overdue(now time.Time) int {
	requests := 0
	for _, f := range s.flows {
		if f.waiting > 0 && now.Sub(f.head().arrived) > time.Second {
			requests += f.waiting
		}
	}
	return requests
}
