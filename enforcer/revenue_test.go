package enforcer_test

import (
	"net/http"
	"net/http/cookiejar"
	"strings"
	"sync"
	"testing"

	"example.com/esla/internal/testkit"
)

func fetch(t *testing.T, client *http.Client, url, token string) *http.Response {
	request, _ := http.NewRequest(http.MethodGet, url, nil)
	request.Close = true
	if token != "" {
		request.Header.Set("Esla-Session", token)
	}
	response, err := client.Do(request)
	testkit.Check(t, err)
	response.Body.Close()
	return response
}

func TestAnAcceptedSessionIsServedWholeAndARefusedOneNotAtAll(t *testing.T) {
	server := newBackend(t, respondAfter(50*ms))
	addr := testkit.FreeAddress(t)
	// One session is guaranteed, and no other could pay: it would be sure of its penalty.
	pool := fastCyclePool(`Throughput="1/min" QueueLength="1" QueueTimeout="1 ms"`, server.xml(`Concurrency="1"`))
	r := site{pool: pool, contracts: []contract{{
		listen: addr, resources: "{throughput 1/min}<MaximumThroughput>4/s</MaximumThroughput>",
		classes: `<Sessions Requests="12" Rate="1/min" Wait="0.001 ms" Charge="0.10" Penalty="2"/>`,
	}}}.run(t)
	jar, _ := cookiejar.New(nil)
	browser := &http.Client{Jar: jar}
	url := "http://" + addr.String()
	token := fetch(t, browser, url, "").Header.Get("Esla-Session")
	for _, invalid := range []string{"", strings.ToLower(token), token[:11] + strings.Repeat("A", len(token)-11)} {
		response := fetch(t, http.DefaultClient, url, invalid)
		if response.StatusCode != http.StatusServiceUnavailable || response.Header.Get("Retry-After") != "7" {
			t.Errorf("a client with the token %q gets %s", invalid, response.Status)
		}
	}
	// Neither the maximum, nor the queue's length or timeout, turns any of these away.
	var rest sync.WaitGroup
	for i := range 11 {
		rest.Go(func() {
			// Half the requests carry the session in a cookie, and half in a header.
			var response *http.Response
			if i%2 == 0 {
				response = fetch(t, browser, url, "")
			} else {
				response = fetch(t, http.DefaultClient, url, token)
			}
			if response.StatusCode != http.StatusOK || len(response.Cookies()) > 0 {
				t.Errorf("a request of the session gets %s, %v", response.Status, response.Header)
			}
		})
	}
	rest.Wait()
	r.awaitMetric(t, 0.1, "money_total", "session-charges")
	r.awaitMetric(t, 2, "money_total", "session-penalties")
}

func TestASessionSticksToItsDispatcher(t *testing.T) {
	const sessions = `<Sessions Requests="8" Rate="1" Wait="1" Charge="1" Penalty="1"/>`
	address, r := runOne(t, webServer(t, respondAfter(0)), contract{on: []int{0, 1}, classes: sessions})
	token := readResponse(t, sendGet(t, address, "/")).Header.Get("Esla-Session")
	for range 7 { // with so many open, some connections are on the other
		conn := connect(t, address)
		send(t, conn, "GET / HTTP/1.1\r\nHost: a\r\nEsla-Session: "+token+"\r\n\r\n")
		if other := readResponse(t, conn).Header.Get("Esla-Session"); other != "" {
			t.Fatal("a request starts another session")
		}
	}
	r.awaitMetric(t, 1, "money_total", "session-charges")
}

func TestSurgeCapacityGoesToTheServiceThatPaysForIt(t *testing.T) {
	server := newBackend(t, respondAfter(50*ms))
	addr := testkit.FreeAddresses(t, 2)
	terms := func(reward string) string {
		return `<Surge Normal="2" Limit="200" Within="1 s" Penalty="1" Reward="` + reward + `" Interval="1 s"/>`
	}
	r := site{pool: fastCyclePool(`Throughput="40"`, server.xml(`Concurrency="2"`)), contracts: []contract{
		{listen: addr[0], resources: terms("0.01")}, {listen: addr[1], resources: terms("0.5")},
	}}.run(t)
	cheap := startClients(t, http.MethodGet, addr[0], "/", 2)
	lucrative := startClients(t, http.MethodGet, addr[1], "/", 2)
	eventually(t, "the service that pays more got most requests served", func() bool {
		before, _ := cheap.counts()
		lucrative.awaitServed(t, 50)
		after, _ := cheap.counts()
		return after > before && after-before < 15
	})
	eventually(t, "the reward was counted", func() bool {
		return r.metric("money_total", `contract="c1"`, "surge-rewards") > 0
	})
	if r.metric("requests_total", `contract="c0"`, `outcome="refused"`) == 0 {
		t.Error("no request of the cheap service was refused")
	}
}
