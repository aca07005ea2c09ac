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
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/gate"
	"example.com/esla/internal/base/address"
)

// webServer serves HTTP on the connections that are handed to it.
type webServer struct {
	routes *router
	server *http.Server
	client *client
	queue  *connQueue
	log    *slog.Logger
	// unheard takes the ReverseProxy's messages, which an exchange words better.
	unheard *stdlog.Logger

	draining   context.Context
	startDrain context.CancelFunc
}

type connKey struct{}

func startWebServer(routes *router, admission *config.Admission, log *slog.Logger) *webServer {
	web := &webServer{routes: routes, log: log, queue: newConnQueue(), unheard: slog.NewLogLogger(slog.DiscardHandler, slog.LevelWarn)}
	web.draining, web.startDrain = context.WithCancel(context.Background())
	web.client = newClient(time.Duration(admission.IdleTimeout))
	web.server = &http.Server{
		Handler:           web,
		ReadHeaderTimeout: time.Duration(admission.ClientTimeout),
		IdleTimeout:       time.Duration(admission.IdleTimeout),
		ErrorLog:          slog.NewLogLogger(quieter{log.Handler()}, slog.LevelWarn),
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state != http.StateNew {
				userOf(conn).spare()
			}
		},
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			return context.WithValue(ctx, connKey{}, userOf(conn))
		},
	}
	go func() { _ = web.server.Serve(web.queue) }() // the queue fails only by being closed
	return web
}

func userOf(conn net.Conn) *userConn {
	if secure, is := conn.(*tls.Conn); is {
		conn = secure.NetConn()
	}
	return conn.(*userConn)
}

// quieter leaves out failed handshakes, which anyone can cause without end.
type quieter struct{ slog.Handler }

func (q quieter) Handle(ctx context.Context, record slog.Record) error {
	if strings.Contains(record.Message, "TLS handshake error") {
		return nil
	}
	return q.Handler.Handle(ctx, record)
}

func (web *webServer) shutdown(ctx context.Context) error {
	defer web.client.closeIdle()
	web.startDrain()
	err := web.server.Shutdown(ctx)
	if err != nil {
		web.server.Close()
	}
	return err
}

func (web *webServer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	conn := r.Context().Value(connKey{}).(*userConn)
	route := web.routes.Load().find(conn.local, address.RequestHost(r.Host))
	if route == nil || !route.parts[0].Protocol.IsHTTP() || (route.certificate.Load() != nil) != (r.TLS != nil) {
		http.Error(w, "no service here has that host name", http.StatusMisdirectedRequest)
		return
	}
	assigned := conn.assignment.Load()
	servedBefore := assigned != nil && assigned.route == route
	if !servedBefore {
		assigned = route.assign(conn)
	}
	service := assigned.service()
	token, issuer := route.session(r)
	if issuer >= 0 {
		service = route.parts[issuer]
	}
	class, user := gate.Classify(service.Classes(), r)
	visit, refusal := service.Begin(dispatcher.Client{Class: class, User: user, ServedBefore: servedBefore, Token: token})
	if refusal != nil {
		refuse(w, r, refusal)
		return
	}

	exchange := &exchange{web: web, service: service, visit: visit, user: conn, request: r, writer: w, servedBefore: servedBefore}
	ctx, finish := exchange.begin()
	defer finish()
	w.Header()["Content-Type"] = nil // or net/http would guess one that the server left out
	(&httputil.ReverseProxy{
		Rewrite:        rewrite,
		Transport:      exchange,
		ModifyResponse: exchange.respond,
		ErrorHandler:   exchange.fail,
		BufferPool:     buffers,
		// Paced data must not sit in a buffer, but a flush for each write would
		// cost every small reply a second packet.
		FlushInterval: 10 * time.Millisecond,
		ErrorLog:      web.unheard,
	}).ServeHTTP(w, r.WithContext(ctx))
}

func refuse(w http.ResponseWriter, r *http.Request, refusal *dispatcher.Refusal) {
	seconds := (refusal.RetryAfter + time.Second - 1) / time.Second
	status := http.StatusServiceUnavailable
	w.Header().Set("Retry-After", strconv.Itoa(int(seconds)))
	if refusal.TooMany {
		status = http.StatusTooManyRequests
	}
	// To keep the connection, net/http would first wait for the rest of a body.
	if refusal.Crowded || r.ContentLength != 0 {
		w.Header().Set("Connection", "close")
	}
	http.Error(w, refusal.Reason, status)
}

// rewrite keeps the Host, path, query and trailers as they came. The X-Forwarded
// headers are replaced, not added to: nothing in front of a dispatcher is trusted.
func rewrite(r *httputil.ProxyRequest) {
	r.Out.URL.Scheme = "http"
	r.Out.URL.RawQuery = r.In.URL.RawQuery
	path, _, _ := strings.Cut(r.In.RequestURI, "?")
	if strings.HasPrefix(path, "/") && !strings.HasPrefix(path, "//") { // which Opaque takes for a host
		r.Out.URL.Opaque = path
	}
	if r.In.Host == "" { // or the server's own address would show in its redirects
		r.Out.Host = r.In.Context().Value(connKey{}).(*userConn).local.String()
	}
	r.Out.Trailer = r.In.Trailer // which is filled in when the body ends
	r.SetXForwarded()
}
