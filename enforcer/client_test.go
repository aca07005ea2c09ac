package enforcer_test

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

// testTimeout only keeps a broken test from hanging.
const testTimeout = time.Minute

func connect(t *testing.T, address string) *net.TCPConn {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	testkit.Check(t, err)
	t.Cleanup(func() { conn.Close() })
	testkit.Check(t, conn.SetDeadline(time.Now().Add(testTimeout)))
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

// post sends a POST request on a new connection.
func post(t *testing.T, address, host, body string) *http.Response {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, "http://"+address, strings.NewReader(body))
	testkit.Check(t, err)
	request.Host = host
	client := &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: testTimeout}
	response, err := client.Do(request)
	testkit.Check(t, err)
	t.Cleanup(func() { response.Body.Close() })
	return response
}

// sendGet sends a GET request on a new connection, and returns without reading the response.
func sendGet(t *testing.T, address, path string) *net.TCPConn {
	t.Helper()
	conn := connect(t, address)
	send(t, conn, "GET "+path+" HTTP/1.1\r\nHost: a\r\n\r\n")
	return conn
}

func readResponse(t *testing.T, conn net.Conn) *http.Response {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	testkit.Check(t, err)
	return response
}

// clients is a closed-loop load generator: each client sends its next request once it has a response.
type clients struct {
	stop func()

	// mu guards statuses, which counts the responses by status code, with 0 for no response.
	mu       sync.Mutex
	statuses map[int]int
}

func startClients(t *testing.T, method string, addr netip.AddrPort, path string, count int) *clients {
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	transport := &http.Transport{MaxIdleConnsPerHost: count}
	c := &clients{statuses: map[int]int{}}
	c.stop = func() {
		cancel()
		running.Wait()
		transport.CloseIdleConnections()
	}
	t.Cleanup(c.stop)
	for range count {
		running.Go(func() {
			for {
				request, _ := http.NewRequestWithContext(ctx, method, "http://"+addr.String()+path, nil)
				status := roundTripStatus(transport, request)
				if ctx.Err() != nil {
					return
				}
				c.mu.Lock()
				c.statuses[status]++
				c.mu.Unlock()
				if status != http.StatusOK {
					time.Sleep(5 * ms) // Otherwise a refused client would take the processor from everything else.
				}
			}
		})
	}
	return c
}

// roundTripStatus sends a request and reads the whole response. It returns the status code, or 0 on any failure.
func roundTripStatus(transport http.RoundTripper, request *http.Request) int {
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

// counts returns how many requests have had status 200, and how many have had any other outcome.
func (c *clients) counts() (good, bad int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	total := 0
	for _, n := range c.statuses {
		total += n
	}
	good = c.statuses[http.StatusOK]
	return good, total - good
}

// awaitServed waits for n more responses with status 200.
func (c *clients) awaitServed(t *testing.T, n int) {
	t.Helper()
	before, _ := c.counts()
	eventually(t, "requests were served", func() bool {
		now, _ := c.counts()
		return now >= before+n
	})
}
