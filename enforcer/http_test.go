package enforcer_test

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/coder/websocket"

	"example.com/esla/internal/testkit"
)

func echo(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	fmt.Fprint(w, string(body))
}

func endless(w http.ResponseWriter, _ *http.Request) { _, _ = io.Copy(w, testkit.Endless{}) }

func TestRequestsPassUnchangedOnKeepAliveConnections(t *testing.T) {
	address, _ := runOne(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Content-Type"] = nil
		w.Header().Set("X-Peer", r.RemoteAddr)
		fmt.Fprintf(w, "<html>%s %s from %q, %q",
			r.Host, r.RequestURI, r.Header["X-Forwarded-For"], r.Header["Accept-Encoding"])
	}), contract{})
	conn := connect(t, address)
	reader := bufio.NewReader(conn)
	peers := map[string]bool{}
	for range 3 {
		send(t, conn, "GET /a%2Fb|//c?x=1;y=%zz HTTP/1.1\r\nHost: shop.example\r\nX-Forwarded-For: 192.0.2.1\r\n\r\n")
		response, err := http.ReadResponse(reader, nil)
		testkit.Check(t, err)
		const want = `<html>shop.example /a%2Fb|//c?x=1;y=%zz from ["127.0.0.1"], []`
		if got := readAll(t, response.Body); got != want || response.Header["Content-Type"] != nil {
			t.Errorf("got %s, with %v", got, response.Header)
		}
		peers[response.Header.Get("X-Peer")] = true
	}
	if len(peers) != 1 {
		t.Errorf("the server saw %d connections, want 1", len(peers))
	}
}

func TestResponsesStream(t *testing.T) {
	for _, length := range []string{"", "11"} {
		seen := make(chan struct{})
		address, _ := runOne(t, webServer(t, func(w http.ResponseWriter, _ *http.Request) {
			if length != "" {
				w.Header().Set("Content-Length", length)
			}
			fmt.Fprintln(w, "first")
			w.(http.Flusher).Flush()
			<-seen
			fmt.Fprintln(w, "last")
		}), contract{})
		reader := bufio.NewReader(post(t, address, "", "").Body)
		first, err := reader.ReadString('\n')
		close(seen)
		if got := first + readAll(t, reader); err != nil || got != "first\nlast\n" {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestAnUploadIsWholeWhenTheServerAnswersFirst(t *testing.T) {
	address, _ := runOne(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).EnableFullDuplex()
		w.(http.Flusher).Flush()
		n, _ := io.Copy(io.Discard, r.Body)
		fmt.Fprint(w, n, r.Trailer)
	}), contract{})
	conn := connect(t, address)
	const head = "POST / HTTP/1.1\r\nHost: shop.example\r\nTrailer: X-Sum\r\nTransfer-Encoding: chunked\r\n\r\n"
	send(t, conn, head+"1\r\nx\r\n")
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	testkit.Check(t, err)
	send(t, conn, "100000\r\n"+strings.Repeat("x", 1<<20)+"\r\n0\r\nX-Sum: 42\r\n\r\n")
	if got := readAll(t, response.Body); got != "1048577 map[X-Sum:[42]]" {
		t.Errorf("the server got %s", got)
	}
}

func TestASimultaneousBurstIsPartlyRefused(t *testing.T) {
	const burst = 100
	var arrived sync.WaitGroup
	arrived.Add(burst)
	turn := make(chan struct{})
	address, _ := runOne(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		arrived.Done()
		<-turn
		endless(w, r)
	}), contract{resources: "<MaximumBandwidth>20 kB/s</MaximumBandwidth>"})
	statuses := make(chan string, burst)
	for range burst {
		conn := connect(t, address)
		send(t, conn, "GET / HTTP/1.1\r\nHost: shop.example\r\n\r\n")
		go func() {
			line, _ := bufio.NewReader(conn).ReadString('\n')
			statuses <- line
		}()
	}
	arrived.Wait()
	refused := 0
	for range burst {
		turn <- struct{}{}
		if strings.Contains(<-statuses, "503") {
			refused++
		}
	}
	if refused < burst/2 || refused == burst {
		t.Errorf("%d of %d were refused", refused, burst)
	}
}

func TestWebSocket(t *testing.T) {
	address, _ := runOne(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		if socket, err := websocket.Accept(w, r, nil); err == nil {
			conn := websocket.NetConn(t.Context(), socket, websocket.MessageBinary)
			_, _ = io.Copy(conn, conn)
		}
	}), contract{resources: "<MaximumBandwidth>500 kB/s</MaximumBandwidth>"})
	socket, _, err := websocket.Dial(t.Context(), "ws://"+address, nil)
	testkit.Check(t, err)
	conn := websocket.NetConn(t.Context(), socket, websocket.MessageBinary)
	for _, message := range []string{"hello", strings.Repeat("0123456789", 10_000)} {
		send(t, conn, message)
		if got := readAll(t, io.LimitReader(conn, int64(len(message)))); got != message {
			t.Errorf("%d bytes came back as %d others", len(message), len(got))
		}
	}
	testkit.Check(t, conn.Close())
}

