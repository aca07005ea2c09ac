package simulate

import (
	"cmp"
	"slices"
	"time"
)

// server is the model of one server.
type server struct {
	sim *simulation
	// cores is how many requests run at full speed. Any more share the cores equally (processor sharing). It is 0
	// for a server whose requests always run at full speed.
	cores  float64
	faults []Fault
	// requests has those in progress. Under processor sharing they are in the order in which they will finish.
	requests []*simRequest
	// virtualTime is the seconds of work that a request would have had by updatedAt, had it been here from the start.
	virtualTime float64
	updatedAt   time.Duration
}

func (s *server) hasFault(fault Fault) bool { return slices.Contains(s.faults, fault) }

func (s *server) startFault(fault Fault) {
	s.faults = append(s.faults, fault)
	if fault != Down {
		return
	}
	lost := s.requests
	s.requests = nil
	for _, r := range lost {
		s.sim.cancel(&r.timer)
		r.unanswered()
	}
}

// endFault removes one failure's fault. Another failure of the same kind may still be going on.
func (s *server) endFault(fault Fault) {
	i := slices.Index(s.faults, fault)
	s.faults = slices.Delete(s.faults, i, i+1)
}

// accept starts work on a request, and sets the request's timer for the call to finish.
func (s *server) accept(r *simRequest) {
	const slowdown = 10
	work := r.work
	if s.hasFault(Slow) {
		work *= slowdown
	}
	switch {
	case s.hasFault(Down):
		s.sim.after(0, &r.timer)
	case s.cores == 0:
		s.requests = append(s.requests, r)
		s.sim.after(work, &r.timer)
	default:
		s.updateVirtualTime()
		r.virtualFinish = s.virtualTime + work.Seconds()
		i, _ := slices.BinarySearchFunc(s.requests, r, func(a, b *simRequest) int {
			return cmp.Compare(a.virtualFinish, b.virtualFinish)
		})
		s.requests = slices.Insert(s.requests, i, r)
		s.scheduleNextFinish()
	}
}

// finish ends a request's attempt. A request that is not in progress came while the server was down.
func (s *server) finish(r *simRequest) {
	i := slices.Index(s.requests, r)
	if i < 0 {
		r.unreachable()
		return
	}
	if s.cores == 0 {
		s.requests = slices.Delete(s.requests, i, i+1)
	} else {
		s.updateVirtualTime()
		s.requests = slices.Delete(s.requests, i, i+1)
		s.scheduleNextFinish()
	}
	r.answered(!s.hasFault(Failing))
}

// speed returns the fraction of full speed at which each request runs.
func (s *server) speed() float64 { return min(s.cores/float64(max(len(s.requests), 1)), 1) }

func (s *server) updateVirtualTime() {
	s.virtualTime += (s.sim.elapsed - s.updatedAt).Seconds() * s.speed()
	s.updatedAt = s.sim.elapsed
}

// scheduleNextFinish sets the timer of the request that will finish first. The others' times change with every
// arrival, so they have no timer.
func (s *server) scheduleNextFinish() {
	if len(s.requests) > 1 {
		s.sim.cancel(&s.requests[1].timer)
	}
	if len(s.requests) > 0 {
		first := s.requests[0]
		s.sim.after(fromSeconds(max(first.virtualFinish-s.virtualTime, 0)/s.speed()), &first.timer)
	}
}
