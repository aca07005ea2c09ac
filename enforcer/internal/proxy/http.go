package proxy

import (
	"context"
	"crypto/tls"
	stdlog "log"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"strconv"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/gate"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/internal/base/address"
)

// httpServer serves HTTP and HTTPS, for every service, on the connections that the Proxy puts in its queue. Its
// timeouts are fixed when it starts.
type httpServer struct {
	routes    *router
	http      *http.Server
	transport *backendTransport
	queue     *connQueue
	log       *slog.Logger
	// discardLog drops ReverseProxy's messages, because exchange logs better ones.
	discardLog *stdlog.Logger

	// draining ends when shutdown begins.
	draining   context.Context
	startDrain context.CancelFunc
}

// clientConnKey is the context key of a request's *clientConn.
type clientConnKey struct{}

func startHTTPServer(routes *router, admission *config.Admission, log *slog.Logger) *httpServer {
	s := &httpServer{
		routes:     routes,
		transport:  newBackendTransport(time.Duration(admission.IdleTimeout)),
		queue:      newConnQueue(),
		log:        log,
		discardLog: slog.NewLogLogger(slog.DiscardHandler, slog.LevelWarn),
	}
	s.draining, s.startDrain = context.WithCancel(context.Background())
	s.http = &http.Server{
		Handler:           s,
		ReadHeaderTimeout: time.Duration(admission.ClientTimeout),
		IdleTimeout:       time.Duration(admission.IdleTimeout),
		ErrorLog:          slog.NewLogLogger(handshakeErrorFilter{log.Handler()}, slog.LevelWarn),
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state != http.StateNew {
				clientConnOf(conn).keepOnDrain()
			}
		},
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			return context.WithValue(ctx, clientConnKey{}, clientConnOf(conn))
		},
	}
	go func() { _ = s.http.Serve(s.queue) }() // Serve fails only when the queue is closed
	return s
}

// hasTimeouts reports whether the server was started with admission's timeouts.
func (s *httpServer) hasTimeouts(admission *config.Admission) bool {
	return s.http.ReadHeaderTimeout == time.Duration(admission.ClientTimeout) &&
		s.http.IdleTimeout == time.Duration(admission.IdleTimeout)
}

// clientConnOf returns the clientConn under a connection, which may be a TLS connection.
func clientConnOf(conn net.Conn) *clientConn {
	if tlsConn, ok := conn.(*tls.Conn); ok {
		conn = tlsConn.NetConn()
	}
	return conn.(*clientConn)
}

// handshakeErrorFilter is a log handler that drops TLS handshake errors, with which any client could flood the log.
type handshakeErrorFilter struct{ slog.Handler }

func (f handshakeErrorFilter) Handle(ctx context.Context, record slog.Record) error {
	if strings.Contains(record.Message, "TLS handshake error") {
		return nil
	}
	return f.Handler.Handle(ctx, record)
}

// shutdown waits for the requests in progress. If ctx ends first, it closes their connections.
func (s *httpServer) shutdown(ctx context.Context) error {
	defer s.transport.closeIdle()
	s.startDrain()
	err := s.http.Shutdown(ctx)
	if err != nil {
		s.http.Close()
	}
	return err
}

// ServeHTTP finds a request's service and class, asks the dispatcher to admit the request, and forwards it.
func (s *httpServer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	conn := r.Context().Value(clientConnKey{}).(*clientConn)
	route := s.routes.Load().find(conn.local, address.RequestHost(r.Host))
	if !canServe(route, r) {
		http.Error(w, "no service here has that host name", http.StatusMisdirectedRequest)
		return
	}
	assigned := conn.assignment.Load()
	servedBefore := assigned != nil && assigned.route == route
	if !servedBefore {
		assigned = route.assign(conn)
	}
	service := assigned.service()
	session, issuer := route.findSession(r)
	if issuer >= 0 {
		service = route.instances[issuer] // a session stays on the dispatcher that admitted it
	}
	class, priority := gate.Classify(service.Classes(), r)
	admitted, refusal := service.Begin(request.Arrival{
		Class:       class,
		Priority:    priority,
		Established: servedBefore,
		Session:     session,
	})
	if refusal != nil {
		writeRefusal(w, r, refusal)
		return
	}
	e := &exchange{
		server:       s,
		service:      service,
		request:      admitted,
		client:       conn,
		inbound:      r,
		writer:       w,
		servedBefore: servedBefore,
	}
	s.forward(e)
}

// canServe reports whether a route, which may be nil, is an HTTP service with the same use of TLS as the request.
func canServe(route *route, r *http.Request) bool {
	if route == nil || !route.protocol().IsHTTP() {
		return false
	}
	terminatesTLS := route.certificate.Load() != nil
	return terminatesTLS == (r.TLS != nil)
}

// forward proxies an admitted request, and ends it.
func (s *httpServer) forward(e *exchange) {
	ctx, finish := e.begin()
	defer finish()
	e.writer.Header()["Content-Type"] = nil // otherwise net/http would guess a type that the server left out
	reverseProxy := httputil.ReverseProxy{
		Rewrite:        rewriteRequest,
		Transport:      e,
		ModifyResponse: e.modifyResponse,
		ErrorHandler:   e.handleError,
		BufferPool:     buffers,
		// Paced data must not sit in a buffer, but a flush after each write would cost every small response a second
		// packet.
		FlushInterval: 10 * time.Millisecond,
		ErrorLog:      s.discardLog,
	}
	reverseProxy.ServeHTTP(e.writer, e.inbound.WithContext(ctx))
}

// writeRefusal answers a refused request with 503 or 429, and a Retry-After header.
func writeRefusal(w http.ResponseWriter, r *http.Request, refusal *request.Refusal) {
	seconds := (refusal.RetryAfter + time.Second - 1) / time.Second
	w.Header().Set("Retry-After", strconv.Itoa(int(seconds)))
	// To keep the connection alive, net/http would first wait for the rest of a request body.
	if refusal.CloseConnection || r.ContentLength != 0 {
		w.Header().Set("Connection", "close")
	}
	status := http.StatusServiceUnavailable
	if refusal.RateLimited {
		status = http.StatusTooManyRequests
	}
	http.Error(w, refusal.Reason, status)
}

// rewriteRequest builds the request to the server. It keeps the Host, path, query and trailers as the client sent
// them. It replaces any X-Forwarded headers, because nothing in front of this proxy is trusted.
func rewriteRequest(r *httputil.ProxyRequest) {
	r.Out.URL.Scheme = "http"
	r.Out.URL.RawQuery = r.In.URL.RawQuery
	path, _, _ := strings.Cut(r.In.RequestURI, "?")
	if strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") { // in Opaque, "//" would start a host name
		r.Out.URL.Opaque = path
	}
	if r.In.Host == "" { // otherwise the server's own address would show in its redirects
		r.Out.Host = r.In.Context().Value(clientConnKey{}).(*clientConn).local.String()
	}
	r.Out.Trailer = r.In.Trailer // net/http fills this map in when the body ends
	r.SetXForwarded()
}
