package queue

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// Service is the floor that a service's classes have in common.
type Service struct {
	id       config.ServiceID
	priority int
	// ways is how many dispatchers carry it.
	ways      int
	guarantee quantity.Throughput
	// longest is its maximum service time, or 0.
	longest time.Duration
	portion float64

	tokens   float64
	filledAt time.Time
	// present counts its requests that wait or run.
	present, running int
	peak             recentPeak
	hold             holdTime
}

// NewService makes a service with no guarantee, for one of several dispatchers.
func NewService(id config.ServiceID, priority, ways int) *Service {
	return &Service{id: id, priority: priority, ways: ways, portion: 1 / float64(ways)}
}

// SetTerms gives the service those of a level.
func (s *Service) SetTerms(level config.AdmittedLevel) {
	s.guarantee, s.longest = level.Guarantee, time.Duration(level.MaximumServiceTime)
}

func (s *Service) rate() float64 { return s.guarantee.PerSecond() * s.portion }

// covered reports whether the service's next request is within its guarantee. It
// may save up two seconds' worth, so that random arrivals at that rate are too.
func (s *Service) covered(now time.Time) bool {
	if s.guarantee == 0 {
		return false
	}
	s.tokens = min(s.tokens+max(now.Sub(s.filledAt).Seconds(), 0)*s.rate(), max(2*s.rate(), 2))
	s.filledAt = now
	return s.tokens >= 1
}

// floor gives the slots that its guarantee takes, with room for bursts.
func (s *Service) floor() int {
	if s.guarantee == 0 || s.peak.value() == 0 {
		return 0
	}
	load := s.rate() * s.hold.seconds()
	return min(int(math.Ceil(load+math.Sqrt(load))), s.peak.value()+1)
}

// recentPeak is the most of something in this cycle and the last.
type recentPeak [2]int

func (p *recentPeak) note(n int) { p[0] = max(p[0], n) }
func (p *recentPeak) value() int { return max(p[0], p[1]) }
func (p *recentPeak) turn(n int) { *p = recentPeak{n, p[0]} }

// holdTime is a moving mean of the seconds that requests hold their slots.
type holdTime struct{ mean, count float64 }

func (h *holdTime) note(held time.Duration, memory float64) {
	h.count = min(h.count+1, memory)
	h.mean += (held.Seconds() - h.mean) / h.count
}

// seconds is a guess until a request has ended.
func (h holdTime) seconds() float64 { return cmp.Or(h.mean, 0.1) }

// Flow is the queue of one class.
type Flow struct {
	service *Service
	class   *config.Class
	// lines has a queue for each priority of user, the best first.
	lines      [][]*Request
	priorities []int
	waiting    int

	// share is 0 until a plan gives it one.
	share float64
	// virtual is the slot-seconds that it has had, over its share.
	virtual float64
	hold    holdTime
	// weights is nil until a plan gives it some.
	weights, credits []float64
	probes           []int

	// use is nil while it is idle.
	use        *FlowUse
	running    int
	percentile float64
}

// NewFlow makes the queue of one of the service's classes.
func (s *Service) NewFlow(class *config.Class) *Flow {
	priorities := []int{config.UsualPriority}
	for _, user := range class.UserTypes {
		priorities = append(priorities, user.Priority)
	}
	slices.Sort(priorities)
	priorities = slices.Compact(priorities)
	return &Flow{service: s, class: class, priorities: priorities, lines: make([][]*Request, len(priorities))}
}

func (f *Flow) id() config.ClassID {
	return config.ClassID{ServiceID: f.service.id, Class: f.class.Name}
}

func (f *Flow) rank() policy.Rank { return policy.Rank{f.service.priority, f.class.Priority} }

func (f *Flow) line(r *Request) *[]*Request {
	i, _ := slices.BinarySearch(f.priorities, r.User)
	return &f.lines[i]
}

func (f *Flow) head() *Request {
	for _, line := range f.lines {
		if len(line) > 0 {
			return line[0]
		}
	}
	return nil
}

// last gives the request that would be served last.
func (f *Flow) last() *Request {
	for _, line := range slices.Backward(f.lines) {
		if len(line) > 0 {
			return line[len(line)-1]
		}
	}
	return nil
}

// patience is how long a request may be served before it counts against its server.
func (f *Flow) patience() time.Duration {
	const unpromised = 10 * time.Second
	within, longest := time.Duration(f.class.Response.Within), f.service.longest
	if within > 0 && longest > 0 {
		return min(within, longest)
	}
	return cmp.Or(within, longest, unpromised)
}

// observe takes one request's times into the flow's estimates. The percentile
// steps up for each response above it and down for each below, in the ratio at
// which those balance.
func (f *Flow) observe(held, response time.Duration) {
	const stride = 0.05
	f.hold.note(held, 16)
	f.service.hold.note(held, 128) // for its floor, whose every wobble would move slots between dispatchers
	if share := f.class.Response.Percentile.Float(); share > 0 && response > 0 {
		if f.percentile = cmp.Or(f.percentile, response.Seconds()); response.Seconds() > f.percentile {
			f.percentile *= 1 + stride*share
		} else {
			f.percentile /= 1 + stride*(1-share)
		}
	}
}
