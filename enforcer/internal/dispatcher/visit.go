package dispatcher

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"syscall"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/session"
)

// Request is one request, or one TCP connection, from its admission to its end.
// Only its Reader and Restart may be used from other goroutines.
type Request struct {
	// NewToken is that of its session, if its user does not have that yet.
	NewToken string

	session *session.Session
	// shown is the ID of the session whose token it came with, or 0.
	shown uint64
	// streaming says that it has a stream's place.
	streaming bool
	service   *Service
	level     *config.AdmittedLevel
	request   queue.Request
	result    monitor.Request

	// attempts counts the servers that it has been given, and holding says that it has the last one's slot.
	attempts int
	holding  bool
	// since is when the server began to owe an answer, as a time after the service's epoch.
	since         atomic.Int64
	served, stall atomic.Int64
}

// Client is who a request is from.
type Client struct {
	// Class is an index of the service's AllClasses, and User the priority of the user's type.
	Class, User int
	// ServedBefore says that the connection has had a response, and Token is any that it shows for a session.
	ServedBefore bool
	Token        string
}

// Begin admits a request, or refuses it. A Visit must be ended.
func (s *Service) Begin(c Client) (*Request, *Refusal) {
	v := &Request{
		service: s, level: s.state.Load().admitted,
		request: queue.Request{Flow: s.queues.Flow(c.Class), ClientPriority: c.User}, result: monitor.Request{Class: c.Class, Outcome: monitor.Abandoned},
	}
	s.visits.Add(1)
	s.calls.Add(1)
	v.resume(c.Token)
	refusal := s.Admit(c.ServedBefore || v.IsStream() || v.InSession())
	if refusal == nil {
		refusal = s.quota.take(v.level, v.InSession(), time.Duration(s.admission.RetryAfter))
	}
	if refusal == nil {
		v.streaming, refusal = v.IsStream(), v.open()
	}
	if refusal != nil {
		v.Refused(refusal)
		v.End(false)
		return nil, refusal
	}
	return v, nil
}

// IsStream reports whether the visit is a stream.
func (v *Request) IsStream() bool { return v.level.Streams.Most > 0 }

// The errors of Await, beside a Refusal.
var (
	ErrNoServer   = errors.New("every server has been tried")
	ErrClientGone = errors.New("the user has gone")
)

// Await waits for a slot on a server that has not been tried, and gives its
// address. While it waits, ctx ending or gone giving true takes it out of the queue.
func (v *Request) Await(ctx context.Context, gone func() bool) (string, error) {
	p := v.service.pool
	woken := chan queue.Verdict(nil)
	p.mu.Lock()
	now := time.Now()
	var verdict queue.Verdict
	v.attempts++
	if v.attempts == 1 {
		verdict = p.scheduler.Arrive(&v.request, now)
	} else {
		verdict = p.scheduler.Retry(&v.request, now)
	}
	if verdict == queue.Queued {
		woken = make(chan queue.Verdict, 1)
		v.request.Wake = func(verdict queue.Verdict) { woken <- verdict }
	}
	p.mu.Unlock()

	var err error
	if woken != nil {
		verdict, err = v.wait(ctx, gone, woken)
		arrived := now
		now = time.Now()
		v.result.Wait += now.Sub(arrived)
	}
	v.holding = verdict == queue.Started
	switch {
	case verdict == queue.Full:
		err = v.service.busy("the service's queue is full")
	case verdict == queue.Unplanned:
		err = v.service.busy("the service is past the rate that its servers are planned for")
	case verdict == queue.NoServer:
		return "", ErrNoServer
	case v.holding && woken != nil && gone():
		err = ErrClientGone
	}
	if refusal, refused := errors.AsType[*Refusal](err); refused {
		v.Refused(refusal)
	}
	if err != nil {
		return "", err
	}
	v.since.Store(int64(now.Sub(v.service.epoch)))
	return v.service.targets()[v.request.Server], nil
}