func TestAnHTTPClientsHalfCloseKeepsItsResponse(t *testing.T) {
	body := strings.Repeat("x", 100_000)
	address, _ := runOne(t, webServer(t, echo), contract{resources: "<MaximumBandwidth>500 kB/s</MaximumBandwidth>"})
	conn := connect(t, address)
	send(t, conn, "POST / HTTP/1.0\r\nContent-Length: 100000\r\n\r\n"+body)
	testkit.Check(t, conn.CloseWrite())
	if got := readAll(t, conn); !strings.HasSuffix(got, "\r\n\r\n"+body) {
		t.Errorf("got %d bytes: %.100q", len(got), got)
	}
}

func TestAClientThatDisconnectsFreesItsServer(t *testing.T) {
	arrived := make(chan struct{})
	freed := make(chan struct{})
	address, _ := runOne(t, webServer(t, func(_ http.ResponseWriter, r *http.Request) {
		close(arrived)
		<-r.Context().Done()
		close(freed)
	}), contract{})
	conn := connect(t, address)
	send(t, conn, "GET / HTTP/1.1\r\nHost: shop.example\r\n\r\n")
	<-arrived
	conn.Close()
	<-freed
}

func TestHostsShareAnAddressAcrossDispatchersAndTerms(t *testing.T) {
	listen := testkit.FreeAddress(t)
	const wildcard = "<Host>a.example</Host><Host>*.a.example</Host>"
	const noBandwidth = "<MaximumBandwidth>0</MaximumBandwidth>"
	site{servers: []string{webServer(t, echo)}, contracts: []contract{
		{listen: listen, extra: wildcard, on: []int{0, 1}, dates: "- 9000-12-31"},
		{listen: listen, extra: "<Host>a.example</Host>", dates: "9001-01-01 -", resources: noBandwidth},
		{listen: listen, extra: "<Host>b.example</Host>", on: []int{1}, resources: noBandwidth},
		{listen: listen, extra: "<Host>c.example</Host>", dates: "9001-01-01 -"},
	}}.run(t)
	for host, want := range map[string]string{
		"a.example": "200 body", "WWW.A.Example:80": "200 body",
		"b.example": "503 the service's maximum bandwidth is 0\n",
		"c.example": "503 the service's contract is not in force\n",
		"d.example": "421 no service here has that host name\n",
	} {
		response := post(t, listen.String(), host, "body")
		if got := fmt.Sprint(response.StatusCode, " ", readAll(t, response.Body)); got != want {
			t.Errorf("%s: got %q, want %q", host, got, want)
		}
	}
}

func TestAFullServiceAnswers503AndItsNeighbourIsServed(t *testing.T) {
	addresses := testkit.FreeAddresses(t, 2)
	site{servers: []string{webServer(t, endless)}, contracts: []contract{
		{listen: addresses[0], resources: "<MaximumBandwidth>20 kB/s</MaximumBandwidth>"},
		{listen: addresses[1]},
	}}.run(t)
	first := post(t, addresses[0].String(), "", "")
	var last *http.Response
	eventually(t, "a connection is refused", func() bool {
		last = post(t, addresses[0].String(), "", "")
		return last.StatusCode != http.StatusOK
	})
	if last.StatusCode != http.StatusServiceUnavailable || last.Header.Get("Retry-After") != "7" {
		t.Errorf("refused with %s and %v", last.Status, last.Header)
	}
	for _, response := range []*http.Response{first, post(t, addresses[1].String(), "", "")} {
		_, err := io.CopyN(io.Discard, response.Body, 2000)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Errorf("got %s, %v", response.Status, err)
		}
	}
}

func TestADeadServerIsLoggedAndSkipped(t *testing.T) {
	addresses := testkit.FreeAddresses(t, 2)
	dead := addresses[0].String()
	listen := addresses[1]
	r := site{servers: []string{dead, webServer(t, echo)}, contracts: []contract{{listen: listen}}}.run(t)
	for range 4 {
		if got := readAll(t, post(t, listen.String(), "", "body").Body); got != "body" {
			t.Errorf("with one server alive, got %q", got)
		}
	}
	if log := r.logged(); strings.Count(log, "server="+dead) != 1 || !strings.Contains(log, "refused") {
		t.Errorf("the log is %q", log)
	}

	address, _ := runOne(t, dead, contract{})
	response := post(t, address, "", "")
	got := readAll(t, response.Body)
	saysWhyButNotWhere := strings.Contains(got, "refused") && !strings.Contains(got, dead)
	if response.StatusCode != http.StatusBadGateway || !saysWhyButNotWhere {
		t.Errorf("with none alive, got %s: %s", response.Status, got)
	}
}
