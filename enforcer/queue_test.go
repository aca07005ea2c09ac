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
	first := newBackend(t, respondAfter(40*ms))
	second := newBackend(t, respondAfter(40*ms))
	addr := freeAddresses(t, 2)
	pool := fastCyclePool(`Throughput="100"`, first.xml(`Concurrency="2"`), second.xml(`Concurrency="2"`))
	const objective = `<Class Name="all"><ResponseTime Within="500 ms" Percentile="90%"/></Class>`
	r := site{pool: pool, contracts: []contract{
		{listen: addr[0], priority: 1},
		{listen: addr[1], priority: 2, resources: "{throughput 30}", classes: objective},
	}}.run(t)
	transport := &http.Transport{MaxIdleConnsPerHost: 1000}
	defer transport.CloseIdleConnections()
	var flood, shop sync.WaitGroup
	const ticks = 100
	for tick := range ticks {
		for range 40 {
			request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+addr[0].String(), nil)
			flood.Go(func() { roundTripStatus(transport, request) })
		}
		time.Sleep(40 * ms)
		if tick >= ticks/5 {
			request, _ := http.NewRequest(http.MethodGet, "http://"+addr[1].String(), nil)
			shop.Go(func() { roundTripStatus(transport, request) })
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

func TestAFullQueueRefusesAtOnceAndADisconnectedClientLeavesIt(t *testing.T) {
	paths := make(chan string, 9)
	release := make(chan struct{})
	server := newBackend(t, func(_ http.ResponseWriter, r *http.Request) {
		paths <- r.URL.Path
		<-release
	})
	addr := freeAddresses(t, 1)[0]
	pool := fastCyclePool(`QueueLength="1"`, server.xml(`Concurrency="1"`))
	r := site{pool: pool, contracts: []contract{{listen: addr}}}.run(t)
	sendGet(t, addr.String(), "/first")
	<-paths
	// Whichever comes second is refused, while the server is still held.
	rivals := []*net.TCPConn{sendGet(t, addr.String(), "/gone"), sendGet(t, addr.String(), "/gone")}
	answers := make(chan *http.Response, 2)
	for _, conn := range rivals {
		go func() {
			response, _ := http.ReadResponse(bufio.NewReader(conn), nil)
			answers <- response
		}()
	}
	response := <-answers
	if response.StatusCode != http.StatusServiceUnavailable || response.Header.Get("Retry-After") != "7" {
		t.Errorf("a full queue answers %+v", response)
	}
	rivals[0].Close()
	rivals[1].Close()
	r.awaitMetric(t, 1, "requests_total", `outcome="left"`)
	last := sendGet(t, addr.String(), "/last")
	close(release)
	status := readResponse(t, last).StatusCode
	path := <-paths
	if status != http.StatusOK || path != "/last" {
		t.Errorf("the server was next asked for %s, and the last client got %d", path, status)
	}
}

func TestARequestWaitsOnlyForTheQueuesTimeout(t *testing.T) {
	server := newBackend(t, respondAfter(testTimeout))
	addr := freeAddresses(t, 1)[0]
	pool := fastCyclePool(`QueueTimeout="50 ms"`, server.xml(`Concurrency="1"`))
	site{pool: pool, contracts: []contract{{listen: addr}}}.run(t)
	sendGet(t, addr.String(), "/")
	eventually(t, "the slot was taken", func() bool { return server.inProgress.Load() == 1 })
	response := readResponse(t, sendGet(t, addr.String(), "/"))
	if response.StatusCode != http.StatusServiceUnavailable {
		t.Error(response.Status)
	}
}

func TestTheMaximumThroughputIsOneOverAllDispatchers(t *testing.T) {
	c := contract{resources: "<MaximumThroughput>1/h</MaximumThroughput>", on: []int{0, 1}}
	address, _ := runOne(t, webServer(t, respondAfter(0)), c)
	for i := range 6 { // with so many open, some are on the other dispatcher
		response := readResponse(t, sendGet(t, address, "/"))
		wait, _ := time.ParseDuration(response.Header.Get("Retry-After") + "s")
		served := response.StatusCode == http.StatusOK
		capped := response.StatusCode == http.StatusTooManyRequests && wait >= 20*time.Minute
		if i == 0 && !served || i > 0 && !capped {
			t.Errorf("request %d gets %s, %v", i, response.Status, response.Header)
		}
	}
}

func TestAConnectionIsATCPServicesRequest(t *testing.T) {
	address, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) { send(t, conn, "hello") }),
		contract{kind: "AudioService", resources: "<MaximumThroughput>1/h</MaximumThroughput>"})
	if got := readAll(t, connect(t, address)); got != "hello" || !isReset(address) {
		t.Errorf("the first got %q, or the second was not reset", got)
	}
}

