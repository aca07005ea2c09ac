// Package console is the HTTP handler of a process's admin address. It serves the operators' web page, the admin API
// that package admin defines, Prometheus metrics, and health checks.
package console

import (
	"cmp"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/recorder"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

//go:embed page
var files embed.FS

// Setup connects the console to its process. The console has no state or lock of its own, and calls these functions
// concurrently, from its requests' goroutines.
type Setup struct {
	// Recorder returns the recorder if the process is the active manager, and nil otherwise.
	Recorder func() *recorder.Recorder
	Reload   func() (admin.Reloaded, error)
	// Statement serves the billing statement. It may be nil.
	Statement http.Handler
	Status    func() admin.Status
	// Ready reports whether the process has started, and is not stopping.
	Ready   func() bool
	Metrics http.Handler
	// Token is the bearer token that authorises changes, and reads from other hosts.
	Token string
}

var errNotActive = errors.New("this process is not the active manager, so ask that one")

// Handler returns the handler for every route. The static page and the health checks hold no data, so they need no
// token.
func Handler(s Setup) http.Handler {
	page, _ := fs.Sub(files, "page") // The folder is embedded, so this cannot fail.
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(page))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", s.serveReady)

	protected := func(pattern string, handler http.Handler) { mux.Handle(pattern, requireToken(s.Token, handler)) }
	protected("GET /metrics", s.Metrics)
	protected("GET "+admin.StatusRoute, jsonHandler(s.status))
	protected("GET "+admin.HistoryRoute, jsonHandler(s.history))
	protected("GET "+admin.StatementRoute, cmp.Or(s.Statement, http.NotFoundHandler()))
	protected("POST "+admin.EventRoute, jsonHandler(s.switchLevel))
	protected("POST "+admin.OverrideRoute, jsonHandler(s.override))
	protected("POST "+admin.ReloadRoute, jsonHandler(s.reload))
	return withSecurityHeaders(http.NewCrossOriginProtection().Handler(mux))
}

func (s Setup) serveReady(w http.ResponseWriter, _ *http.Request) {
	if !s.Ready() {
		http.Error(w, "not taking connections", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ready")
}

func (s Setup) status(*http.Request) (admin.Status, error) { return s.Status(), nil }

func (s Setup) reload(*http.Request) (admin.Reloaded, error) { return s.Reload() }

func (s Setup) history(r *http.Request) ([]admin.Point, error) {
	const minLength, maxLength = time.Minute, 400 * 24 * time.Hour
	query := r.URL.Query()
	length, err := quantity.ParseDuration(query.Get("for"))
	if err != nil {
		return nil, fmt.Errorf("for: %w", err)
	}
	active := s.Recorder()
	if active == nil {
		return nil, errNotActive
	}
	id := config.ServiceID{Contract: query.Get("contract"), Service: query.Get("service")}
	return active.History(id, min(max(length, minLength), maxLength))
}

func (s Setup) switchLevel(r *http.Request) (admin.Service, error) {
	var request admin.Switch
	if err := decodeBody(r, &request); err != nil {
		return admin.Service{}, err
	}
	active := s.Recorder()
	if active == nil {
		return admin.Service{}, errNotActive
	}
	return active.Switch(request)
}

func (s Setup) override(r *http.Request) (struct{}, error) {
	var override record.Override
	if err := decodeBody(r, &override); err != nil {
		return struct{}{}, err
	}
	active := s.Recorder()
	if active == nil {
		return struct{}{}, errNotActive
	}
	override.From, _, _ = net.SplitHostPort(r.RemoteAddr)
	return struct{}{}, active.Override(override)
}

// jsonHandler returns a handler that responds with a function's result as JSON, or with its error and status 400.
func jsonHandler[Result any](handle func(*http.Request) (Result, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		result, err := handle(r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(result) // A failure means that the client has disconnected.
	}
}

// decodeBody decodes a request's JSON body, which must have no unknown fields.
func decodeBody(r *http.Request, into any) error {
	decoder := json.NewDecoder(http.MaxBytesReader(nil, r.Body, 64<<10))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if typeErr, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return errors.New("the request must be a JSON object whose values are all strings, and this has a " +
			typeErr.Value)
	}
	if err != nil {
		return fmt.Errorf("the request cannot be read: %w", err)
	}
	return nil
}
