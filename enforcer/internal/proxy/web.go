package proxy

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"strconv"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/internal/address"
)

// webServer serves HTTP on the connections that are handed to it.
type webServer struct {
	routes    routeTable
	server    *http.Server
	transport *http.Transport
	queue     *connQueue
	log       *slog.Logger
}

type connKey struct{}

func startWebServer(routes routeTable, log *slog.Logger) *webServer {
	web := &webServer{routes: routes, log: log, queue: newConnQueue()}
	web.transport = &http.Transport{
		DialContext:        dial,
		DisableCompression: true,
		// With the default of two, a busy service would use a port for each request.
		MaxIdleConnsPerHost:   1024,
		IdleConnTimeout:       90 * time.Second,
		ExpectContinueTimeout: time.Second,
	}
	web.server = &http.Server{
		Handler:           web,
		ReadHeaderTimeout: 30 * time.Second,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			return context.WithValue(ctx, connKey{}, conn)
		},
	}
	go func() { _ = web.server.Serve(web.queue) }() // the queue fails only by being closed
	return web
}

func (web *webServer) handOver(conn *userConn) { web.queue.conns <- conn }

func (web *webServer) shutdown(ctx context.Context) error {
	defer web.transport.CloseIdleConnections()
	err := web.server.Shutdown(ctx)
	if err != nil {
		web.server.Close()
	}
	return err
}

func (web *webServer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	conn := r.Context().Value(connKey{}).(*userConn)
	route := web.routes.find(conn.local(), address.RequestHost(r.Host))
	if route == nil || route.parts[0].Protocol != config.HTTP {
		http.Error(w, "no service here has that host name", http.StatusMisdirectedRequest)
		return
	}
	service, servedBefore := conn.service, conn.route == route
	if !servedBefore {
		service = route.nextPart()
	}
	if refusal := service.Admit(servedBefore); refusal != nil {
		refuse(w, refusal)
		return
	}
	conn.route, conn.service = route, service

	exchange := &exchange{web: web, route: route, service: service}
	ctx, finish := exchange.begin(r, conn)
	defer finish()
	w.Header()["Content-Type"] = nil // or net/http would guess one that the server left out
	(&httputil.ReverseProxy{
		Rewrite:        rewrite,
		Transport:      exchange,
		ModifyResponse: exchange.pace,
		ErrorHandler:   exchange.fail,
		BufferPool:     &buffers,
		// Paced data must not sit in a buffer, but a flush for each write would
		// cost every small reply a second packet.
		FlushInterval: 10 * time.Millisecond,
		ErrorLog:      web.server.ErrorLog,
	}).ServeHTTP(w, r.WithContext(ctx))
}

func refuse(w http.ResponseWriter, refusal *dispatcher.Refusal) {
	seconds := (refusal.RetryAfter + time.Second - 1) / time.Second
	w.Header().Set("Retry-After", strconv.Itoa(int(seconds)))
	w.Header().Set("Connection", "close")
	http.Error(w, refusal.Reason, http.StatusServiceUnavailable)
}

// rewrite keeps the Host and the query as they came. The X-Forwarded headers are
// replaced, not added to: nothing in front of a dispatcher is trusted.
func rewrite(r *httputil.ProxyRequest) {
	r.Out.URL.Scheme, r.Out.URL.RawQuery = "http", r.In.URL.RawQuery
	r.SetXForwarded()
}

// connQueue is a net.Listener for connections that are already accepted.
type connQueue struct {
	conns  chan net.Conn
	closed chan struct{}
}

func newConnQueue() *connQueue { return &connQueue{make(chan net.Conn), make(chan struct{})} }

func (q *connQueue) Accept() (net.Conn, error) {
	select {
	case conn := <-q.conns:
		return conn, nil
	case <-q.closed:
		return nil, net.ErrClosed
	}
}

func (q *connQueue) Close() error {
	close(q.closed)
	return nil
}

func (q *connQueue) Addr() net.Addr { return &net.TCPAddr{} }
