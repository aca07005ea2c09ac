package proxy

import (
	"errors"
	"io"
	"net/http"
	"time"

	"example.com/esla/enforcer/internal/gate"
	"example.com/esla/enforcer/internal/request"
)

// RoundTrip waits for a slot on a server, and sends the request there. It tries another server whenever one cannot be
// reached. If a server takes the request and does not answer, RoundTrip retries once, and only if that is safe.
func (e *exchange) RoundTrip(r *http.Request) (*http.Response, error) {
	var lastErr error
	for {
		address, err := e.request.Await(e.inbound.Context(), func() bool {
			// While its request is queued, a client that has only half-closed counts as gone.
			halfClosed, _ := peerClosed(e.client.TCPConn)
			return halfClosed
		})
		if errors.Is(err, request.ErrNoServer) {
			return nil, lastErr
		}
		if err != nil {
			return nil, err
		}

		response, err := e.send(r, address)
		if err == nil {
			e.request.Answered(response.StatusCode < http.StatusInternalServerError)
			return response, nil
		}
		lastErr = err

		if r.Context().Err() != nil || e.clientFailed.Load() {
			e.request.Abandoned()
			return nil, err
		}
		if unreachable, ok := errors.AsType[*unreachableError](err); ok {
			e.request.Unreachable(unreachable.cause)
			continue
		}
		retry := e.request.Unanswered(gate.IsRetryable(r))
		if !retry {
			return nil, err
		}
	}
}

// send makes one attempt, at the server with the given address. It discards a response that arrives after r's context
// has ended.
func (e *exchange) send(r *http.Request, address string) (*http.Response, error) {
	url := *r.URL
	url.Host = address
	attempt := *r
	attempt.URL = &url
	if r.Body != nil {
		e.uploading.Store(true)
		attempt.Body = &requestBody{source: r.Body, exchange: e}
	}
	response, err := e.server.transport.send(e.service.Context(), &attempt)
	if err != nil {
		return nil, err
	}
	if err := r.Context().Err(); err != nil {
		response.Body.Close()
		return nil, err
	}
	return response, nil
}

// requestBody wraps the client's request body for one attempt. It applies the client timeout to each read, and keeps
// the time spent waiting for the client out of the server's service time.
type requestBody struct {
	source   io.Reader
	exchange *exchange
}

func (b *requestBody) Read(p []byte) (int, error) {
	e := b.exchange
	// A read deadline would outlast the body, and break the background read by which net/http detects a disconnect.
	timeout := time.AfterFunc(e.client.timeout, e.client.reset)
	n, err := b.source.Read(p)
	timeout.Stop()
	e.service.CountUnpaced(n)
	e.request.RestartServiceTime()
	if err == io.EOF {
		e.uploading.Store(false)
	} else if err != nil {
		e.clientFailed.Store(true)
	}
	return n, err
}

// Close does nothing. A failed attempt closes its body, and the next attempt still needs the source.
func (*requestBody) Close() error { return nil }
