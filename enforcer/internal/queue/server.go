package queue

import (
	"slices"
	"time"
)

// recent is how long the result of a request says something about the health of its class.
const recent = 3 * time.Second

// server is one backend server of the pool, as this dispatcher sees it.
type server struct {
	// slots is how many requests the dispatcher may have in progress on the server, and busy how many it has.
	slots, busy int
	// defaultWeight is the load-balancing weight for a flow that has no weights from a plan.
	defaultWeight float64
	// onStandby is true while the server is out of use: it is a standby that is not needed, or it is drained.
	onStandby bool
	// down is true if the server could not be reached.
	down  bool
	stats ServerStats
}

func (s server) hasFreeSlot() bool { return s.busy < s.slots }
func (s server) isReachable() bool { return !s.down }
func (s server) inUse() bool       { return !s.down && !s.onStandby }

// SetDown records the result of the caller's own health check of server n.
func (s *Scheduler) SetDown(n int, down bool, now time.Time) {
	s.servers[n].down = down
	s.dispatch(now)
}

// IsDown reports whether no server can take a service's requests: none can be reached, or some class's requests fail
// or hang on all of them while no other class's succeed.
func (s *Scheduler) IsDown(service *Service, now time.Time) bool {
	if !slices.ContainsFunc(s.servers, server.isReachable) {
		return true
	}
	down := false
	for _, f := range service.flows {
		if !s.CanServe(f, now) {
			down = true
		} else if now.Sub(f.lastSuccess) < recent {
			return false
		}
	}
	return down
}

// CanServe reports whether some server can take a flow's requests. Any reachable server counts, unless those requests
// are failing or hanging now. In that case a server counts only if the plan still finds it healthy for the flow.
func (s *Scheduler) CanServe(f *Flow, now time.Time) bool {
	failing := f.lastSuccess.Before(f.lastFailure) && now.Sub(f.lastFailure) < recent
	hanging := f.running > 0 && now.Sub(f.lastSuccess) > recent
	for n, server := range s.servers {
		if !server.down && !failing && !hanging {
			return true
		}
		if !f.outage && s.tierOf(f, n) <= tierStandby {
			return true
		}
	}
	return false
}

// tier ranks the servers for a request, with the best first. A request waits for a slot in the best tier that has any
// server, even if a worse tier has free slots.
type tier int

const (
	tierHealthy    tier = iota
	tierStandby         // healthy, but out of use
	tierZeroWeight      // the plan sends the flow no requests there
	tierDown
	tierTried // the request has already been there
)

// tierOf returns the tier of server n for a flow's new requests.
func (s *Scheduler) tierOf(f *Flow, n int) tier {
	server := &s.servers[n]
	switch {
	case server.down:
		return tierDown
	case f.weights != nil && f.weights[n] == 0:
		return tierZeroWeight
	case server.onStandby && !s.neededForFailover(n):
		return tierStandby
	}
	return tierHealthy
}

// tierFor returns the tier of server n for one request, which may be a retry.
func (s *Scheduler) tierFor(r *Request, n int) tier {
	if slices.Contains(r.tried, n) {
		return tierTried
	}
	return s.tierOf(r.Flow, n)
}

// neededForFailover reports whether a standby must replace a server that is down, without waiting for the next plan.
// Standbys are used in the pool's order, one for each such server.
func (s *Scheduler) neededForFailover(standby int) bool {
	unreplaced := 0
	for n, server := range s.servers {
		if server.down && !server.onStandby {
			unreplaced++
		} else if server.onStandby && !server.down && n < standby {
			unreplaced--
		}
	}
	return unreplaced > 0
}

// pickServer returns the index of a server with a free slot for a request, or false if the request must wait. The
// caller must start the request on that server.
func (s *Scheduler) pickServer(r *Request, now time.Time) (n int, ok bool) {
	f := r.Flow
	if f.service.atSlotLimit(now) || s.mustLeaveHeadroom(f, now) {
		return 0, false
	}
	if !r.isRetry() {
		if n, ok := s.takeProbe(f); ok {
			return n, true
		}
	}
	return s.roundRobin(r)
}

// takeProbe removes a reachable server with a free slot from the flow's probes, and returns that server.
func (s *Scheduler) takeProbe(f *Flow) (n int, ok bool) {
	for i, n := range f.probes {
		if s.servers[n].hasFreeSlot() && !s.servers[n].down {
			f.probes = slices.Delete(slices.Clone(f.probes), i, i+1) // the plan shares the original slice
			return n, true
		}
	}
	return 0, false
}

// roundRobin chooses among the servers of the request's best tier that have a free slot, by smooth weighted round
// robin.
func (s *Scheduler) roundRobin(r *Request) (chosen int, ok bool) {
	f := r.Flow
	best := tierTried
	for n := range s.servers {
		best = min(best, s.tierFor(r, n))
	}
	var totalWeight float64
	for n := range s.servers {
		if !s.servers[n].hasFreeSlot() || s.tierFor(r, n) != best {
			continue
		}
		weight := s.servers[n].defaultWeight
		if f.weights != nil && best < tierZeroWeight {
			weight = f.weights[n]
		}
		f.currentWeights[n] += weight
		totalWeight += weight
		if !ok || f.currentWeights[n] > f.currentWeights[chosen] {
			chosen = n
			ok = true
		}
	}
	f.currentWeights[chosen] -= totalWeight
	return chosen, ok
}

// mustLeaveHeadroom reports whether a flow must leave the free slots to other services' guarantees. A slot cannot be
// taken back. So a flow that holds its slots much longer than a guaranteed service does is denied the last slots that
// the guarantee would need, unless the flow is within its own guarantee.
func (s *Scheduler) mustLeaveHeadroom(f *Flow, now time.Time) bool {
	const (
		shortHold  = 0.25 // seconds
		muchLonger = 4    // times
	)
	hold := f.expectedHold(now.Sub(s.epoch))
	if hold < shortHold || len(s.guaranteed) == 0 || f.service.withinGuarantee(now) {
		return false
	}
	var free, total int
	for _, server := range s.servers {
		if server.inUse() {
			free += max(server.slots-server.busy, 0)
			total += server.slots
		}
	}
	if free > total/2 {
		return false
	}
	var forActive, forIdle int
	for _, other := range s.guaranteed {
		if other != f.service && other.level.Guarantee > 0 && hold > muchLonger*other.hold.seconds() {
			forActive += max(other.floor()-other.running, 0)
			if other.peakInFlight.value() == 0 {
				forIdle = 1 // all the idle services share one slot of headroom
			}
		}
	}
	return free <= forActive+forIdle
}
