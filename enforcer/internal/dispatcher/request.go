package dispatcher

import (
	"context"
	"errors"
	"time"

	"example.com/esla/enforcer/internal/request"
)

// ErrClientGone is returned by Await when the client leaves while its request is queued.
var ErrClientGone = errors.New("the client has gone")

// Request drives a request.Request on the real clock, for one HTTP request or one TCP connection. One goroutine
// owns it; others may use only its Reader and RestartServiceTime.
type Request struct {
	// NewToken is the token of the request's session, if the client does not have that token yet.
	NewToken string

	lifecycle request.Request
	service   *Service
}

// Begin admits a request or refuses it. An admitted request must be ended with End.
func (s *Service) Begin(arrival request.Arrival) (*Request, *request.Refusal) {
	s.arrivals.Add(1)
	r := &Request{service: s}
	if refusal := r.lifecycle.Begin(s.requests, arrival, time.Now()); refusal != nil {
		return nil, refusal
	}
	if id := r.lifecycle.SessionID(); id != 0 && id != arrival.Session {
		r.NewToken = s.token(id)
	}
	return r, nil
}

// IsStream reports whether the request counts as one of the service's streams.
func (r *Request) IsStream() bool { return r.lifecycle.IsStream() }

// InSession reports whether the request belongs to an accepted user session, and so must be served.
func (r *Request) InSession() bool { return r.lifecycle.InSession() }

// Await waits for a slot on a server that the request has not tried, and returns the server's address. The wait
// ends early if ctx ends or clientGone returns true. The error is ErrClientGone, request.ErrNoServer or a
// *request.Refusal.
func (r *Request) Await(ctx context.Context, clientGone func() bool) (string, error) {
	queued := r.lifecycle.Enqueue(time.Now())
	if queued {
		if err := r.wait(ctx, clientGone); err != nil {
			r.lifecycle.Cancel(time.Now())
			return "", err
		}
	}
	// The clock is read again even if there was no wait, so that waiting for the pool's lock is not the server's time.
	server, err := r.lifecycle.Dequeue(time.Now())
	if err != nil {
		return "", err
	}
	if queued && clientGone() {
		return "", ErrClientGone
	}
	return r.service.targets()[server], nil
}

// wait blocks until the queued request is ready or has timed out. It returns ErrClientGone if the client leaves first.
func (r *Request) wait(ctx context.Context, clientGone func() bool) error {
	const pollInterval = 200 * time.Millisecond
	ready := make(chan struct{})
	r.lifecycle.OnReady(func() { close(ready) })

	remaining := r.lifecycle.QueueTimeout()
	poll := time.NewTimer(min(pollInterval, remaining))
	defer poll.Stop()
	for {
		select {
		case <-ready:
			return nil
		case <-ctx.Done():
			return ErrClientGone
		case <-poll.C:
		}
		if clientGone() {
			return ErrClientGone
		}
		remaining -= pollInterval
		if remaining <= 0 {
			return nil
		}
		poll.Reset(min(pollInterval, remaining))
	}
}

// RestartServiceTime starts the server's time again, because until now the server was waiting for the client.
func (r *Request) RestartServiceTime() { r.lifecycle.RestartServiceTime(time.Now()) }

// Unreachable ends an attempt in which no connection could be made, and has the server probed until it is back.
func (r *Request) Unreachable(cause error) {
	pool := r.service.pool
	server := r.lifecycle.Server()
	r.lifecycle.Unreachable(pool.meansServerDown(server, cause), time.Now())
	pool.startProbe(server, r.service.targets()[server], cause)
}

// Unanswered ends an attempt in which the server gave no answer, and reports whether to try another server.
func (r *Request) Unanswered(idempotent bool) (retry bool) {
	return r.lifecycle.Unanswered(idempotent, time.Now())
}

// Abandoned ends an attempt whose client left before the server answered.
func (r *Request) Abandoned() { r.lifecycle.Abandoned(time.Now()) }

// Answered records that the server has begun its response. ok is false if the response is the server's own error.
func (r *Request) Answered(ok bool) { r.lifecycle.Answered(ok, time.Now()) }

// Refuse records that the request was turned away after all.
func (r *Request) Refuse(refusal *request.Refusal) { r.lifecycle.Refuse(refusal) }

// End frees what the request holds, and counts it. truncated is true if the server failed partway through its response.
func (r *Request) End(truncated bool) {
	if truncated {
		r.lifecycle.Truncated()
	}
	r.lifecycle.End(time.Now())
}
