package request

import (
	"time"

	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/queue"
)

// Server returns the index of the server of the request's latest attempt.
func (r *Request) Server() int { return r.entry.Server }

// Unreachable ends an attempt in which no connection could be made. Nothing was sent, so the driver may always call
// Enqueue again. serverDown is false if only this service's port was closed, and the server may be healthy.
func (r *Request) Unreachable(serverDown bool, now time.Time) {
	r.result.Outcome = monitor.Failed
	if serverDown {
		r.releaseSlot(queue.Unreachable, now)
	} else {
		r.releaseSlot(queue.Failed, now)
	}
}

// Unanswered ends an attempt in which the server took the request and gave no answer. It reports whether the driver
// should call Enqueue again. An idempotent request is sent again only once, or one that crashes its server would
// crash them all.
func (r *Request) Unanswered(idempotent bool, now time.Time) (retry bool) {
	r.stopServiceTime(now)
	r.result.Outcome = monitor.Failed
	r.releaseSlot(queue.Failed, now)
	retry = idempotent && !r.resent
	r.resent = true
	return retry
}

// Abandoned ends an attempt whose client left before the server answered.
func (r *Request) Abandoned(now time.Time) {
	r.stopServiceTime(now)
	r.result.Outcome = monitor.Abandoned
	r.releaseSlot(queue.Abandoned, now)
}

// Answered records that the server has begun its response. ok is false if the response is the server's own error.
//
// A server that does not state its concurrency gets its slot back now. The rest of the response may be as slow as
// the client or the pacing, and that would mislead the search for the server's concurrency.
func (r *Request) Answered(ok bool, now time.Time) {
	r.stopServiceTime(now)
	r.answered = true
	if ok {
		r.result.Outcome = monitor.Served
	} else {
		r.result.Outcome = monitor.Failed
		r.result.Answered = true
	}
	if r.service.pool.Config.Servers[r.entry.Server].Concurrency == 0 {
		r.releaseSlot(r.attemptResult(), now)
	} else {
		r.entry.Answered.Store(true)
	}
}

// Truncated records that the server failed partway through its response.
func (r *Request) Truncated() { r.result.Outcome = monitor.Failed }

// RestartServiceTime starts the server's time again, because until now the server was waiting for the client.
func (r *Request) RestartServiceTime(now time.Time) { r.sentAt.Store(int64(now.Sub(r.service.epoch))) }

func (r *Request) stopServiceTime(now time.Time) {
	r.serviceTime.Store(int64(now.Sub(r.service.epoch)) - r.sentAt.Load())
}

// AddServiceTime adds time that was spent waiting for more of the server's response.
func (r *Request) AddServiceTime(d time.Duration) { r.serviceTime.Add(int64(d)) }

// AddStall records that a stream went without data for some time. Only one goroutine may call it.
func (r *Request) AddStall(d time.Duration) {
	// A stall of 0 would read as a request that is no stream.
	r.longestStall.Store(max(r.longestStall.Load(), int64(d), 1))
}

// attemptResult returns what the request's outcome says about its server.
func (r *Request) attemptResult() queue.AttemptResult {
	switch r.result.Outcome {
	case monitor.Served:
		return queue.Succeeded
	case monitor.Failed:
		return queue.Failed
	}
	return queue.Abandoned
}

// releaseSlot ends an attempt in the scheduler, which judges the server by it.
func (r *Request) releaseSlot(result queue.AttemptResult, now time.Time) {
	r.finishAttempt(result, time.Duration(r.serviceTime.Load()), now)
}

// releaseUnusedSlot frees a slot whose server was never sent the request. An earlier attempt's failure and time
// must not count against that server.
func (r *Request) releaseUnusedSlot(now time.Time) { r.finishAttempt(queue.Abandoned, 0, now) }

func (r *Request) finishAttempt(result queue.AttemptResult, serviceTime time.Duration, now time.Time) {
	if !r.holdsSlot {
		return
	}
	r.holdsSlot = false
	pool := r.service.pool
	now = pool.lock(now)
	defer pool.mu.Unlock()
	pool.scheduler.Finish(&r.entry, result, serviceTime, now)
}
