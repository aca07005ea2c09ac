package simulate

import (
	"cmp"
	"slices"
	"time"

	"example.com/esla/enforcer/internal/queue"
)

// server is the model of one.
type server struct {
	world *world
	// cores is how many requests it works on at full speed. Past that they share
	// it. It is 0 if they never do.
	cores float64
	// faults has those that it has now.
	faults []Fault
	// requests are in the order of their finish, if they share.
	requests []*request
	// virtual is the work that a request would have had, up to movedAt, had it always been here.
	virtual float64
	movedAt time.Duration
}

func (w *world) startServers(p *pool) {
	for n, cfg := range p.Servers {
		s := &server{world: w, cores: w.cores(p)}
		p.servers = append(p.servers, s)
		for _, failure := range w.workload.Failures {
			if failure.Server != cfg.Address {
				continue
			}
			w.at(failure.At, &timer{fire: func() { s.fail(failure.Kind) }})
			if failure.For > 0 {
				w.at(failure.At+failure.For, &timer{fire: func() {
					i := slices.Index(s.faults, failure.Kind)
					s.faults = slices.Delete(s.faults, i, i+1)
					for _, gw := range p.gateways {
						gw.scheduler.SetDown(n, s.has(Down), w.now)
					}
				}})
			}
		}
	}
}

// cores gives what makes a server without slots serve its part of the pool's throughput.
func (w *world) cores(p *pool) float64 {
	if p.Slotted() || p.Throughput == 0 && !p.ProcessorSharing {
		return 0
	}
	var standard, loads float64
	for _, s := range w.services {
		for _, source := range s.sources {
			if s.pool == p {
				standard += source.meanWork() * 100 / s.terms.Weight.Float()
				loads++
			}
		}
	}
	return max(standard/loads*p.Throughput.PerSecond()/float64(len(p.Servers)), 1)
}

func (s *server) has(fault Fault) bool { return slices.Contains(s.faults, fault) }

func (s *server) fail(fault Fault) {
	s.faults = append(s.faults, fault)
	if fault != Down {
		return
	}
	lost := s.requests
	s.requests = nil
	for _, r := range lost {
		s.world.cancel(&r.timer)
		r.attempted(queue.Failed, true)
	}
}

func (s *server) take(r *request) {
	work := r.work
	if s.has(Slow) {
		work *= 10
	}
	switch {
	case s.has(Down):
		s.world.after(0, &r.timer)
	case s.cores == 0:
		s.requests = append(s.requests, r)
		s.world.after(work, &r.timer)
	default:
		s.advance()
		r.finish = s.virtual + work.Seconds()
		i, _ := slices.BinarySearchFunc(s.requests, r, func(a, b *request) int { return cmp.Compare(a.finish, b.finish) })
		s.requests = slices.Insert(s.requests, i, r)
		s.awaitFirst()
	}
}

func (s *server) finish(r *request) {
	i := slices.Index(s.requests, r)
	if i < 0 {
		r.attempted(queue.Unreachable, false)
		return
	}
	if s.cores == 0 {
		s.requests = slices.Delete(s.requests, i, i+1)
	} else {
		s.advance()
		s.requests = slices.Delete(s.requests, i, i+1)
		s.awaitFirst()
	}
	if s.has(Failing) {
		r.attempted(queue.Failed, false)
	} else {
		r.attempted(queue.Succeeded, false)
	}
}

func (s *server) speed() float64 { return min(s.cores/float64(max(len(s.requests), 1)), 1) }

func (s *server) advance() {
	s.virtual += (s.world.elapsed - s.movedAt).Seconds() * s.speed()
	s.movedAt = s.world.elapsed
}

// awaitFirst has only the request that will finish first waiting for its timer.
func (s *server) awaitFirst() {
	if len(s.requests) > 1 {
		s.world.cancel(&s.requests[1].timer)
	}
	if len(s.requests) > 0 {
		s.world.after(seconds(max(s.requests[0].finish-s.virtual, 0)/s.speed()), &s.requests[0].timer)
	}
}
