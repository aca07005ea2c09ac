package proxy

import (
	"errors"
	"io"
	"net/http"
	"time"

	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/gate"
)

// RoundTrip waits for a slot on a server, and sends the request there. It tries another server whenever one cannot be
// reached. If a server takes the request and does not answer, RoundTrip retries once, and only if that is safe.
func (e *exchange) RoundTrip(r *http.Request) (*http.Response, error) {
	var lastErr error
	mayRetry := gate.Repeatable(r)
	for {
		address, err := e.request.Await(e.inbound.Context(), func() bool {
			// While its request is queued, a client that has only half-closed counts as gone.
			halfClosed, _ := peerClosed(e.client.TCPConn)
			return halfClosed
		})
		if errors.Is(err, dispatcher.ErrNoServer) {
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

		clientLeft := r.Context().Err() != nil || e.clientFailed.Load()
		if unreachable, ok := errors.AsType[*unreachableError](err); ok && !clientLeft {
			e.request.Unreachable(unreachable.cause)
			continue
		}
		e.request.Unanswered(clientLeft)
		if clientLeft || !mayRetry {
			return nil, err
		}
		mayRetry = false // otherwise a request that crashes servers would crash them all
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
	e.request.Restart()
	if err == io.EOF {
		e.uploading.Store(false)
	} else if err != nil {
		e.clientFailed.Store(true)
	}
	return n, err
}

// Close does nothing. A failed attempt closes its body, and the next attempt still needs the source.
func (*requestBody) Close() error { return nil }
