package enforcer_test

import (
	"errors"
	"io"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

func TestSlowAndIdleClientsAreDisconnectedAndFreeTheirSlots(t *testing.T) {
	t.Parallel()
	// The timeouts are long enough for a prompt client on a busy machine, so the cases wait for them all at once.
	var cases sync.WaitGroup
	defer cases.Wait()
	for name, c := range map[string]struct{ kind, sent string }{
		"silent":          {},
		"part of a head":  {sent: "GET / HTTP/1.1\r\nHo"},
		"part of a body":  {sent: "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nabc"},
		"after a request": {sent: "GET / HTTP/1.1\r\nHost: a\r\n\r\n"},
		"not reading":     {sent: "GET /endless HTTP/1.1\r\nHost: a\r\n\r\n"},
		"upgraded":        {sent: "GET /upgrade HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\n"},
		"no answer":       {sent: "GET /never HTTP/1.1\r\nHost: a\r\n\r\n"},
		"half an answer":  {sent: "GET /half HTTP/1.1\r\nHost: a\r\n\r\n"},
		"relayed":         {kind: "AudioService"},
		"relayed, unread": {kind: "AudioService", sent: "GET /endless HTTP/1.1\r\nHost: a\r\n\r\n"},
	} {
		test := func(t *testing.T) {
			server := newBackend(t, stallingHandler)
			addr := testkit.FreeAddress(t)
			site{
				pool:      fastCyclePool("", server.xml(`Concurrency="1"`)),
				contracts: []contract{{kind: c.kind, listen: addr}},
				network:   "<ClientTimeout>2 s</ClientTimeout><IdleTimeout>3 s</IdleTimeout>",
			}.run(t)
			conn := connect(t, addr.String())
			send(t, conn, c.sent)
			if strings.Contains(c.sent, "\r\n\r\n") {
				eventually(t, "the request had the slot", func() bool { return server.arrived.Load() == 1 })
			}
			if response := readResponse(t, sendGet(t, addr.String(), "/")); response.StatusCode != http.StatusOK {
				t.Errorf("the next client gets %s", response.Status)
			}
			if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
				t.Error("the connection stays open")
			}
		}
		cases.Go(func() { t.Run(name, test) })
	}
}

// stallingHandler keeps a request open in the way that its path names. It answers any other path at once.
func stallingHandler(w http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body)
	switch r.URL.Path {
	case "/endless":
		_, _ = io.Copy(w, testkit.Endless{})
	case "/half":
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	case "/never":
		<-r.Context().Done()
	case "/upgrade":
		conn, _, _ := w.(http.Hijacker).Hijack()
		defer conn.Close()
		_, _ = io.WriteString(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\n")
		_, _ = io.Copy(conn, conn)
	}
}

func TestAnUpgradedConnectionOutlastsTheClientTimeout(t *testing.T) {
	t.Parallel()
	addr := testkit.FreeAddress(t)
	site{
		servers:   []string{webServer(t, stallingHandler)},
		contracts: []contract{{listen: addr}},
		network:   "<ClientTimeout>1 s</ClientTimeout>",
	}.run(t)
	conn := connect(t, addr.String())
	send(t, conn, "GET /upgrade HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\n")
	readResponse(t, conn)
	time.Sleep(2500 * ms)
	send(t, conn, "echo")
	testkit.Check(t, conn.CloseWrite())
	if readAll(t, conn) != "echo" {
		t.Error("the upgraded connection was closed")
	}
}
