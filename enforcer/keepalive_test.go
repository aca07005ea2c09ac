package enforcer_test

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"example.com/esla/internal/testkit"
)

const plainResponse = "HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nmine"

// Whatever a server does with one request, the next gets its own answer, and on the
// same connection only if that is safe.
func TestAServersConnectionIsReusedOnlyWhenItIsClean(t *testing.T) {
	const stray = "HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nother"
	for name, c := range map[string]struct {
		method, answer string
		// then is sent after the first response has arrived. If it is "race", the server instead closes the
		// connection when the next request arrives.
		then        string
		connections int64
	}{
		"plain": {method: "GET", answer: plainResponse, connections: 1},
		"chunked": {
			method:      "GET",
			answer:      "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\nSum: 1\r\n\r\n",
			connections: 1,
		},
		"after hints": {
			method:      "GET",
			answer:      "HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n" + plainResponse,
			connections: 1,
		},
		"head":             {method: "HEAD", answer: strings.TrimSuffix(plainResponse, "mine"), connections: 1},
		"head with a body": {method: "HEAD", answer: plainResponse, connections: 2},
		"told to close": {
			method:      "GET",
			answer:      "HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n",
			connections: 2,
		},
		"too much at once": {method: "GET", answer: plainResponse + stray, connections: 2},
		"too much later":   {method: "GET", answer: plainResponse, then: stray, connections: 2},
		"closed on reuse":  {method: "GET", answer: plainResponse, then: "race", connections: 2},
		"no HTTP":          {method: "GET", answer: "hello\r\n\r\n", connections: 2},
		"an endless head": {
			method:      "GET",
			answer:      "HTTP/1.1 200 OK\r\nA: " + strings.Repeat("a", 11<<20),
			connections: 2,
		},
	} {
		t.Run(name, func(t *testing.T) {
			var connections atomic.Int64
			first := make(chan net.Conn, 1)
			address, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) {
				n := connections.Add(1)
				reader := bufio.NewReader(conn)
				for {
					r, err := http.ReadRequest(reader)
					if err != nil {
						return
					}
					answer := plainResponse
					if r.URL.Path == "/first" {
						first <- conn
						answer = c.answer
					} else if c.then == "race" && n == 1 {
						return
					}
					_, _ = io.WriteString(conn, answer)
				}
			}), contract{})
			fetch := func(method, path string) string {
				request, _ := http.NewRequest(method, "http://"+address+path, nil)
				response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
				testkit.Check(t, err)
				defer response.Body.Close()
				return readAll(t, response.Body)
			}
			fetch(c.method, "/first")
			if c.then == stray {
				send(t, <-first, stray)
			}
			if got := fetch("GET", "/second"); got != "mine" || connections.Load() != c.connections {
				t.Errorf("the next request gets %q, after %d connections", got, connections.Load())
			}
		})
	}
}
