package enforcer_test

import (
	"errors"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

func TestSlowAndIdleUsersAreCutOffAndFreeTheirSlots(t *testing.T) {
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
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := newWorker(t, dawdle)
			at := free(t, 1)[0]
			site{
				pool: quickPool("", server.with(`Concurrency="1"`)), contracts: []contract{{kind: c.kind, listen: at}},
				network: "<ClientTimeout>300 ms</ClientTimeout><IdleTimeout>500 ms</IdleTimeout>",
			}.run(t)
			conn := connect(t, at.String())
			send(t, conn, c.sent)
			if strings.Contains(c.sent, "\r\n\r\n") {
				eventually(t, "it had the slot", func() bool { return server.arrived.Load() == 1 })
			}
			if response := answerOn(t, sendGet(t, at.String(), "/")); response.StatusCode != http.StatusOK {
				t.Errorf("the next user gets %s", response.Status)
			}
			if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
				t.Error("the connection stays open")
			}
		})
	}
}

func dawdle(w http.ResponseWriter, r *http.Request) {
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

func TestAnUpgradedConnectionOutlastsThePatienceWithUsers(t *testing.T) {
	at := free(t, 1)[0]
	site{servers: []string{webServer(t, dawdle)}, contracts: []contract{{listen: at}}, network: "<ClientTimeout>100 ms</ClientTimeout>"}.run(t)
	conn := connect(t, at.String())
	send(t, conn, "GET /upgrade HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\n")
	answerOn(t, conn)
	time.Sleep(250 * ms)
	send(t, conn, "echo")
	testkit.Check(t, conn.CloseWrite())
	if readAll(t, conn) != "echo" {
		t.Error("it was cut")
	}
}
