package enforcer_test

import (
	"bufio"
	"errors"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

// Four slots of 40 ms serve 100 a second. Behind the flood in one queue, a request
// would wait 2.5 s, so the objective tells the two apart on any machine.
func TestAFloodAtTenTimesThePoolLeavesAnothersPromisesIntact(t *testing.T) {
	first := newWorker(t, taking(40*ms))
	second := newWorker(t, taking(40*ms))
	at := free(t, 2)
	r := site{pool: quickPool(`Throughput="100"`, first.with(`Concurrency="2"`), second.with(`Concurrency="2"`)), contracts: []contract{
		{listen: at[0], priority: 1},
		{listen: at[1], priority: 2, resources: "{throughput 30}", classes: `<Class Name="all"><ResponseTime Within="500 ms" Percentile="90%"/></Class>`},
	}}.run(t)
	transport := &http.Transport{MaxIdleConnsPerHost: 1000}
	defer transport.CloseIdleConnections()
	var flood, shop sync.WaitGroup
	const ticks = 100
	for tick := range ticks {
		for range 40 {
			request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+at[0].String(), nil)
			flood.Go(func() { statusOf(transport, request) })
		}
		time.Sleep(40 * ms)
		if tick >= ticks/5 {
			request, _ := http.NewRequest(http.MethodGet, "http://"+at[1].String(), nil)
			shop.Go(func() { statusOf(transport, request) })
		}
	}
	shop.Wait()
	t.Cleanup(flood.Wait)
	r.awaitMetric(t, 80, "requests_total", `contract="c1"`, `outcome="served"`)
	if good := r.metric("objective_good_total", `objective="response"`); good < 0.9*80 {
		t.Errorf("%v of 80 were in time", good)
	}
	if refused := r.metric("requests_total", `contract="c0"`, `outcome="refused"`); refused < 1000 {
		t.Errorf("only %v of the flood were refused", refused)
	}
}

func sendGet(t *testing.T, address, path string) *net.TCPConn {
	t.Helper()
	conn := connect(t, address)
	send(t, conn, "GET "+path+" HTTP/1.1\r\nHost: a\r\n\r\n")
	return conn
}

func answerOn(t *testing.T, conn net.Conn) *http.Response {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	testkit.Check(t, err)
	return response
}

func TestAFullQueueRefusesAtOnceAndOneWhoHasGoneLeavesIt(t *testing.T) {
	paths := make(chan string, 9)
	release := make(chan struct{})
	server := newWorker(t, func(_ http.ResponseWriter, r *http.Request) { paths <- r.URL.Path; <-release })
	at := free(t, 1)[0]
	r := site{pool: quickPool(`QueueLength="1"`, server.with(`Concurrency="1"`)), contracts: []contract{{listen: at}}}.run(t)
	sendGet(t, at.String(), "/first")
	<-paths
	// Whichever comes second is refused, while the server is still held.
	rivals := []*net.TCPConn{sendGet(t, at.String(), "/gone"), sendGet(t, at.String(), "/gone")}
	answers := make(chan *http.Response, 2)
	for _, conn := range rivals {
		go func() {
			response, _ := http.ReadResponse(bufio.NewReader(conn), nil)
			answers <- response
		}()
	}
	if response := <-answers; response.StatusCode != http.StatusServiceUnavailable || response.Header.Get("Retry-After") != "7" {
		t.Errorf("a full queue gives %+v", response)
	}
	rivals[0].Close()
	rivals[1].Close()
	r.awaitMetric(t, 1, "requests_total", `outcome="left"`)
	last := sendGet(t, at.String(), "/last")
	close(release)
	if status, path := answerOn(t, last).StatusCode, <-paths; status != http.StatusOK || path != "/last" {
		t.Errorf("the server was next asked for %s, and the last user got %d", path, status)
	}
}

func TestARequestWaitsOnlyForTheQueuesTimeout(t *testing.T) {
	server := newWorker(t, taking(patience))
	at := free(t, 1)[0]
	site{pool: quickPool(`QueueTimeout="50 ms"`, server.with(`Concurrency="1"`)), contracts: []contract{{listen: at}}}.run(t)
	sendGet(t, at.String(), "/")
	eventually(t, "the slot was taken", func() bool { return server.going.Load() == 1 })
	if response := answerOn(t, sendGet(t, at.String(), "/")); response.StatusCode != http.StatusServiceUnavailable {
		t.Error(response.Status)
	}
}

func TestTheMaximumThroughputIsOneOverAllDispatchers(t *testing.T) {
	address, _ := runOne(t, webServer(t, taking(0)), contract{resources: "<MaximumThroughput>1/h</MaximumThroughput>", on: []int{0, 1}})
	for i := range 6 { // with so many open, some are on the other dispatcher
		response := answerOn(t, sendGet(t, address, "/"))
		wait, _ := time.ParseDuration(response.Header.Get("Retry-After") + "s")
		if i == 0 && response.StatusCode != http.StatusOK || i > 0 && (response.StatusCode != http.StatusTooManyRequests || wait < 20*time.Minute) {
			t.Errorf("request %d gets %s, %v", i, response.Status, response.Header)
		}
	}
}

func TestAConnectionIsATCPServicesRequest(t *testing.T) {
	address, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) { send(t, conn, "hello") }),
		contract{kind: "AudioService", resources: "<MaximumThroughput>1/h</MaximumThroughput>"})
	if got := readAll(t, connect(t, address)); got != "hello" || !cut(address) {
		t.Errorf("the first got %q, or the second was not cut", got)
	}
}

