package queue

import (
	"cmp"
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

	// use is nil while it is idle.
	use        *FlowUse
	running    int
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
	within, longest := time.Duration(f.class.Response.Within), time.Duration(f.service.level.MaximumServiceTime)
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
