package queue

import (
	"slices"
	"time"
)

// server is one of the pool's, as this dispatcher may use it.
type server struct {
	slots, busy int
	// weight stands until a plan gives a flow its own.
	weight float64
	// resting is for a standby that is not needed, and down for one that could not be reached.
	resting, down bool
	use           ServerUse
}

func (s server) free() bool { return s.busy < s.slots }

// SetDown says whether a server can be reached, for a caller that has found out.
func (s *Scheduler) SetDown(n int, down bool, now time.Time) {
	s.servers[n].down = down
	s.dispatch(now)
}

// Serves reports whether some server is fit to take a flow's requests. One that can be
// reached is, unless those requests are failing or hanging now.
func (s *Scheduler) Serves(f *Flow, now time.Time) bool {
	const lately = 3 * time.Second
	troubled := f.committedAt.Before(f.lostAt) && now.Sub(f.lostAt) < lately || f.running > 0 && now.Sub(f.committedAt) > lately
	for n, server := range s.servers {
		if !server.down && !troubled || !f.out && s.preference(f, n) <= standing {
			return true
		}
	}
	return false
}

// How much a server is to be preferred. A request waits for a slot among the best
// that it has left, and goes on to worse only when there are none of those at all.
const (
	fit = iota
	standing
	distrusted
	unreachable
	tried
)

func (s *Scheduler) preference(f *Flow, n int) int {
	switch server := &s.servers[n]; {
	case server.down:
		return unreachable
	case f.weights != nil && f.weights[n] == 0:
		return distrusted
	case server.resting && !s.standsIn(n):
		return standing
	}
	return fit
}

// standsIn reports whether a standby is needed at once, for a server that is down.
func (s *Scheduler) standsIn(standby int) bool {
	vacant := 0
	for n, server := range s.servers {
		if server.down && !server.resting {
			vacant++
		} else if server.resting && !server.down && n < standby {
			vacant--
		}
	}
	return vacant > 0
}

// pick finds a free slot for a request, by smooth weighted round robin.
func (s *Scheduler) pick(r *Request, now time.Time) (chosen int, free bool) {
	f := r.Flow
	if own := f.service; own.confined > 0 && own.running >= own.confined && !own.covered(now) || s.heldBack(f, now) {
		return 0, false
	}
	if i := slices.IndexFunc(f.probes, func(n int) bool { return s.servers[n].free() && !s.servers[n].down }); i >= 0 && r.tried == nil {
		chosen = f.probes[i]
		f.probes = slices.Delete(slices.Clone(f.probes), i, i+1)
		return chosen, true
	}
	preference := func(n int) int {
		if slices.Contains(r.tried, n) {
			return tried
		}
		return s.preference(f, n)
	}
	best := tried
	for n := range s.servers {
		best = min(best, preference(n))
	}
	var total float64
	for n := range s.servers {
		if !s.servers[n].free() || preference(n) != best {
			continue
		}
		weight := s.servers[n].weight
		if f.weights != nil && best < distrusted {
			weight = f.weights[n]
		}
		f.credits[n] += weight
		total += weight
		if !free || f.credits[n] > f.credits[chosen] {
			chosen = n
			free = true
		}
	}
	f.credits[chosen] -= total
	return chosen, free
}

// heldBack keeps a free slot unused. A slot cannot be taken back, so a flow that holds
// its slots for much longer than a guaranteed service is not
// given the last ones that the guarantee would need, unless it is within its own.
func (s *Scheduler) heldBack(f *Flow, now time.Time) bool {
	const brief, muchLonger = 0.25, 4 // seconds, and times
	hold := f.likelyHold(now.Sub(s.epoch))
	if hold < brief || len(s.guarded) == 0 || f.service.covered(now) {
		return false
	}
	free := 0
	all := 0
	for _, server := range s.servers {
		if !server.down && !server.resting {
			free += max(server.slots-server.busy, 0)
			all += server.slots
		}
	}
	if free > all/2 {
		return false
	}
	reserve := 0
	forIdle := 0
	for _, other := range s.guarded {
		if other != f.service && other.level.Guarantee > 0 && hold > muchLonger*other.hold.seconds() {
			reserve += max(other.floor()-other.running, 0)
			if other.peak.value() == 0 {
				forIdle = 1 // among them all
			}
		}
	}
	return free <= reserve+forIdle
}
