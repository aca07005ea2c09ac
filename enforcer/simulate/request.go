package simulate

import (
	"time"

	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/request"
)

// client is the sender of some requests. It keeps to one dispatcher.
type client struct {
	instance *instance
	// session is the ID of the client's latest user session, or 0.
	session uint64
	// onEnd, if set, is called when each of the client's requests ends.
	onEnd func()
}

// requestKind is what the proxy would read from a request's head.
type requestKind struct {
	class, priority int
	idempotent      bool
}

// simRequest drives a request.Request on the virtual clock, as dispatcher.Request and the proxy do on the real one.
type simRequest struct {
	lifecycle request.Request
	service   *service
	client    *client
	instance  *instance
	kind      requestKind
	// work is the request's service time at full speed.
	work time.Duration

	// timer ends the request's wait in the queue while queued is set, and otherwise its time on a server.
	timer  timer
	queued bool
	// wake makes the timer fire now. It is made once, since requests are reused.
	wake func()
	// virtualFinish is the server's virtual time at which the request finishes, under processor sharing.
	virtualFinish float64
}

// send starts a request, and reports whether it was admitted.
func (s *service) send(c *client, kind requestKind, work time.Duration) (admitted bool) {
	r := s.sim.newRequest()
	r.service = s
	r.client = c
	r.instance = c.instance
	r.kind = kind
	r.work = work
	arrival := request.Arrival{Class: kind.class, Priority: kind.priority, Session: c.session}
	if refusal := r.lifecycle.Begin(c.instance.Service, arrival, s.sim.now); refusal != nil {
		r.release()
		return false
	}
	c.session = r.lifecycle.SessionID()
	r.enqueue()
	return true
}

func (sim *simulation) newRequest() *simRequest {
	if last := len(sim.freeRequests) - 1; last >= 0 {
		r := sim.freeRequests[last]
		sim.freeRequests = sim.freeRequests[:last]
		return r
	}
	r := &simRequest{}
	r.timer.fire = r.onTimer
	r.wake = func() { sim.after(0, &r.timer) }
	return r
}

func (r *simRequest) enqueue() {
	sim := r.service.sim
	r.queued = r.lifecycle.Enqueue(sim.now)
	if !r.queued {
		r.dequeue()
		return
	}
	if timeout := r.lifecycle.QueueTimeout(); timeout != request.NoTimeout {
		sim.after(timeout, &r.timer)
	}
	r.lifecycle.OnReady(r.wake)
}

func (r *simRequest) dequeue() {
	r.queued = false
	server, err := r.lifecycle.Dequeue(r.service.sim.now)
	if err != nil {
		r.end()
		return
	}
	r.service.pool.servers[server].accept(r)
}

func (r *simRequest) onTimer() {
	if r.queued {
		r.dequeue()
	} else {
		r.service.pool.servers[r.lifecycle.Server()].finish(r)
	}
}

func (r *simRequest) unreachable() {
	r.lifecycle.Unreachable(true, r.service.sim.now)
	r.service.pool.startProbe(probe{queues: r.instance.queues, server: r.lifecycle.Server()})
	r.enqueue()
}

func (r *simRequest) unanswered() {
	retry := r.lifecycle.Unanswered(r.kind.idempotent, r.service.sim.now)
	if retry {
		r.enqueue()
	} else {
		r.end()
	}
}

// answered ends the request, since a simulated response arrives all at once.
func (r *simRequest) answered(ok bool) {
	r.lifecycle.Answered(ok, r.service.sim.now)
	r.end()
}

func (r *simRequest) end() {
	result := r.lifecycle.End(r.service.sim.now)
	if result.Outcome == monitor.Served {
		r.service.responses[result.Class].add(result.Wait + result.Service)
	}
	r.release()
}

// release makes an ended request available for reuse, and tells its client.
func (r *simRequest) release() {
	sim := r.service.sim
	sim.freeRequests = append(sim.freeRequests, r)
	if r.client.onEnd != nil {
		r.client.onEnd()
	}
}
