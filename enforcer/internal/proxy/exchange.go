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
	"example.com/esla/enforcer/internal/request"
)

// exchange is one admitted HTTP request and its response. It supplies the Transport, ModifyResponse and ErrorHandler
// of the httputil.ReverseProxy that forwards the request.
//
// The transport's goroutines read the request body while the handler's goroutine copies the response, so every field
// that changes is atomic.
type exchange struct {
	server  *httpServer
	service *dispatcher.Service
	// request is the dispatcher's state for this request: its place in the queue, its server slot and its outcome.
	request *dispatcher.Request
	client  *clientConn
	// inbound is the request as the client sent it.
	inbound *http.Request
	writer  http.ResponseWriter
	// servedBefore is true if the connection has already had a response from the service.
	servedBefore bool

	// uploading is true until the whole request body has been read.
	uploading atomic.Bool
	// progressed is set by every read of the response body.
	progressed atomic.Bool
	// clientFailed is set if reading the request body fails, and serverFailed if reading the response body fails.
	clientFailed, serverFailed atomic.Bool
}

// begin returns the context that the exchange runs in, and a function that ends the exchange.
//
// The inbound request's context ends as soon as the client closes its side, but a client that has only half-closed
// looks the same as one that is gone. Only writing tells them apart, so the returned context lasts for as long as the
// response makes progress.
func (e *exchange) begin() (ctx context.Context, finish func()) {
	r := e.inbound
	ctx, cancel := context.WithCancel(context.WithoutCancel(r.Context()))
	stallTimeout := time.Second
	if r.Close {
		stallTimeout = 30 * time.Second // the client said that this request is its last, so a half-close is likely
	}
	stopWatching := context.AfterFunc(r.Context(), func() {
		defer cancel()
		if e.service.Context().Err() == nil {
			e.waitForStall(ctx, stallTimeout)
		}
	})
	return ctx, func() {
		stopWatching()
		cancel()
		e.request.End(e.serverFailed.Load())
	}
}

// waitForStall returns when the response has made no progress for a whole timeout, or when ctx ends.
func (e *exchange) waitForStall(ctx context.Context, timeout time.Duration) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(timeout):
		}
		progressed := e.progressed.Swap(false)
		if !progressed {
			return
		}
	}
}

// modifyResponse prepares the server's response before any of it is forwarded. It may still refuse the request.
func (e *exchange) modifyResponse(response *http.Response) error {
	if e.needsSecondAdmission(response) {
		if refusal := e.service.AdmitConnection(false); refusal != nil {
			e.request.Refuse(refusal)
			return refusal
		}
	}
	if e.uploading.Load() && response.StatusCode != http.StatusSwitchingProtocols {
		// By default net/http discards part of the request body once the response starts. A body that is left partly
		// read also makes its connection unusable.
		response.Header.Set("Connection", "close")
		if err := http.NewResponseController(e.writer).EnableFullDuplex(); err != nil {
			return err
		}
	}
	e.setSessionToken(response.Header)
	e.paceBody(response)
	return nil
}

// needsSecondAdmission reports whether a response is a long download on a new connection. Connections that arrive
// together are all admitted before any of them uses bandwidth. A GET can still be refused at this point, because it
// is safe for the client to repeat.
func (e *exchange) needsSecondAdmission(response *http.Response) bool {
	if e.servedBefore || e.request.IsStream() || e.request.InSession() {
		return false
	}
	isLong := response.ContentLength < 0 || response.ContentLength > bufferSize
	return isLong && response.Request.Method == http.MethodGet
}

// paceBody limits the rate at which the response body is read from the server. The ResponseWriter is not wrapped, so
// flushing and protocol upgrades keep working.
func (e *exchange) paceBody(response *http.Response) {
	body := &pacedBody{
		Closer:   response.Body,
		paced:    e.request.Reader(response.Request.Context(), response.Body),
		exchange: e,
		outbound: response.Request,
	}
	response.Body = body
	if response.StatusCode == http.StatusSwitchingProtocols {
		if writer, ok := body.Closer.(halfCloseWriter); ok {
			response.Body = upgradedBody{pacedBody: body, halfCloseWriter: writer}
		}
	}
}

// pacedBody is a response body that is read no faster than the service's bandwidth allows. It records progress, and
// any failure of the server, in its exchange.
type pacedBody struct {
	io.Closer
	paced    io.Reader
	exchange *exchange
	// outbound is the request as it was sent to the server.
	outbound *http.Request
}

func (b *pacedBody) Read(p []byte) (int, error) {
	n, err := b.paced.Read(p)
	b.exchange.progressed.Store(true)
	if err != nil && err != io.EOF && b.isServerFault(err) {
		b.exchange.serverFailed.Store(true)
		b.exchange.log().Warn("response broke off", "server", b.outbound.URL.Host, "cause", err)
	}
	return n, err
}

// isServerFault reports whether a read error counts against the server.
func (b *pacedBody) isServerFault(err error) bool {
	if errors.Is(err, net.ErrClosed) || b.outbound.Context().Err() != nil {
		return false
	}
	// An upgraded connection that reaches the idle timeout is nobody's fault.
	idleUpgrade := errors.Is(err, os.ErrDeadlineExceeded) && b.outbound.Header["Upgrade"] != nil
	return !idleUpgrade
}

// halfCloseWriter is the sending side of an upgraded connection to a server.
type halfCloseWriter interface {
	io.Writer
	CloseWrite() error
}

// upgradedBody is the body of a 101 response, which ReverseProxy both reads and writes. Only reads are paced.
type upgradedBody struct {
	*pacedBody
	halfCloseWriter
}

func (b upgradedBody) Write(p []byte) (int, error) {
	b.exchange.service.CountUnpaced(len(p))
	return b.halfCloseWriter.Write(p)
}

// handleError answers a request that was refused, or that got no response from a server.
func (e *exchange) handleError(w http.ResponseWriter, r *http.Request, err error) {
	if r.Context().Err() != nil || e.clientFailed.Load() || errors.Is(err, dispatcher.ErrClientGone) {
		panic(http.ErrAbortHandler) // there is no client left to answer
	}
	if refusal, ok := errors.AsType[*request.Refusal](err); ok {
		writeRefusal(w, e.inbound, refusal)
		return
	}
	e.setSessionToken(w.Header())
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
	return e.server.log.With("contract", e.service.Contract, "service", e.service.ServiceID.Service)
}
