package simulate

import (
	"time"

	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
)

// visitor is a user, who keeps to one dispatcher while in a session.
type visitor struct {
	part    *part
	session uint64
	// answered, if set, is told when each of the user's requests ends.
	answered func()
}

// kind is what the enforcer sees in a request.
type kind struct {
	class, user int
	// repeatable says that it may go to another server, if one gives no answer.
	repeatable bool
}

// request goes the way of one in a dispatcher. Its timer is for whatever it waits for.
type request struct {
	queue.Request
	timer
	world   *world
	service *service
	visitor *visitor
	part    *part
	session *session.Session
	kind

	work   time.Duration
	queued bool
	// since is when it began to wait, or to be served.
	since  time.Duration
	result monitor.Request
	// finish is its server's virtual time at its end, if that shares its speed.
	finish float64
}

// send starts a request, and reports whether it was let into the queue.
func (w *world) send(s *service, v *visitor, k kind, work time.Duration) bool {
	var r *request
	if n := len(w.spare); n > 0 {
		r = w.spare[n-1]
		w.spare = w.spare[:n-1]
	} else {
		r = &request{world: w}
		r.fire, r.Wake = r.timeUp, r.decided
	}
	r.service = s
	r.visitor = v
	r.part = v.part
	r.kind = k
	r.work = work
	r.session = nil
	r.result = monitor.Request{Class: k.class}
	r.Request = queue.Request{Flow: v.part.queues.Flow(k.class), ClientPriority: k.user, Wake: r.Wake}
	if !s.running || !r.admit() {
		r.end(monitor.Capped)
		return false
	}
	r.since = w.elapsed
	r.decided(r.part.scheduler.Arrive(&r.Request, w.now))
	return true
}

func (r *request) admit() bool {
	sessions := r.part.sessions
	now := r.world.now
	if sessions != nil {
		r.session = sessions.Resume(r.visitor.session, now)
	}
	if maximum := r.service.level.Maximum; maximum != nil {
		if _, ok := r.service.cap.Take(*maximum, now); !ok && r.session == nil {
			return false
		}
	}
	if sessions != nil && r.session == nil {
		r.session = sessions.Open(0, now)
		if r.session == nil {
			return false
		}
		r.visitor.session = r.session.ID
	}
	return true
}

// decided may be called by the scheduler, and so must not call it.
func (r *request) decided(verdict queue.Verdict) {
	w := r.world
	w.cancel(&r.timer)
	r.result.Wait += w.elapsed - r.since
	r.since = w.elapsed
	r.queued = verdict == queue.Queued
	switch verdict {
	case queue.Started:
		r.server().take(r)
	case queue.Queued:
		if r.session == nil {
			w.after(max(time.Duration(r.service.pool.QueueTimeout)-r.result.Wait, 0), &r.timer)
		}
	case queue.NoServer:
		r.end(monitor.Failed)
	default:
		r.end(monitor.Refused)
	}
}

func (r *request) server() *server { return r.service.pool.servers[r.Server] }

func (r *request) timeUp() {
	if r.queued {
		r.part.scheduler.Leave(&r.Request)
		r.decided(queue.Full)
	} else {
		r.server().finish(r)
	}
}

// attempted ends the request's time on a server. lost says that it got no answer there.
func (r *request) attempted(outcome queue.AttemptResult, lost bool) {
	w := r.world
	scheduler := r.part.scheduler
	r.result.Service = w.elapsed - r.since
	r.since = w.elapsed
	scheduler.Finish(&r.Request, outcome, r.result.Service, w.now)
	switch {
	case outcome == queue.Succeeded:
		r.end(monitor.Served)
	case outcome == queue.Unreachable || lost && r.repeatable:
		r.repeatable = r.repeatable && !lost
		r.decided(scheduler.Retry(&r.Request, w.now))
	default:
		r.result.Answered = !lost
		r.end(monitor.Failed)
	}
}

func (r *request) end(fate monitor.Outcome) {
	r.result.Outcome = fate
	if fate == monitor.Served {
		r.service.responses[r.class].note(r.result.Wait + r.result.Service)
	}
	r.service.meter.AddRequest(r.result)
	if r.session != nil {
		r.session.End(r.result.Wait, fate != monitor.Failed)
	}
	r.world.spare = append(r.world.spare, r)
	if r.visitor.answered != nil {
		r.visitor.answered()
	}
}
