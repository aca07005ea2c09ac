package enforcer_test

import (
	"io"
	"net"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

func echoAtEnd(conn *net.TCPConn) {
	request, _ := io.ReadAll(conn)
	_, _ = conn.Write(request)
}

// The server has closed long before the paced reply is through.
func TestHalfCloseIsKeptAndTheCloseDoesNotOvertakeTheData(t *testing.T) {
	message := strings.Repeat("0123456789", 10_000)
	c := contract{kind: "FTPService", resources: "<MaximumBandwidth>500 kB/s</MaximumBandwidth>"}
	address, _ := runOne(t, tcpServer(t, echoAtEnd), c)
	conn := connect(t, address)
	send(t, conn, message)
	testkit.Check(t, conn.CloseWrite())
	if got := readAll(t, conn); got != message {
		t.Errorf("got %d bytes of %d", len(got), len(message))
	}
}

func TestAServersHalfCloseIsKept(t *testing.T) {
	received := make(chan string)
	address, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) {
		_, _ = io.WriteString(conn, "hello")
		_ = conn.CloseWrite()
		text, _ := io.ReadAll(conn)
		received <- string(text)
	}), contract{kind: "AudioService"})
	conn := connect(t, address)
	first := readAll(t, conn)
	send(t, conn, "still here")
	conn.Close()
	if got := <-received; first != "hello" || got != "still here" {
		t.Errorf("the client got %q, and the server %q", first, got)
	}
}

// At 1 kB/s, a megabyte could not pass in the paced direction within testTimeout.
func TestOnlyTheContractedDirectionIsPaced(t *testing.T) {
	const slow = "<MaximumBandwidth>1 kB/s</MaximumBandwidth>"
	const size = 1_000_000
	backup, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) { _, _ = io.CopyN(conn, testkit.Endless{}, size) }),
		contract{kind: "BackupService", extra: "<Frequency>daily</Frequency><Depth>7</Depth>", resources: slow})
	if got := len(readAll(t, connect(t, backup))); got != size {
		t.Errorf("a restore got %d bytes", got)
	}
	audio, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) {
		_, _ = io.CopyN(io.Discard, conn, size)
		_, _ = io.WriteString(conn, "done")
	}), contract{kind: "AudioService", resources: slow})
	conn := connect(t, audio)
	send(t, conn, strings.Repeat("x", size))
	if got := readAll(t, conn); got != "done" {
		t.Errorf("an upload got %q", got)
	}
}

func TestAResetIsPassedOnWhenAWriteMeetsItFirst(t *testing.T) {
	started := make(chan struct{})
	crashed := make(chan struct{})
	address, _ := runOne(t, tcpServer(t, func(conn *net.TCPConn) {
		_, _ = io.CopyN(conn, testkit.Endless{}, 20_000)
		<-started
		_ = conn.SetLinger(0)
		conn.Close()
		close(crashed)
	}), contract{kind: "FTPService", resources: "<MaximumBandwidth>50 kB/s</MaximumBandwidth>"})
	conn := connect(t, address)
	readAll(t, io.LimitReader(conn, 1))
	close(started)
	<-crashed
	_, err := io.WriteString(conn, "more")
	if _, readErr := io.ReadAll(conn); err == nil && readErr == nil {
		t.Error("the client saw no failure")
	}
}

func TestFailuresDoNotLookLikeACleanEnd(t *testing.T) {
	crashing := tcpServer(t, func(conn *net.TCPConn) {
		_, _ = conn.Write([]byte("part"))
		_ = conn.SetLinger(0)
	})
	for name, c := range map[string]struct{ server, resources string }{
		"a server that crashes": {server: crashing},
		"a dead server":         {server: testkit.FreeAddress(t).String()},
		"a maximum of 0": {
			server:    tcpServer(t, func(*net.TCPConn) {}),
			resources: "<MaximumBandwidth>0</MaximumBandwidth>",
		},
	} {
		address, _ := runOne(t, c.server, contract{kind: "AudioService", resources: c.resources})
		conn, err := net.Dial("tcp", address) // the reset may come this early
		if err == nil {
			_, err = io.ReadAll(conn)
			conn.Close()
		}
		if err == nil {
			t.Errorf("%s: the client saw no failure", name)
		}
	}
}
