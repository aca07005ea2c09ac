package enforcer_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"testing"

	"example.com/esla/enforcer"
	"example.com/esla/internal/testkit"
)

func TestStartSaysWhyItFailed(t *testing.T) {
	taken := netip.MustParseAddrPort(tcpServer(t, echoAtEnd))
	open := testkit.FreeAddresses(t, 2)
	servers := []string{open[1].String()}
	for want, s := range map[string]site{
		"the farm has no pool": {contracts: []contract{{listen: open[0]}}},
		"no service to run":    {servers: servers, contracts: []contract{{listen: open[0], dates: "- 2001-01-01"}}},
		"c1 / s cannot listen on " + taken.String() + ": the port is already in use": {
			servers:   servers,
			contracts: []contract{{listen: open[0]}, {listen: taken}},
		},
	} {
		_, err := enforcer.Start(enforcer.Options{
			Load:  staticLoader(s.generate(t)),
			State: t.TempDir(),
			Log:   slog.New(slog.DiscardHandler),
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	listener, err := net.Listen("tcp", open[0].String())
	if err != nil {
		t.Fatalf("a failed start left an address open: %v", err)
	}
	listener.Close()
}

func TestStopLetsOpenConnectionsFinish(t *testing.T) {
	finish := make(chan struct{})
	addresses := testkit.FreeAddresses(t, 2)
	r := site{servers: []string{webServer(t, func(w http.ResponseWriter, _ *http.Request) {
		w.(http.Flusher).Flush()
		<-finish
		fmt.Fprint(w, "whole")
	})}, contracts: []contract{{listen: addresses[0]}, {listen: addresses[1], kind: "AudioService"}}}.run(t)
	web := post(t, addresses[0].String(), "", "")
	relayed := post(t, addresses[1].String(), "", "")

	connect(t, addresses[0].String()) // An idle connection must not hold up the stop.

	drained := make(chan bool)
	go func() { drained <- r.stop(t.Context()) }()
	eventually(t, "the address is closed", func() bool {
		conn, err := net.Dial("tcp", addresses[0].String())
		if err == nil {
			conn.Close()
		}
		return err != nil
	})
	close(finish)
	for _, response := range []*http.Response{web, relayed} {
		if got := readAll(t, response.Body); got != "whole" {
			t.Errorf("got %q", got)
		}
	}
	if !<-drained {
		t.Error("Stop had to close a connection")
	}
}

func TestStopClosesConnectionsThatOutlastItsContext(t *testing.T) {
	for _, kind := range []string{"HTTPService", "AudioService"} {
		address, r := runOne(t, webServer(t, endless), contract{kind: kind})
		response := post(t, address, "", "")
		ctx, expire := context.WithCancel(t.Context())
		expire()
		drained := r.stop(ctx)
		if _, err := io.Copy(io.Discard, response.Body); drained || err == nil {
			t.Errorf("%s: drained %v, and the client saw %v", kind, drained, err)
		}
	}
}