// cut reports whether a connection is reset with nothing sent.
func cut(address string) bool {
	conn, err := net.Dial("tcp", address)
	if err == nil {
		defer conn.Close()
		_, err = conn.Read(make([]byte, 1))
	}
	return errors.Is(err, syscall.ECONNRESET)
}

func TestAnOverrunIsAViolationAndIsNotCutOff(t *testing.T) {
	address, r := runOne(t, webServer(t, func(w http.ResponseWriter, _ *http.Request) {
		send(t, w, "slow ")
		w.(http.Flusher).Flush()
		time.Sleep(60 * ms)
		send(t, w, "but whole")
	}), contract{resources: "<MaximumServiceTime>20 ms</MaximumServiceTime>"})
	if got := readAll(t, ask(t, address, "a", "").Body); got != "slow but whole" {
		t.Errorf("got %q", got)
	}
	r.awaitLog(t, "violation", "objective=service-time")
	if good, all := r.metric("objective_good_total"), r.metric("objective_events_total"); good != 0 || all != 1 {
		t.Errorf("%v of %v were good", good, all)
	}
}

func TestReliabilityAndUptimeAreCountedByClass(t *testing.T) {
	server := newWorker(t, func(w http.ResponseWriter, r *http.Request) {
		status, _ := strconv.Atoi(r.URL.RawQuery)
		w.WriteHeader(status)
	})
	at, r := runPool(t, contract{classes: `<Class Name="api"><Match Path="/api"/><Reliability>99%</Reliability><Uptime>99%</Uptime></Class>`}, server.with(""))
	for path := range strings.FieldsSeq("/api?200 /api?404 /api?500 /other?500") {
		answerOn(t, sendGet(t, at.String(), path))
	}
	r.awaitMetric(t, 3, "objective_events_total", `class="api"`, "reliability")
	r.awaitMetric(t, 2, "objective_good_total", `class="api"`, "reliability")
	eventually(t, "it was seen up", func() bool { return r.metric("objective_good_total", "uptime") > 0 })
	server.kill()
	answerOn(t, sendGet(t, at.String(), "/api"))
	eventually(t, "it was seen down", func() bool {
		return r.metric("objective_events_total", "uptime") > r.metric("objective_good_total", "uptime")+1
	})
}

func TestOnlyTheStreamsThatTheGuaranteeCarriesAreAdmitted(t *testing.T) {
	address, r := runOne(t, tcpServer(t, func(conn *net.TCPConn) {
		for _, piece := range []string{"a", "b"} {
			send(t, conn, piece)
			time.Sleep(80 * ms)
		}
		_, _ = io.Copy(io.Discard, conn)
	}), contract{kind: "AudioService", on: []int{0, 1}, resources: `{bandwidth 40 kB/s}<Streams Bandwidth="16 kB/s" LongestStall="30 ms"/>`})
	listen := func() net.Conn {
		conn := connect(t, address)
		_, err := io.ReadFull(conn, make([]byte, 2))
		testkit.Check(t, err)
		return conn
	}
	first := listen()
	_ = listen()
	if !cut(address) {
		t.Error("a third stream is admitted")
	}
	first.Close()
	r.awaitLog(t, "violation", "objective=stall")
	listen()
	if stall := r.metric("longest_stall_seconds"); stall < 0.03 {
		t.Errorf("the longest stall is %v", stall)
	}
}

func TestASlotIsNotFreeWhileItsServerWorksForOneWhoHasGone(t *testing.T) {
	for _, request := range []string{"GET / HTTP/1.1\r\nHost: a\r\n\r\n", "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 0\r\n\r\n"} {
		t.Run(request[:4], func(t *testing.T) {
			told := make(chan struct{})
			done := make(chan struct{})
			server := newWorker(t, func(_ http.ResponseWriter, r *http.Request) {
				<-r.Context().Done()
				close(told)
				<-done
			})
			at, r := runPool(t, contract{}, server.with(`Concurrency="1"`))
			conn := connect(t, at.String())
			send(t, conn, request)
			eventually(t, "it arrived", func() bool { return server.arrived.Load() == 1 })
			conn.Close()
			<-told
			server.does(taking(0))
			next := sendGet(t, at.String(), "/")
			time.Sleep(100 * ms)
			if server.arrived.Load() > 1 {
				t.Error("the server has two at once")
			}
			close(done)
			answerOn(t, next)
			r.awaitMetric(t, 1, "requests_total", `outcome="left"`)
		})
	}
}

func TestIdleConnectionsLeaveASlotForAGuarantee(t *testing.T) {
	server := newWorker(t, taking(0))
	at := free(t, 2)
	site{pool: quickPool(`Throughput="100"`, server.with(`Concurrency="4"`)), contracts: []contract{
		{kind: "AudioService", listen: at[0]}, {listen: at[1], resources: "{throughput 5}"},
	}}.run(t)
	for range 3 {
		answerOn(t, sendGet(t, at[0].String(), "/"))
	}
	sendGet(t, at[0].String(), "/")
	time.Sleep(50 * ms)
	if response := answerOn(t, sendGet(t, at[1].String(), "/")); response.StatusCode != http.StatusOK {
		t.Error(response.Status)
	}
}
