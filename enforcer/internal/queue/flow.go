package queue

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

// Flow is the queue of one class of one service, and the unit of weighted fair queueing. It also holds the class's
// weights on the servers, and its measurements.
type Flow struct {
	service *Service
	class   *config.Class

	// queues has one FIFO queue for each entry of priorities, which lists the client priorities in serving order.
	queues     [][]*Request
	priorities []int
	waiting    int
	running    int

	// share is the flow's weight in fair queueing, in slots. It is 0 until a plan sets it.
	share float64
	// virtualTime is the slot-seconds that the flow has used, divided by its share.
	virtualTime float64

	// weights holds the flow's weight on each server. It is nil until a plan sets it.
	weights []float64
	// currentWeights is the state of smooth weighted round robin, for each server.
	currentWeights []float64
	// probes lists the failing servers that are each due one trial request.
	probes []int
	// outage is true if the plan says that the class's requests fail or hang on every server.
	outage bool

	// stats holds the counts for the current cycle. It is nil while the flow is idle.
	stats                    *FlowStats
	lastSuccess, lastFailure time.Time
	hold                     holdTime
	// startTimeSum is the sum of the running requests' start times, in seconds since the scheduler's epoch.
	startTimeSum float64
	// responsePercentile estimates the response time, in seconds, at the percentile that the class's objective names.
	responsePercentile float64
}

func newFlow(s *Service, class *config.Class) *Flow {
	priorities := []int{config.UsualPriority}
	for _, userType := range class.UserTypes {
		priorities = append(priorities, userType.Priority)
	}
	slices.Sort(priorities)
	priorities = slices.Compact(priorities)
	return &Flow{service: s, class: class, priorities: priorities, queues: make([][]*Request, len(priorities))}
}

func (f *Flow) id() config.ClassID {
	return config.ClassID{ServiceID: f.service.id, Class: f.class.Name}
}

func (f *Flow) rank() policy.Rank { return policy.Rank{f.service.priority, f.class.Priority} }

func (f *Flow) outranks(other *Flow) bool { return f.rank().Compare(other.rank()) < 0 }

// effectiveShare returns the flow's share, or one slot if no plan has set a share.
func (f *Flow) effectiveShare() float64 { return cmp.Or(f.share, 1) }

// queueOf returns the queue for a request's client priority.
func (f *Flow) queueOf(r *Request) *[]*Request {
	i, _ := slices.BinarySearch(f.priorities, r.ClientPriority)
	return &f.queues[i]
}

// head returns the waiting request that would be served first, or nil.
func (f *Flow) head() *Request {
	for _, queue := range f.queues {
		if len(queue) > 0 {
			return queue[0]
		}
	}
	return nil
}

// tail returns the waiting request that would be served last, or nil.
func (f *Flow) tail() *Request {
	for _, queue := range slices.Backward(f.queues) {
		if len(queue) > 0 {
			return queue[len(queue)-1]
		}
	}
	return nil
}

// lateAfter returns the service time beyond which a request is late, and counts against its server.
func (f *Flow) lateAfter() time.Duration {
	return f.class.Patience(&f.service.level)
}

// observeHold adds the time for which a request held its slot to the flow's average and the service's.
func (f *Flow) observeHold(held time.Duration) {
	// The service's average is longer because it sets the floor, and every change of the floor moves slots between
	// dispatchers.
	const flowWindow, serviceWindow = 16, 128
	f.hold.observe(held, flowWindow)
	f.service.hold.observe(held, serviceWindow)
}

// observeResponse adds a response time to the estimate of the percentile. The estimate steps up for each response above
// it and down for each response below it. The two step sizes balance when the estimate is at the percentile.
func (f *Flow) observeResponse(responseTime time.Duration) {
	const step = 0.05
	fraction := f.class.Response.Percentile.Float()
	if fraction <= 0 || responseTime <= 0 {
		return
	}
	seconds := responseTime.Seconds()
	f.responsePercentile = cmp.Or(f.responsePercentile, seconds)
	if seconds > f.responsePercentile {
		f.responsePercentile *= 1 + step*fraction
	} else {
		f.responsePercentile /= 1 + step*(1-fraction)
	}
}

// expectedHold returns the seconds for which the flow's next request is likely to hold a slot. That is infinite for a
// relayed connection, and for a flow whose requests have started but never yet ended.
func (f *Flow) expectedHold(sinceEpoch time.Duration) float64 {
	switch {
	case f.service.relayed || f.running > 0 && f.hold.count == 0:
		return math.Inf(1)
	case f.running == 0:
		return f.hold.mean
	}
	// Running requests are halfway through on average, so their age shows a slowdown before any of them has ended.
	meanAge := sinceEpoch.Seconds() - f.startTimeSum/float64(f.running)
	return max(f.hold.mean, 2*meanAge)
}
