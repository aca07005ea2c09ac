package proxy

import (
	"context"
	"errors"
	"io"
	"net/http"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/internal/dispatcher"
)

// exchange is one HTTP request with its response.
type exchange struct {
	web     *webServer
	route   *route
	service *dispatcher.Service
	// moved is set whenever some of the response is passed on.
	moved atomic.Bool
}

// begin gives the context that the exchange runs in.
//
// The request's own ends as soon as the client closes its side, but a client
// that has only finished sending looks the same as one that is gone. Writing
// tells them apart, so the exchange goes on for as long as the response moves.
func (e *exchange) begin(r *http.Request, conn *userConn) (ctx context.Context, finish func()) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(r.Context()))
	patience := time.Second
	if r.Close {
		patience = 30 * time.Second // it has said that this request is its last
	}
	stopWatching := context.AfterFunc(r.Context(), func() {
		defer cancel()
		for moving := true; moving; moving = e.moved.Swap(false) {
			select {
			case <-ctx.Done():
				return
			case <-time.After(patience):
			}
		}
	})
	stopGuarding := context.AfterFunc(e.service.Life(), func() {
		conn.reset()
		cancel()
	})
	return ctx, func() {
		stopWatching()
		stopGuarding()
		cancel()
	}
}

// RoundTrip sends the request to the first server that can be reached.
func (e *exchange) RoundTrip(r *http.Request) (response *http.Response, err error) {
	err = e.route.pool.try(r.Context(), func(address string) (err error) {
		attempt, url := *r, *r.URL
		url.Host, attempt.URL = address, &url
		if r.Body != nil {
			// A failed attempt closes its body, which the next one needs.
			attempt.Body = io.NopCloser(r.Body)
		}
		response, err = e.web.transport.RoundTrip(&attempt) //nolint:bodyclose // the ReverseProxy closes it
		return err
	})
	return response, err
}

// pace slows the response where it is read from the server. Leaving the
// ResponseWriter as it is keeps flushing and upgrades working.
func (e *exchange) pace(response *http.Response) error {
	body := &pacedBody{response.Body, e.service.Pace(response.Request.Context(), response.Body), &e.moved}
	if response.Body = body; response.StatusCode == http.StatusSwitchingProtocols {
		if stream, ok := body.Closer.(duplex); ok {
			response.Body = pacedStream{body, stream}
		}
	}
	return nil
}

type pacedBody struct {
	io.Closer
	paced io.Reader
	moved *atomic.Bool
}

func (b *pacedBody) Read(p []byte) (int, error) {
	defer b.moved.Store(true)
	return b.paced.Read(p)
}

// duplex is the sending side of an upgraded connection to a server.
type duplex interface {
	io.Writer
	CloseWrite() error
}

type pacedStream struct {
	*pacedBody
	duplex
}

func (e *exchange) fail(w http.ResponseWriter, r *http.Request, err error) {
	if r.Context().Err() != nil {
		panic(http.ErrAbortHandler) // nobody is left to answer
	}
	message := "the server gave no valid answer"
	if unreachable, ok := errors.AsType[*unreachableError](err); ok {
		message = unreachable.Error()
	} else {
		e.web.log.Warn("request failed", "contract", e.service.Contract, "service", e.service.ServiceID.Service, "cause", err)
	}
	http.Error(w, message, http.StatusBadGateway)
}
