// Package console serves the enforcer's web page, its API, its metrics and its health.
package console

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/steward"
	"example.com/esla/internal/admin"
	"example.com/esla/internal/ledger"
	"example.com/esla/model/quantity"
)

//go:embed page
var files embed.FS

// Setup is what a console shows and steers.
type Setup struct {
	Steward *steward.Steward
	Status  func() admin.Status
	Ready   func() bool
	Metrics http.Handler
	Token   string
}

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
	mux.Handle("POST "+admin.EventRoute, s.guard(order(func(o admin.Switch, _ *http.Request) (admin.Service, error) { return s.Steward.Switch(o) })))
	mux.Handle("POST "+admin.OverrideRoute, s.guard(order(func(o ledger.Override, r *http.Request) (struct{}, error) {
		o.From, _, _ = net.SplitHostPort(r.RemoteAddr)
		return struct{}{}, s.Steward.Override(o)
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
	return s.Steward.History(config.ServiceID{Contract: query.Get("contract"), Service: query.Get("service")}, min(max(length, time.Minute), longest))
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
		if err := decoder.Decode(&o); err != nil {
			return result, fmt.Errorf("the order cannot be read: %w", err)
		}
		return carryOut(o, r)
	})
}
