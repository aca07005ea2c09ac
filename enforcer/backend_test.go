package enforcer_test

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

// backend is a real web server that counts its requests, and whose handler a test can replace while it runs.
type backend struct {
	*httptest.Server
	handler             atomic.Pointer[http.HandlerFunc]
	arrived, inProgress atomic.Int64
}

// respondAfter returns a handler that answers 200 after a delay.
func respondAfter(d time.Duration) http.HandlerFunc {
	return func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-time.After(d):
		case <-r.Context().Done():
		}
	}
}

func newBackend(t *testing.T, handler http.HandlerFunc) *backend {
	b := &backend{}
	b.setHandler(handler)
	b.listen(t, testkit.FreeAddress(t).String())
	return b
}

func (b *backend) setHandler(handler http.HandlerFunc) { b.handler.Store(&handler) }

func (b *backend) listen(t *testing.T, address string) {
	listener, err := net.Listen("tcp", address)
	testkit.Check(t, err)
	counting := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		b.arrived.Add(1)
		b.inProgress.Add(1)
		defer b.inProgress.Add(-1)
		(*b.handler.Load())(w, r)
	})
	b.Server = &httptest.Server{Listener: listener, Config: &http.Server{Handler: counting}}
	b.Start()
	t.Cleanup(b.kill)
}

// kill drops every connection, as the end of a process does.
func (b *backend) kill() { b.Config.Close() }

// xml returns the backend's Server element for a farm document.
func (b *backend) xml(attributes string) string {
	return fmt.Sprintf(`<Server Address="%s" %s/>`, b.Listener.Addr(), attributes)
}

// fastCyclePool returns a Pool element that is planned every 200 ms.
func fastCyclePool(attributes string, servers ...string) string {
	return `<Pool Name="p" Cycle="200 ms" ` + attributes + ">" + strings.Join(servers, "") + "</Pool>"
}

// shareOf returns b's fraction of the next 50 or so requests that reach either backend.
func shareOf(t *testing.T, b, other *backend) float64 {
	t.Helper()
	own := b.arrived.Load()
	others := other.arrived.Load()
	eventually(t, "requests arrived", func() bool { return b.arrived.Load()+other.arrived.Load() >= own+others+50 })
	own = b.arrived.Load() - own
	others = other.arrived.Load() - others
	return float64(own) / float64(own+others)
}

// webServer starts an HTTP server on loopback, and returns its address.
func webServer(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

// tcpServer starts a TCP server on loopback, and returns its address. It closes each connection when handle returns.
func tcpServer(t *testing.T, handle func(*net.TCPConn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer conn.Close()
				handle(conn.(*net.TCPConn))
			}()
		}
	}()
	return listener.Addr().String()
}
