package enforcer_test

import (
	"bufio"
	"errors"
	"fmt"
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

// The servers answer one request at a time, when the test says so. The order of service then shows the guarantee on a
// machine of any speed. Package dispatcher tests the rates and response times under a flood, on a virtual clock.
func TestAFloodAtTenTimesThePoolLeavesAnothersPromisesIntact(t *testing.T) {
	const slots, queueLength = 4, 20
	arrivals := make(chan string, 2*queueLength+slots)
	answer := make(chan struct{})
	hold := func(_ http.ResponseWriter, r *http.Request) {
		arrivals <- r.URL.Path
		<-answer
	}
	first := newBackend(t, hold)
	second := newBackend(t, hold)
	addr := testkit.FreeAddresses(t, 2)
	pool := fmt.Sprintf(`<Pool Name="p" Cycle="1 h" Throughput="100" QueueLength="%d" QueueTimeout="1 h">%s%s</Pool>`,
		queueLength, first.xml(`Concurrency="2"`), second.xml(`Concurrency="2"`))
	r := site{pool: pool, contracts: []contract{
		{listen: addr[0], priority: 1},
		{listen: addr[1], priority: 2, resources: "{throughput 30}"},
	}}.run(t)
	answerAll := sync.OnceFunc(func() { close(answer) })
	defer answerAll()

	// overfill sends more requests than fit, because only a refusal shows that the service's queue is full.
	sent := 0
	fullQueues := 0
	overfill := func(address, path string, requests int) {
		for range requests {
			sendGet(t, address, path)
		}
		sent += requests
		fullQueues++
		eventually(t, "each request had a slot, a place in the queue or a refusal", func() bool {
			refused := int(r.metric("requests_total", `outcome="refused"`))
			return len(arrivals)+fullQueues*queueLength+refused == sent
		})
	}
	overfill(addr[0].String(), "/flood", 10*slots)
	overfill(addr[1].String(), "/shop", queueLength+slots)
	for range slots {
		<-arrivals
	}
	for turn := range queueLength {
		answer <- struct{}{}
		if path := <-arrivals; path != "/shop" {
			t.Fatalf("free slot %d goes to %s", turn+1, path)
		}
	}
	answerAll()
	r.awaitMetric(t, 2*queueLength+slots, "requests_total", `outcome="served"`)
}

func TestAFullQueueRefusesAtOnceAndADisconnectedClientLeavesIt(t *testing.T) {
	paths := make(chan string, 9)
	release := make(chan struct{})
	server := newBackend(t, func(_ http.ResponseWriter, r *http.Request) {
		paths <- r.URL.Path
		<-release
	})
	addr := testkit.FreeAddress(t)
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
	addr := testkit.FreeAddress(t)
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
	begun := make(chan struct{})
	address, r := runOne(t, webServer(t, func(w http.ResponseWriter, _ *http.Request) {
		send(t, w, "slow ")
		w.(http.Flusher).Flush()
		<-begun // The delay starts only when the proxy is waiting for more.
		time.Sleep(200 * ms)
		send(t, w, "but whole")
	}), contract{resources: "<MaximumServiceTime>20 ms</MaximumServiceTime>"})
	response := post(t, address, "a", "")
	close(begun)
	if got := readAll(t, response.Body); got != "slow but whole" {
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
		send(t, conn, "a")
		_, _ = io.Copy(conn, conn)
	}), contract{
		kind:      "AudioService",
		on:        []int{0, 1},
		resources: `{bandwidth 40 kB/s}<Streams Bandwidth="16 kB/s" LongestStall="30 ms"/>`,
	})
	openStream := func() net.Conn {
		conn := connect(t, address)
		got := readAll(t, io.LimitReader(conn, 1))
		time.Sleep(200 * ms) // The stream stalls until the server has something to echo.
		send(t, conn, "b")
		got += readAll(t, io.LimitReader(conn, 1))
		if got != "ab" {
			t.Fatalf("a stream gets %q", got)
		}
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
	addr := testkit.FreeAddresses(t, 2)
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