// isReset reports whether a connection is reset with nothing sent.
func isReset(address string) bool {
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
	if got := readAll(t, post(t, address, "a", "").Body); got != "slow but whole" {
		t.Errorf("got %q", got)
	}
	r.awaitLog(t, "violation", "objective=service-time")
	good := r.metric("objective_good_total")
	all := r.metric("objective_events_total")
	if good != 0 || all != 1 {
		t.Errorf("%v of %v were good", good, all)
	}
}

func TestReliabilityAndUptimeAreCountedByClass(t *testing.T) {
	server := newBackend(t, func(w http.ResponseWriter, r *http.Request) {
		status, _ := strconv.Atoi(r.URL.RawQuery)
		w.WriteHeader(status)
	})
	const class = `<Class Name="api"><Match Path="/api"/><Reliability>99%</Reliability><Uptime>99%</Uptime></Class>`
	addr, r := runPool(t, contract{classes: class}, server.xml(""))
	for path := range strings.FieldsSeq("/api?200 /api?404 /api?500 /other?500") {
		readResponse(t, sendGet(t, addr.String(), path))
	}
	r.awaitMetric(t, 3, "objective_events_total", `class="api"`, "reliability")
	r.awaitMetric(t, 2, "objective_good_total", `class="api"`, "reliability")
	eventually(t, "the class was seen up", func() bool { return r.metric("objective_good_total", "uptime") > 0 })
	server.kill()
	readResponse(t, sendGet(t, addr.String(), "/api"))
	eventually(t, "the class was seen down", func() bool {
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
	}), contract{
		kind:      "AudioService",
		on:        []int{0, 1},
		resources: `{bandwidth 40 kB/s}<Streams Bandwidth="16 kB/s" LongestStall="30 ms"/>`,
	})
	openStream := func() net.Conn {
		conn := connect(t, address)
		_, err := io.ReadFull(conn, make([]byte, 2))
		testkit.Check(t, err)
		return conn
	}
	first := openStream()
	_ = openStream()
	if !isReset(address) {
		t.Error("a third stream is admitted")
	}
	first.Close()
	r.awaitLog(t, "violation", "objective=stall")
	openStream()
	if stall := r.metric("longest_stall_seconds"); stall < 0.03 {
		t.Errorf("the longest stall is %v", stall)
	}
}

func TestASlotIsNotFreeWhileItsServerWorksForADisconnectedClient(t *testing.T) {
	for _, request := range []string{
		"GET / HTTP/1.1\r\nHost: a\r\n\r\n",
		"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 0\r\n\r\n",
	} {
		t.Run(request[:4], func(t *testing.T) {
			cancelled := make(chan struct{})
			done := make(chan struct{})
			server := newBackend(t, func(_ http.ResponseWriter, r *http.Request) {
				<-r.Context().Done()
				close(cancelled)
				<-done
			})
			addr, r := runPool(t, contract{}, server.xml(`Concurrency="1"`))
			conn := connect(t, addr.String())
			send(t, conn, request)
			eventually(t, "the request arrived", func() bool { return server.arrived.Load() == 1 })
			conn.Close()
			<-cancelled
			server.setHandler(respondAfter(0))
			next := sendGet(t, addr.String(), "/")
			time.Sleep(100 * ms)
			if server.arrived.Load() > 1 {
				t.Error("the server has two at once")
			}
			close(done)
			readResponse(t, next)
			r.awaitMetric(t, 1, "requests_total", `outcome="left"`)
		})
	}
}

func TestIdleConnectionsLeaveASlotForAGuarantee(t *testing.T) {
	server := newBackend(t, respondAfter(0))
	addr := freeAddresses(t, 2)
	site{pool: fastCyclePool(`Throughput="100"`, server.xml(`Concurrency="4"`)), contracts: []contract{
		{kind: "AudioService", listen: addr[0]}, {listen: addr[1], resources: "{throughput 5}"},
	}}.run(t)
	for range 3 {
		readResponse(t, sendGet(t, addr[0].String(), "/"))
	}
	sendGet(t, addr[0].String(), "/")
	time.Sleep(50 * ms)
	if response := readResponse(t, sendGet(t, addr[1].String(), "/")); response.StatusCode != http.StatusOK {
		t.Error(response.Status)
	}
}
