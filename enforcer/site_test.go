package enforcer_test

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/demo/traffic"
	"example.com/esla/internal/testkit"
)

// These tests go from documents through generated files to real sockets on
// loopback. None depends on how fast the machine is; rates are tested on a
// virtual clock, and measured in the benchmarks.

// site describes a farm of 10 MB/s with two dispatchers and one pool.
type site struct {
	servers   []string
	contracts []contract
	// pool is the whole element, in place of servers. network has more of the farm's, and bandwidth replaces its own.
	pool, network, bandwidth string
	// farm has more children of its root.
	farm string
}

type contract struct {
	kind      string // HTTPService if empty
	listen    netip.AddrPort
	priority  int
	dates     string // "START END"
	extra     string // more children of the service
	resources string
	classes   string
	on        []int // the dispatchers, 0 if empty
}

func (s site) generate(tb testing.TB) *config.Deployment {
	tb.Helper()
	deployment, err := config.Load(s.generateFor(tb, codegen.Enforcer))
	testkit.Check(tb, err)
	return deployment
}

// generateFor gives the folder of a target's files.
func (s site) generateFor(tb testing.TB, target string) string {
	tb.Helper()
	documents := map[string]string{}
	var placed [2]string
	for i, c := range s.contracts {
		name := fmt.Sprintf("c%d", i)
		documents[name+".xml"] = fmt.Sprintf(
			`{contract %s %s}<%s Name="s">{at %s %d %d}%s<Event Value="Initial"><ResourceList>%s</ResourceList></Event>%s</%[3]s>{end}`,
			name, c.dates, cmp.Or(c.kind, "HTTPService"), c.listen.Addr(), c.listen.Port(), c.priority, c.extra, c.resources, c.classes)
		if c.on == nil {
			c.on = []int{0}
		}
		for _, d := range c.on {
			placed[d] += "<SLA>" + name + ".xml</SLA>"
		}
	}
	if s.servers != nil {
		s.pool = `<Pool Name="p"><Server Address="` + strings.Join(s.servers, `"/><Server Address="`) + `"/></Pool>`
	}
	documents["farm.xml"] = `<DOC><Communications><AggregateBandwidth>` + cmp.Or(s.bandwidth, "10 MB/s") + `</AggregateBandwidth>
		<GlobalPolling>1 h</GlobalPolling><RetryAfter>7</RetryAfter>` + s.network + `<NetworkDispatchers>
		<ND><NdAddr>127.0.2.1</NdAddr><NdPoll>1 h</NdPoll></ND><ND><NdAddr>127.0.2.2</NdAddr><NdPoll>1 h</NdPoll></ND>
		</NetworkDispatchers></Communications><Pools>` + s.pool + `</Pools>` + s.farm + `</DOC>`
	documents["layout.xml"] = `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>` + placed[0] +
		`</ND><ND><NdAddr>127.0.2.2</NdAddr>` + placed[1] + `</ND></Communications></DOC>`
	return generateFrom(tb, testkit.Folder(tb, documents), target)
}

func generateFrom(tb testing.TB, folder, target string) string {
	tb.Helper()
	out := tb.TempDir()
	outcome, err := codegen.Generate(codegen.Request{Site: folder, At: time.Now(), Out: out, Targets: []string{target}})
	testkit.Check(tb, err)
	if outcome.Refused {
		tb.Fatalf("the site is not valid: %+v", outcome.Report.Findings)
	}
	return out
}

// running is an enforcer with its log.
type running struct {
	stop           func(context.Context) (drained bool)
	console, state string
	mu             sync.Mutex
	log            bytes.Buffer
}

func (r *running) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.Write(p)
}

func (r *running) logged() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.String()
}

func (s site) run(tb testing.TB) *running {
	tb.Helper()
	return start(tb, s.generate(tb))
}

func start(tb testing.TB, deployment *config.Deployment, state ...string) *running {
	tb.Helper()
	r := &running{}
	r.state = cmp.Or(append(state, tb.TempDir())...)
	e, err := enforcer.Start(enforcer.Options{Load: just(deployment), State: r.state, Log: slog.New(slog.NewTextHandler(r, nil))})
	testkit.Check(tb, err)
	r.console = e.Console()
	r.stop = func(ctx context.Context) bool {
		drained, err := e.Stop(ctx)
		if err != nil {
			tb.Error(err)
		}
		return drained
	}
	tb.Cleanup(func() { r.stop(tb.Context()) }) // whose context has ended by then
	return r
}

func just(deployment *config.Deployment) func() (*config.Deployment, error) {
	return func() (*config.Deployment, error) { return deployment, nil }
}

// runOne runs one contract on a free address, in front of one server.
func runOne(tb testing.TB, server string, c contract) (string, *running) {
	tb.Helper()
	c.listen = free(tb, 1)[0]
	return c.listen.String(), site{servers: []string{server}, contracts: []contract{c}}.run(tb)
}

func free(tb testing.TB, n int) []netip.AddrPort {
	tb.Helper()
	addresses, err := traffic.FreeAddresses(n)
	testkit.Check(tb, err)
	return addresses
}

func webServer(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func tcpServer(t *testing.T, handle func(*net.TCPConn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				defer conn.Close()
				handle(conn.(*net.TCPConn))
			}()
		}
	}()
	return listener.Addr().String()
}

// patience only keeps a broken test from hanging.
const patience = time.Minute

func connect(t *testing.T, address string) *net.TCPConn {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	testkit.Check(t, err)
	t.Cleanup(func() { conn.Close() })
	testkit.Check(t, conn.SetDeadline(time.Now().Add(patience)))
	return conn.(*net.TCPConn)
}

func send(t *testing.T, w io.Writer, text string) {
	t.Helper()
	_, err := io.WriteString(w, text)
	testkit.Check(t, err)
}

func readAll(t *testing.T, r io.Reader) string {
	t.Helper()
	text, err := io.ReadAll(r)
	testkit.Check(t, err)
	return string(text)
}

// ask sends a request on a connection of its own.
func ask(t *testing.T, address, host, body string) *http.Response {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, "http://"+address, strings.NewReader(body))
	testkit.Check(t, err)
	request.Host = host
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: patience}).Do(request)
	testkit.Check(t, err)
	t.Cleanup(func() { response.Body.Close() })
	return response
}

var eventually = testkit.Eventually
