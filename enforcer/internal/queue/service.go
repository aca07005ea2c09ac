package queue

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
)

// Service is what a service's classes have in common: a floor, and any rate or slots
// that it is held to.
type Service struct {
	id       config.ServiceID
	priority int
	// ways is how many dispatchers carry it.
	ways int
	// relayed says that its requests are connections, which last as long as their users like.
	relayed bool
	terms   *config.AdmittedService
	level   config.AdmittedLevel
	flows   []*Flow

	// portion is this dispatcher's part of the guarantee, which fills owed.
	portion float64
	owed    bucket
	// admitted is the rate that is planned for its surge terms, which fills tokens.
	admitted float64
	tokens   bucket
	offered  int
	// confined, if not 0, is the most slots that it may have beyond its guarantee.
	confined int

	// present counts its requests that wait or run.
	present, running int
	peak             recentPeak
	hold             holdTime
	work             workTime
	// load is a moving mean of the slots that it asks for.
	load float64
}

// Add gives the scheduler a service, with a flow for each class and no level.
func (s *Scheduler) Add(cfg *config.Service, terms *config.AdmittedService) *Service {
	ways := float64(cfg.SharedBy)
	service := &Service{id: cfg.ServiceID, priority: cfg.Priority, ways: cfg.SharedBy, relayed: !cfg.Protocol.IsHTTP(), terms: terms, portion: 1 / ways, admitted: terms.Start.Rate.PerSecond() / ways}
	service.work = statedWork(s.pool.ServiceTime(terms.Weight), s.pool.Slotted())
	for _, class := range terms.AllClasses() {
		service.flows = append(service.flows, newFlow(service, class))
	}
	if slices.ContainsFunc(terms.Levels, func(level config.AdmittedLevel) bool { return level.Guarantee > 0 || level.Surge.Given() }) {
		s.guarded = append(s.guarded, service)
	}
	return service
}

// Remove forgets a service that has no more requests.
func (s *Scheduler) Remove(service *Service) {
	s.guarded = slices.DeleteFunc(s.guarded, func(other *Service) bool { return other == service })
}

// Flow gives the queue of a class, by its place in AllClasses.
func (s *Service) Flow(class int) *Flow { return s.flows[class] }

// SetTerms gives the service those of a level.
func (s *Service) SetTerms(level config.AdmittedLevel) { s.level = level }

// Guarantee gives the requests a second that are guaranteed on this dispatcher.
func (s *Service) Guarantee() float64 { return s.level.Guarantee.PerSecond() * s.portion }

// assured reports whether its requests are of user sessions, and so never turned away.
func (s *Service) assured() bool { return s.terms.Sessions.Given() }

// bucket holds tokens. The zero bucket is full.
type bucket struct {
	tokens   float64
	filledAt time.Time
}

// has fills the bucket at a rate, to some seconds' worth, and reports whether it has a token.
func (b *bucket) has(rate, seconds float64, now time.Time) bool {
	b.tokens = min(b.tokens+max(now.Sub(b.filledAt).Seconds(), 0)*rate, max(seconds*rate, 2))
	b.filledAt = now
	return b.tokens >= 1
}

// covered reports whether the service's next request is within its guarantee. It
// may save up two seconds' worth, so that random arrivals at that rate are too.
func (s *Service) covered(now time.Time) bool {
	return s.level.Guarantee > 0 && s.owed.has(s.Guarantee(), 2, now)
}

// admit takes a token for a request, if the service has surge terms. The bucket is deep
// enough for chance to cost few requests, and shallow enough for a burst to be in time.
func (s *Service) admit(now time.Time) bool {
	s.offered++
	if !s.level.Surge.Given() || s.assured() {
		return true
	}
	if s.tokens.has(max(s.admitted, s.Guarantee()), 2*time.Duration(s.level.Surge.Within).Seconds(), now) {
		s.tokens.tokens--
		return true
	}
	return s.present == 0 && s.covered(now)
}

// assuredRate gives its guarantee, or the rate that is planned for it.
func (s *Service) assuredRate() float64 {
	if s.level.Surge.Given() {
		return max(s.Guarantee(), s.admitted)
	}
	return s.Guarantee()
}

// floor gives the slots that its assured rate takes, with room for bursts.
func (s *Service) floor() int {
	rate := s.assuredRate()
	if rate == 0 || s.peak.value() == 0 {
		return 0
	}
	load := rate * s.hold.seconds()
	return min(int(math.Ceil(load+math.Sqrt(load))), s.peak.value()+1)
}

// Confine keeps a service to some slots, beyond its guarantee. It always has one, for
// the requests that it has accepted.
func (s *Scheduler) Confine(service *Service, slots int, now time.Time) {
	service.confined = max(slots, 1)
	s.dispatch(now)
}

// SlotsForSessions gives the slots that are left by what other services use of their floors.
func (s *Scheduler) SlotsForSessions() (slots int) {
	for _, server := range s.servers {
		if !server.down && !server.resting {
			slots += server.slots
			if server.slots == NoLimit {
				return NoLimit
			}
		}
	}
	taken := 0.0
	for _, service := range s.guarded {
		if !service.assured() {
			taken += min(service.load, service.assuredRate()*service.hold.seconds())
		}
	}
	return max(slots-int(math.Round(taken)), 0)
}

// Backlog gives the seconds of work in the service's queues.
func (s *Service) Backlog() float64 {
	work, _ := s.Work()
	return float64(s.present-s.running) * work
}

// Work gives the mean seconds of a request's work, and their squared coefficient of variation.
func (s *Service) Work() (mean, variability float64) {
	w := s.work
	mean = cmp.Or(w.sum/max(w.count, 1), s.hold.seconds())
	if w.count < 2 {
		return mean, 1
	}
	return mean, max(w.squares/w.count/(mean*mean)-1, 0)
}

// Overdue counts the requests in those of its queues that have one over a second old.
func (s *Service) Overdue(now time.Time) (requests int) {
	for _, f := range s.flows {
		if f.waiting > 0 && now.Sub(f.head().arrived) > time.Second {
			requests += f.waiting
		}
	}
	return requests
}
