package proxy

import (
	"context"
	stdlog "log"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"strconv"
	"strings"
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
	// unheard takes the ReverseProxy's messages, which an exchange words better.
	unheard *stdlog.Logger

	draining   context.Context
	startDrain context.CancelFunc
}

type connKey struct{}

func startWebServer(routes routeTable, log *slog.Logger) *webServer {
	web := &webServer{routes: routes, log: log, queue: newConnQueue(), unheard: slog.NewLogLogger(slog.DiscardHandler, slog.LevelWarn)}
	web.draining, web.startDrain = context.WithCancel(context.Background())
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
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state != http.StateNew {
				conn.(*userConn).spare()
			}
		},
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			return context.WithValue(ctx, connKey{}, conn)
		},
	}
	go func() { _ = web.server.Serve(web.queue) }() // the queue fails only by being closed
	return web
}

func (web *webServer) handOver(conn *userConn) {
	conn.spare = context.AfterFunc(web.draining, func() { conn.TCPConn.Close() })
	web.queue.conns <- conn
}

func (web *webServer) shutdown(ctx context.Context) error {
	defer web.transport.CloseIdleConnections()
	web.startDrain()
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
	assigned := conn.assignment.Load()
	servedBefore := assigned != nil && assigned.route == route
	if !servedBefore {
		assigned = route.assign(conn)
	}
	if refusal := assigned.service().Admit(servedBefore); refusal != nil {
		refuse(w, refusal)
		return
	}

	exchange := &exchange{web: web, route: route, service: assigned.service(), writer: w, servedBefore: servedBefore}
	ctx, finish := exchange.begin(r, conn)
	defer finish()
	w.Header()["Content-Type"] = nil // or net/http would guess one that the server left out
	(&httputil.ReverseProxy{
		Rewrite:        rewrite,
		Transport:      exchange,
		ModifyResponse: exchange.respond,
		ErrorHandler:   exchange.fail,
		BufferPool:     &buffers,
		// Paced data must not sit in a buffer, but a flush for each write would
		// cost every small reply a second packet.
		FlushInterval: 10 * time.Millisecond,
		ErrorLog:      web.unheard,
	}).ServeHTTP(w, r.WithContext(ctx))
}

func refuse(w http.ResponseWriter, refusal *dispatcher.Refusal) {
	seconds := (refusal.RetryAfter + time.Second - 1) / time.Second
	w.Header().Set("Retry-After", strconv.Itoa(int(seconds)))
	w.Header().Set("Connection", "close")
	http.Error(w, refusal.Reason, http.StatusServiceUnavailable)
}

// rewrite keeps the Host, path, query and trailers as they came. The X-Forwarded
// headers are replaced, not added to: nothing in front of a dispatcher is trusted.
func rewrite(r *httputil.ProxyRequest) {
	r.Out.URL.Scheme, r.Out.URL.RawQuery = "http", r.In.URL.RawQuery
	path, _, _ := strings.Cut(r.In.RequestURI, "?")
	if strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") { // which Opaque takes for a host
		r.Out.URL.Opaque = path
	}
	if r.In.Host == "" { // or the server's own address would show in its redirects
		r.Out.Host = r.In.Context().Value(connKey{}).(*userConn).local().String()
	}
	r.Out.Trailer = r.In.Trailer // which is filled in when the body ends
	r.SetXForwarded()
}
