package proxy

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/internal/dispatcher"
)

// exchange is one HTTP request with its response.
type exchange struct {
	web     *webServer
	service *dispatcher.Service
	visit   *dispatcher.Request
	user    *userConn
	request *http.Request
	writer  http.ResponseWriter
	// servedBefore says that the connection has had a response from the service.
	servedBefore bool
	// uploading is set until all of the request's body has been read.
	uploading atomic.Bool
	// moved is set whenever some of the response is passed on.
	moved atomic.Bool
	// userFailed and serverFailed say whose body broke off.
	userFailed, serverFailed atomic.Bool
}

// begin gives the context that the exchange runs in.
//
// The request's own ends as soon as the client closes its side, but a client
// that has only finished sending looks the same as one that is gone. Writing
// tells them apart, so the exchange goes on for as long as the response moves.
func (e *exchange) begin() (ctx context.Context, finish func()) {
	r := e.request
	ctx, cancel := context.WithCancel(context.WithoutCancel(r.Context()))
	patience := time.Second
	if r.Close {
		patience = 30 * time.Second // it has said that this request is its last
	}
	stopWatching := context.AfterFunc(r.Context(), func() {
		defer cancel()
		for moving := e.service.Context().Err() == nil; moving; moving = e.moved.Swap(false) {
			select {
			case <-ctx.Done():
				return
			case <-time.After(patience):
			}
		}
	})
	return ctx, func() {
		stopWatching()
		cancel()
		e.visit.End(e.serverFailed.Load())
	}
}

// respond takes the server's response, before any of it is passed on.
func (e *exchange) respond(response *http.Response) error {
	// A crowd that came together was admitted before any of it used bandwidth.
	// A long download can still be refused now, since asking again does no harm.
	long := response.ContentLength < 0 || response.ContentLength > bufferSize
	if !e.servedBefore && !e.visit.IsStream() && !e.visit.InSession() && long && response.Request.Method == http.MethodGet {
		if refusal := e.service.Admit(false); refusal != nil {
			e.visit.Refused(refusal)
			return refusal
		}
	}
	if e.uploading.Load() && response.StatusCode != http.StatusSwitchingProtocols {
		// By default net/http throws away some of the request once the response
		// starts. And a request that is left part read spoils its connection.
		response.Header.Set("Connection", "close")
		if err := http.NewResponseController(e.writer).EnableFullDuplex(); err != nil {
			return err
		}
	}
	e.offerToken(response.Header)
	e.pace(response)
	return nil
}

// pace slows the response where it is read from the server. Leaving the
// ResponseWriter as it is keeps flushing and upgrades working.
func (e *exchange) pace(response *http.Response) {
	body := &pacedBody{response.Body, e.visit.Reader(response.Request.Context(), response.Body), e, response.Request}
	response.Body = body
	if response.StatusCode == http.StatusSwitchingProtocols {
		if stream, ok := body.Closer.(duplex); ok {
			response.Body = pacedStream{body, stream}
		}
	}
}

type pacedBody struct {
	io.Closer
	paced    io.Reader
	exchange *exchange
	request  *http.Request
}

func (b *pacedBody) Read(p []byte) (int, error) {
	n, err := b.paced.Read(p)
	b.exchange.moved.Store(true)
	// An upgraded connection that falls silent is no one's fault.
	idle := errors.Is(err, os.ErrDeadlineExceeded) && b.request.Header["Upgrade"] != nil
	if err != nil && err != io.EOF && !idle && !errors.Is(err, net.ErrClosed) && b.request.Context().Err() == nil {
		b.exchange.serverFailed.Store(true)
		b.exchange.log().Warn("response broke off", "server", b.request.URL.Host, "cause", err)
	}
	return n, err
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
	if r.Context().Err() != nil || e.userFailed.Load() || errors.Is(err, dispatcher.ErrClientGone) {
		panic(http.ErrAbortHandler) // nobody is left to answer
	}
	if refusal, ok := errors.AsType[*dispatcher.Refusal](err); ok {
		refuse(w, e.request, refusal)
		return
	}
	e.offerToken(w.Header())
	message := "the server gave no valid answer"
	status := http.StatusBadGateway
	if errors.Is(err, os.ErrDeadlineExceeded) {
		message = "the server gave no answer in time"
		status = http.StatusGatewayTimeout
	}
	if unreachable, ok := errors.AsType[*unreachableError](err); ok {
		message = unreachable.Error()
	} else {
		e.log().Warn("request failed", "cause", err)
	}
	http.Error(w, message, status)
}

func (e *exchange) log() *slog.Logger {
	return e.web.log.With("contract", e.service.Contract, "service", e.service.ServiceID.Service)
}
