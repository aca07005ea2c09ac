package enforcer_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

// worker is a real web server whose handler a test can change as it runs.
type worker struct {
	*httptest.Server
	handler        atomic.Pointer[http.HandlerFunc]
	arrived, going atomic.Int64
}

func taking(d time.Duration) http.HandlerFunc {
	return func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-time.After(d):
		case <-r.Context().Done():
		}
	}
}

func newWorker(t *testing.T, handler http.HandlerFunc) *worker {
	w := &worker{}
	w.does(handler)
	w.listen(t, "127.0.0.1:0")
	return w
}

func (w *worker) does(handler http.HandlerFunc) { w.handler.Store(&handler) }

func (w *worker) listen(t *testing.T, address string) {
	listener, err := net.Listen("tcp", address)
	testkit.Check(t, err)
	w.Server = &httptest.Server{Listener: listener, Config: &http.Server{Handler: http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		w.arrived.Add(1)
		w.going.Add(1)
		defer w.going.Add(-1)
		(*w.handler.Load())(rw, r)
	})}}
	w.Start()
	t.Cleanup(w.kill)
}

// kill drops every connection, as the end of a process does.
func (w *worker) kill() { w.Config.Close() }

// with gives the server's element in a farm.
func (w *worker) with(attributes string) string {
	return fmt.Sprintf(`<Server Address="%s" %s/>`, w.Listener.Addr(), attributes)
}

// quickPool plans every 200 ms.
func quickPool(attributes string, servers ...string) string {
	return `<Pool Name="p" Cycle="200 ms" ` + attributes + ">" + strings.Join(servers, "") + "</Pool>"
}

// visitors each send one request after another, and count the answers.
type visitors struct {
	stop func()

	mu       sync.Mutex
	statuses map[int]int // with 0 for no answer
}

func visit(t *testing.T, method string, at netip.AddrPort, path string, count int) *visitors {
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	transport := &http.Transport{MaxIdleConnsPerHost: count}
	v := &visitors{statuses: map[int]int{}, stop: func() { cancel(); running.Wait(); transport.CloseIdleConnections() }}
	t.Cleanup(v.stop)
	for range count {
		running.Go(func() {
			for {
				request, _ := http.NewRequestWithContext(ctx, method, "http://"+at.String()+path, nil)
				status := statusOf(transport, request)
				if ctx.Err() != nil {
					return
				}
				v.mu.Lock()
				v.statuses[status]++
				v.mu.Unlock()
			}
		})
	}
	return v
}

func statusOf(transport http.RoundTripper, request *http.Request) int {
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0
	}
	defer response.Body.Close()
	if _, err := io.Copy(io.Discard, response.Body); err != nil {
		return 0
	}
	return response.StatusCode
}

// counts gives how many answers have been 200, and how many anything else.
func (v *visitors) counts() (good, bad int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, n := range v.statuses {
		bad += n
	}
	return v.statuses[http.StatusOK], bad - v.statuses[http.StatusOK]
}

// more waits for some more good answers.
func (v *visitors) more(t *testing.T, n int) {
	t.Helper()
	before, _ := v.counts()
	eventually(t, "requests were served", func() bool { now, _ := v.counts(); return now >= before+n })
}

// shareOf gives one worker's part of the next requests that it or another gets.
func shareOf(t *testing.T, w, other *worker) float64 {
	t.Helper()
	own := w.arrived.Load()
	others := other.arrived.Load()
	eventually(t, "requests arrived", func() bool { return w.arrived.Load()+other.arrived.Load() >= own+others+50 })
	own = w.arrived.Load() - own
	others = other.arrived.Load() - others
	return float64(own) / float64(own+others)
}

func (r *running) awaitLog(t *testing.T, words ...string) {
	t.Helper()
	eventually(t, fmt.Sprintf("the log had %q", words), func() bool { return r.hasLogged(words...) })
}

// hasLogged looks for a line with some words in their order.
func (r *running) hasLogged(words ...string) bool {
	return regexp.MustCompile(`\Q` + strings.Join(words, `\E.*\Q`)).MatchString(r.logged())
}

// metric gives the sum of the series of a metric that have some labels.
func (r *running) metric(name string, labels ...string) (sum float64) {
	response, err := http.Get(r.console + "metrics")
	if err != nil {
		return math.NaN()
	}
	defer response.Body.Close()
	page, _ := io.ReadAll(response.Body)
	for line := range strings.Lines(string(page)) {
		if strings.HasPrefix(line, "esla_"+name+"{") && !slices.ContainsFunc(labels, func(label string) bool { return !strings.Contains(line, label) }) {
			value, _ := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ' '):]), 64)
			sum += value
		}
	}
	return sum
}

func (r *running) awaitMetric(t *testing.T, want float64, name string, labels ...string) {
	t.Helper()
	eventually(t, fmt.Sprint(name, labels, " was ", want), func() bool { return r.metric(name, labels...) == want })
}
