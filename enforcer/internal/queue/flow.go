package queue

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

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
	out              bool
	// committedAt and lostAt are when a request last ended well, and badly.
	committedAt, lostAt time.Time

	// use is nil while it is idle.
	use     *FlowUse
	running int
	// startedSum is that of the seconds, since the scheduler's epoch, at which they started.
	startedSum float64
	percentile float64
}

func newFlow(s *Service, class *config.Class) *Flow {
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
	i, _ := slices.BinarySearch(f.priorities, r.ClientPriority)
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
	return f.class.Patience(&f.service.level)
}

// observe takes one request's times into the flow's estimates. The percentile
// steps up for each response above it and down for each below, in the ratio at
// which those balance.
func (f *Flow) observe(held, response time.Duration) {
	const stride = 0.05
	f.hold.note(held, 16)
	f.service.hold.note(held, 128) // for its floor, whose every wobble would move slots between dispatchers
	if share := f.class.Response.Percentile.Float(); share > 0 && response > 0 {
		f.percentile = cmp.Or(f.percentile, response.Seconds())
		if response.Seconds() > f.percentile {
			f.percentile *= 1 + stride*share
		} else {
			f.percentile /= 1 + stride*(1-share)
		}
	}
}

// likelyHold gives the seconds for which its next request may keep a slot.
func (f *Flow) likelyHold(sinceEpoch time.Duration) float64 {
	switch {
	case f.service.relayed || f.running > 0 && f.hold.count == 0:
		return math.Inf(1)
	case f.running == 0:
		return f.hold.mean
	}
	// Those in progress are halfway, and show a change before any of them has ended.
	return max(f.hold.mean, 2*(sinceEpoch.Seconds()-f.startedSum/float64(f.running)))
}
