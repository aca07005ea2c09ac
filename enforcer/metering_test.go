package enforcer_test

import (
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

// awaitTransfer waits until the services have counted exactly so many bytes toward clients and from them.
func (r *process) awaitTransfer(t *testing.T, out, in int) {
	t.Helper()
	r.awaitMetric(t, float64(out), "transfer_bytes_total", `direction="out"`)
	r.awaitMetric(t, float64(in), "transfer_bytes_total", `direction="in"`)
}

func TestBodiesAreCountedBothWaysWhileTheyFlow(t *testing.T) {
	t.Parallel()
	address, r := runOne(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		_, _ = io.CopyN(w, testkit.Endless{}, 700)
	}), contract{})
	conn := connect(t, address)
	send(t, conn, "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 5000\r\n\r\n"+strings.Repeat("x", 3000))
	r.awaitTransfer(t, 0, 3000)
	send(t, conn, strings.Repeat("x", 2000))
	r.awaitTransfer(t, 700, 5000)
}

func TestAnUpgradedConnectionIsCountedBothWays(t *testing.T) {
	t.Parallel()
	address, r := runOne(t, webServer(t, stallingHandler), contract{})
	conn := connect(t, address)
	send(t, conn, "GET /upgrade HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\n")
	readResponse(t, conn)
	send(t, conn, "echo")
	r.awaitTransfer(t, 4, 4)
}

func TestARelayedConnectionIsCountedBothWaysWhileItIsOpen(t *testing.T) {
	const out, in = 700, 5000
	for kind, c := range map[string]struct {
		extra string
		sent  float64
	}{
		"AudioService":  {sent: out},
		"FTPService":    {sent: out},
		"BackupService": {extra: "<Frequency>daily</Frequency><Depth>7</Depth>", sent: in},
	} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			address, r := runOne(t, tcpServer(t, func(conn *net.TCPConn) {
				_, _ = io.CopyN(conn, testkit.Endless{}, out)
				_, _ = io.Copy(io.Discard, conn)
			}), contract{kind: kind, extra: c.extra})
			send(t, connect(t, address), strings.Repeat("x", in))
			r.awaitTransfer(t, out, in)
			r.awaitMetric(t, c.sent, "sent_bytes_total")
		})
	}
}

func TestOnlyTheProvidersFailuresAreErrors(t *testing.T) {
	server := newBackend(t, func(w http.ResponseWriter, r *http.Request) {
		status, _ := strconv.Atoi(r.URL.RawQuery)
		w.WriteHeader(status)
	})
	addr, r := runPool(t, contract{}, server.xml(""))
	for path := range strings.FieldsSeq("/?200 /?404 /?429 /?500 /?503") {
		readResponse(t, sendGet(t, addr.String(), path))
	}
	server.kill()
	readResponse(t, sendGet(t, addr.String(), "/?200"))
	r.awaitMetric(t, 6, "requests_total")
	if errors := r.metric("request_errors_total"); errors != 3 {
		t.Errorf("two server errors and a dead server make %v errors", errors)
	}
}
