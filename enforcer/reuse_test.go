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

const plainAnswer = "HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nmine"

// Whatever a server does with one request, the next gets its own answer, and on the
// same connection only if that is safe.
func TestAServersConnectionIsUsedAgainOnlyWhenItIsClean(t *testing.T) {
	const stray = "HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nother"
	for name, c := range map[string]struct {
		method, answer string
		// then is sent once the first answer has arrived, and closes the connection on the next request if it is "race".
		then        string
		connections int64
	}{
		"plain":              {"GET", plainAnswer, "", 1},
		"chunked":            {"GET", "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\nSum: 1\r\n\r\n", "", 1},
		"after hints":        {"GET", "HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n" + plainAnswer, "", 1},
		"head":               {"HEAD", strings.TrimSuffix(plainAnswer, "mine"), "", 1},
		"head with a body":   {"HEAD", plainAnswer, "", 2},
		"told to close":      {"GET", "HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n", "", 2},
		"too much at once":   {"GET", plainAnswer + stray, "", 2},
		"too much later":     {"GET", plainAnswer, stray, 2},
		"closed as it is in": {"GET", plainAnswer, "race", 2},
		"no HTTP":            {"GET", "hello\r\n\r\n", "", 2},
		"an endless head":    {"GET", "HTTP/1.1 200 OK\r\nA: " + strings.Repeat("a", 11<<20), "", 2},
	} {
		t.Run(name, func(t *testing.T) {
			var connections atomic.Int64
			first := make(chan net.Conn, 1)
			address, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) {
				n := connections.Add(1)
				reader := bufio.NewReader(conn)
				for r, err := http.ReadRequest(reader); err == nil; r, err = http.ReadRequest(reader) {
					answer := plainAnswer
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
