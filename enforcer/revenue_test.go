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
	server := newWorker(t, taking(5*ms))
	at := free(t, 1)[0]
	// One session is guaranteed, and no other could pay: it would be sure of its penalty.
	r := site{pool: quickPool(`Throughput="1/min" QueueLength="1" QueueTimeout="1 ms"`, server.with(`Concurrency="1"`)), contracts: []contract{{
		listen: at, resources: "{throughput 1/min}<MaximumThroughput>4/s</MaximumThroughput>",
		classes: `<Sessions Requests="12" Rate="1/min" Wait="0.001 ms" Charge="0.10" Penalty="2"/>`,
	}}}.run(t)
	jar, _ := cookiejar.New(nil)
	browser, url := &http.Client{Jar: jar}, "http://"+at.String()
	token := fetch(t, browser, url, "").Header.Get("Esla-Session")
	for _, shown := range []string{"", strings.ToLower(token), token[:11] + strings.Repeat("A", len(token)-11)} {
		if response := fetch(t, http.DefaultClient, url, shown); response.StatusCode != http.StatusServiceUnavailable || response.Header.Get("Retry-After") != "7" {
			t.Errorf("a user with the token %q gets %s", shown, response.Status)
		}
	}
	// Neither the maximum, nor the queue's length or timeout, turns any of these away.
	var rest sync.WaitGroup
	for i := range 11 {
		rest.Go(func() {
			response := fetch(t, []*http.Client{browser, http.DefaultClient}[i%2], url, []string{"", token}[i%2])
			if response.StatusCode != http.StatusOK || len(response.Cookies()) > 0 {
				t.Errorf("a request of the session gets %s, %v", response.Status, response.Header)
			}
		})
	}
	rest.Wait()
	r.awaitMetric(t, 0.1, "money_total", "session-charges")
	r.awaitMetric(t, 2, "money_total", "session-penalties")
}

func TestASessionKeepsToItsDispatcher(t *testing.T) {
	address, r := runOne(t, webServer(t, taking(0)), contract{on: []int{0, 1}, classes: `<Sessions Requests="8" Rate="1" Wait="1" Charge="1" Penalty="1"/>`})
	token := answerOn(t, sendGet(t, address, "/")).Header.Get("Esla-Session")
	for range 7 { // with so many open, some connections are on the other
		conn := connect(t, address)
		send(t, conn, "GET / HTTP/1.1\r\nHost: a\r\nEsla-Session: "+token+"\r\n\r\n")
		if other := answerOn(t, conn).Header.Get("Esla-Session"); other != "" {
			t.Fatal("a request starts another session")
		}
	}
	r.awaitMetric(t, 1, "money_total", "session-charges")
}

func TestSurgeCapacityGoesToTheServiceThatPaysForIt(t *testing.T) {
	server := newWorker(t, taking(10*ms))
	at := free(t, 2)
	terms := func(reward string) string {
		return `<Surge Normal="20" Limit="1000" Within="500 ms" Penalty="1" Reward="` + reward + `" Interval="1 s"/>`
	}
	r := site{pool: quickPool(`Throughput="200"`, server.with(`Concurrency="2"`)), contracts: []contract{
		{listen: at[0], resources: terms("0.01")}, {listen: at[1], resources: terms("0.5")},
	}}.run(t)
	cheap := visit(t, http.MethodGet, at[0], "/", 2)
	dear := visit(t, http.MethodGet, at[1], "/", 2)
	eventually(t, "the one that pays had most", func() bool {
		before, _ := cheap.counts()
		dear.more(t, 100)
		after, _ := cheap.counts()
		return after > before && after-before < 30
	})
	eventually(t, "it was rewarded", func() bool { return r.metric("money_total", `contract="c1"`, "surge-rewards") > 0 })
	if r.metric("requests_total", `contract="c0"`, `outcome="refused"`) == 0 {
		t.Error("nothing of the other was refused")
	}
}
