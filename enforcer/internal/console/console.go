// Package console serves the enforcer's web page, its API, its metrics and its health.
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

// Setup is what a console shows and steers.
type Setup struct {
	// Recorder gives nil unless the process is the active manager.
	Recorder func() *recorder.Recorder
	Reload   func() (admin.Reloaded, error)
	// Statement may be nil.
	Statement http.Handler
	Status    func() admin.Status
	Ready     func() bool
	Metrics   http.Handler
	Token     string
}

var errNotActive = errors.New("this process is not the active manager, so ask that one")

// Handler serves everything. The page itself and the health checks hold no data, and are open to all.
func Handler(s Setup) http.Handler {
	page, _ := fs.Sub(files, "page") // it is embedded
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(page))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if s.Ready() {
			fmt.Fprintln(w, "ready")
		} else {
			http.Error(w, "not taking connections", http.StatusServiceUnavailable)
		}
	})
	mux.Handle("GET /metrics", s.guard(s.Metrics))
	mux.Handle("GET "+admin.StatusRoute, s.guard(answer(func(*http.Request) (admin.Status, error) { return s.Status(), nil })))
	mux.Handle("GET "+admin.HistoryRoute, s.guard(answer(s.history)))
	mux.Handle("POST "+admin.EventRoute, s.guard(order(func(o admin.Switch, _ *http.Request) (admin.Service, error) {
		active := s.Recorder()
		if active == nil {
			return admin.Service{}, errNotActive
		}
		return active.Switch(o)
	})))
	mux.Handle("POST "+admin.ReloadRoute, s.guard(answer(func(*http.Request) (admin.Reloaded, error) { return s.Reload() })))
	mux.Handle("GET "+admin.StatementRoute, s.guard(cmp.Or(s.Statement, http.NotFoundHandler())))
	mux.Handle("POST "+admin.OverrideRoute, s.guard(order(func(o record.Override, r *http.Request) (struct{}, error) {
		active := s.Recorder()
		o.From, _, _ = net.SplitHostPort(r.RemoteAddr)
		if active == nil {
			return struct{}{}, errNotActive
		}
		return struct{}{}, active.Override(o)
	})))
	return confine(http.NewCrossOriginProtection().Handler(mux))
}

func (s Setup) history(r *http.Request) ([]admin.Point, error) {
	const longest = 400 * 24 * time.Hour
	query := r.URL.Query()
	length, err := quantity.ParseDuration(query.Get("for"))
	if err != nil {
		return nil, fmt.Errorf("for: %w", err)
	}
	active := s.Recorder()
	if active == nil {
		return nil, errNotActive
	}
	return active.History(config.ServiceID{Contract: query.Get("contract"), Service: query.Get("service")}, min(max(length, time.Minute), longest))
}

func answer[Result any](find func(*http.Request) (Result, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		result, err := find(r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(result) // whoever asked has gone
	}
}

func order[Order, Result any](carryOut func(Order, *http.Request) (Result, error)) http.HandlerFunc {
	return answer(func(r *http.Request) (result Result, err error) {
		var o Order
		decoder := json.NewDecoder(http.MaxBytesReader(nil, r.Body, 64<<10))
		decoder.DisallowUnknownFields()
		err = decoder.Decode(&o)
		if mistyped, is := errors.AsType[*json.UnmarshalTypeError](err); is {
			return result, errors.New("an order is an object whose values are all in quotes, and this has a " + mistyped.Value)
		} else if err != nil {
			return result, fmt.Errorf("the order cannot be read: %w", err)
		}
		return carryOut(o, r)
	})
}