func (v *Request) wait(ctx context.Context, gone func() bool, woken chan queue.Verdict) (queue.Verdict, error) {
	const lookEvery = 200 * time.Millisecond
	p := v.service.pool
	patience := time.Duration(p.QueueTimeout) - v.result.Wait
	if v.InSession() {
		patience = math.MaxInt64
	}
	look := time.NewTimer(min(lookEvery, patience))
	defer look.Stop()
	var err error
	for err == nil {
		select {
		case verdict := <-woken:
			return verdict, nil
		case <-ctx.Done():
			err = ErrClientGone
		case <-look.C:
			patience -= lookEvery
			if gone() {
				err = ErrClientGone
			} else {
				look.Reset(min(lookEvery, patience))
				if patience <= 0 {
					err = v.service.busy("the service's servers have been busy for too long")
				}
			}
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.scheduler.Leave(&v.request) {
		return queue.Queued, err
	}
	return <-woken, err // just too late to leave; End frees the slot
}

// Restart starts the server's time again, since until now it was waiting for the user.
func (v *Request) Restart() { v.since.Store(int64(time.Since(v.service.epoch))) }

func (v *Request) noteAnswer() {
	v.served.Store(int64(time.Since(v.service.epoch)) - v.since.Load())
}

// Unreachable ends an attempt in which no connection could be made.
func (v *Request) Unreachable(cause error) {
	p := v.service.pool
	outcome := queue.Unreachable
	// A closed port is the service's own, if each has its own. The server may be well.
	if p.servers[v.request.Server].Port == 0 && errors.Is(cause, syscall.ECONNREFUSED) {
		outcome = queue.Failed
	}
	v.result.Outcome = monitor.Failed
	v.release(outcome)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.watch(v.request.Server, v.service.targets()[v.request.Server], cause)
}

// Unanswered ends an attempt that got no answer, by the server's fault or because the user left.
func (v *Request) Unanswered(userLeft bool) {
	v.noteAnswer()
	if userLeft {
		v.result.Outcome = monitor.Abandoned
	} else {
		v.result.Outcome = monitor.Failed
	}
	v.release(v.outcome())
}

// Answered notes that the server has begun to answer, perhaps with an error of its
// own. One that does not state its concurrency gets its slot back now: the rest
// may be as slow as the user or the pace, which would spoil the search for it.
func (v *Request) Answered(well bool) {
	v.noteAnswer()
	if well {
		v.result.Outcome = monitor.Served
	} else {
		v.result.Outcome = monitor.Failed
		v.result.Answered = true
	}
	if v.service.pool.Servers[v.request.Server].Concurrency == 0 {
		v.release(v.outcome())
	} else {
		v.request.Answered.Store(true)
	}
}

// Refused notes that the request was turned away after all.
func (v *Request) Refused(refusal *Refusal) { v.result.Outcome = refusal.fate() }

func (v *Request) outcome() queue.AttemptResult {
	switch v.result.Outcome {
	case monitor.Served:
		return queue.Succeeded
	case monitor.Failed:
		return queue.Failed
	}
	return queue.Abandoned
}

func (v *Request) release(outcome queue.AttemptResult) {
	if !v.holding {
		return
	}
	p := v.service.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	v.holding = false
	p.scheduler.Finish(&v.request, outcome, time.Duration(v.served.Load()), time.Now())
}

// End frees what the visit holds, and counts it. brokeOff says that the server
// failed partway through its answer.
func (v *Request) End(brokeOff bool) {
	if brokeOff {
		v.result.Outcome = monitor.Failed
	}
	v.release(v.outcome())
	if v.streaming {
		v.service.quota.endStream()
	}
	if v.InSession() {
		v.service.pool.mu.Lock()
		v.session.End(v.result.Wait, v.result.Outcome == monitor.Served || v.result.Outcome == monitor.Abandoned)
		v.service.pool.mu.Unlock()
	}
	v.result.Service = time.Duration(v.served.Load())
	v.result.Stall = time.Duration(v.stall.Load())
	v.service.meter.AddRequest(v.result)
	v.service.visits.Add(-1)
}
