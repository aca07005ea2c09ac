package codegen_test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/internal/demo/traffic"
	"example.com/esla/internal/testkit"
)

// proxy is how to run one of the real programs on its generated file.
type proxy struct {
	file       string
	run, check []string
}

var proxies = map[string]proxy{
	"haproxy": {"haproxy.cfg", []string{"-db", "-f"}, []string{"-c", "-dW", "-f"}},
	"nginx":   {"nginx.conf", []string{"-g", "daemon off;", "-e", "stderr", "-c"}, []string{"-t", "-e", "stderr", "-c"}},
}

func eachProxy(t *testing.T, test func(t *testing.T, name string, p proxy)) {
	for name, p := range proxies {
		t.Run(name, func(t *testing.T) { test(t, name, p) })
	}
}

func state(t *testing.T) string {
	folder, err := os.MkdirTemp("", "esla") // one that nginx's workers can enter
	testkit.Check(t, errors.Join(err, os.Chmod(folder, 0o755)))
	t.Cleanup(func() { os.RemoveAll(folder) })
	return "state=" + folder
}

func get(t *testing.T, at netip.AddrPort, host, path string) (*http.Response, string) {
	t.Helper()
	request, _ := http.NewRequest(http.MethodGet, "http://"+at.String()+path, nil)
	request.Host = host
	request.Header.Set("X-Forwarded-For", "forged")
	request.Header.Set("X-Forwarded-Host", "forged")
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	testkit.Check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	testkit.Check(t, err)
	return response, string(body)
}

func at(address netip.AddrPort, priority int) string {
	return fmt.Sprint(address.Addr(), " ", address.Port(), " ", priority)
}

func TestRealProxiesPassTrafficAndCapRequests(t *testing.T) {
	eachProxy(t, func(t *testing.T, name string, p proxy) {
		origin := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			fmt.Fprint(w, r.Host, " ", r.URL, " ", r.Header.Values("X-Forwarded-For"), r.Header.Values("X-Forwarded-Host"))
		}))
		defer origin.Close()
		free, err := traffic.FreeAddresses(5)
		testkit.Check(t, err)
		shared := free[0]
		raw := free[1]
		closed := free[2]
		alone := free[3]
		dead := free[4]
		site := siteOf(t, fmt.Sprintf(`<Server Address="%s" Concurrency="8"/><Server Address="%s"/>`, origin.Listener.Addr(), dead),
			service("HTTPService", awkward, at(shared, 1), "<Host>capped.example</Host><Host>*.bücher.example</Host>", "<MaximumThroughput>5/h</MaximumThroughput>")+
				service("AudioService", "raw", at(raw, 2), "", "{bandwidth 1 MB/s}<MaximumBandwidth>2 MB/s</MaximumBandwidth>"),
			service("HTTPService", awkward, at(shared, 3), "<Host>free.example</Host>", "<MaximumBandwidth>5 MB/s</MaximumBandwidth>")+
				service("HTTPService", "closed", at(closed, 3), "", "<MaximumBandwidth>0</MaximumBandwidth>")+
				service("HTTPService", "alone", at(alone, 3), "", "<MaximumThroughput>0</MaximumThroughput>"))
		out := generate(t, site, name, state(t))
		testkit.Run(t, name, append(p.check, ofDispatcher(out, 2, p.file))...) // which carries nothing
		testkit.Serve(t, shared, name, append(p.run, ofDispatcher(out, 1, p.file))...)

		// The names of one service share its cap, of which nginx lets a burst of two through.
		passed := 0
		for i := range 20 {
			switch response, _ := get(t, shared, []string{"capped.example", "www.xn--bcher-kva.example"}[i%2], "/"); {
			case response.StatusCode == http.StatusOK:
				passed++
			case response.StatusCode != http.StatusTooManyRequests || response.Header.Get("Retry-After") != "2":
				t.Errorf("past the cap: %s, %v", response.Status, response.Header)
			}
		}
		if want := map[string]int{"haproxy": 5, "nginx": 2}[name]; passed != want {
			t.Errorf("%d requests passed the cap, want %d", passed, want)
		}
		for range 20 { // and the dead server costs none
			if response, body := get(t, shared, "FREE.example.:81", "/a?b"); body != "FREE.example.:81 /a?b [127.0.0.1] [FREE.example.:81]" {
				t.Fatalf("beside the capped service: %s, %q", response.Status, body)
			}
		}
		for address, want := range map[netip.AddrPort]int{shared: 421, closed: 503, alone: 429} {
			if response, _ := get(t, address, "other.example", "/"); response.StatusCode != want {
				t.Errorf("got %s, want %d", response.Status, want)
			}
		}
		if _, body := get(t, raw, "any", "/"); body != "any / [forged] [forged]" {
			t.Errorf("bytes are not relayed as they are: %q", body)
		}
	})
}

func TestRealProxiesLimitConnections(t *testing.T) {
	eachProxy(t, func(t *testing.T, name string, p proxy) {
		arrived := make(chan struct{})
		origin := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, _ *http.Request) {
			arrived <- struct{}{}
			<-t.Context().Done()
		}))
		t.Cleanup(origin.Close)
		free, err := traffic.FreeAddresses(1)
		testkit.Check(t, err)
		// Ten connections can each have the farm's minimum of 16 kB/s.
		site := siteOf(t, fmt.Sprintf(`<Server Address="%s"/>`, origin.Listener.Addr()),
			service("HTTPService", "web", at(free[0], 1), "", "<MaximumBandwidth>160 kB/s</MaximumBandwidth>"))
		testkit.Serve(t, free[0], name, append(p.run, ofDispatcher(generate(t, site, name, state(t)), 1, p.file))...)
		for range 10 {
			ask(t, free[0], "/")
			<-arrived
		}
		if response, _ := get(t, free[0], "a", "/"); response.StatusCode != http.StatusServiceUnavailable {
			t.Errorf("the eleventh gets %s", response.Status)
		}
	})
}

// ask sends a request, and does not wait for the answer.
func ask(t *testing.T, at netip.AddrPort, path string) {
	conn, err := net.Dial("tcp", at.String())
	testkit.Check(t, err)
	t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: a\r\n\r\n", path)
}

func TestHAProxyServesTheWaitingByPriority(t *testing.T) {
	arrived := make(chan string, 3)
	release := make(chan struct{})
	origin := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		arrived <- r.URL.Path
		<-release
	}))
	defer origin.Close()
	free, err := traffic.FreeAddresses(3)
	testkit.Check(t, err)
	site := siteOf(t, fmt.Sprintf(`<Server Address="%s" Concurrency="1"/>`, origin.Listener.Addr()),
		service("HTTPService", "low", at(free[0], 900000), "", "")+service("HTTPService", "high", at(free[1], 800000), "", ""))
	// A user's own part opens the statistics, to see the queue.
	own := testkit.Folder(t, map[string]string{"haproxy/local.part": `{{define "global"}}` + "\n stats socket " + free[2].String() + "{{ end }}"})
	request := codegen.Request{Site: site, Out: t.TempDir(), At: monday, Templates: own}
	_, err = codegen.Generate(request)
	testkit.Check(t, err)
	testkit.Serve(t, free[2], "haproxy", "-db", "-f", ofDispatcher(request.Out, 1, "haproxy.cfg"))

	ask(t, free[0], "/first")
	order := []string{<-arrived}
	for i, path := range []string{"/low", "/high"} {
		ask(t, free[i], path)
		for !queued(t, free[2], i+1) {
			time.Sleep(5 * time.Millisecond)
		}
	}
	close(release)
	order = append(order, <-arrived, <-arrived)
	if strings.Join(order, "") != "/first/high/low" {
		t.Errorf("they were served as %v", order)
	}
}

func queued(t *testing.T, statistics netip.AddrPort, n int) bool {
	conn, err := net.Dial("tcp", statistics.String())
	testkit.Check(t, err)
	defer conn.Close()
	fmt.Fprintln(conn, "show stat")
	table, _ := io.ReadAll(conn)
	return strings.Contains(string(table), fmt.Sprintf(",BACKEND,%d,", n))
}

func TestRealProxiesTakeWildcardsAndAFarmWithNoPools(t *testing.T) {
	if !testkit.OwnNetwork(t) { // so that a wildcard is no address of this host
		return
	}
	for name, p := range proxies {
		t.Run(name, func(t *testing.T) {
			site := siteOf(t, "", service("HTTPService", "wide", "* 8080", "<Host>wide.example</Host>", "<MaximumThroughput>0</MaximumThroughput>")+
				service("HTTPService", "narrow", "127.0.0.1 8080", "<Host>narrow.example</Host>", "")+service("FTPService", "ftp", "::1 2121", "", ""))
			narrow := netip.MustParseAddrPort("127.0.0.1:8080")
			testkit.Serve(t, narrow, name, append(p.run, ofDispatcher(generate(t, site, name, state(t)), 1, p.file))...)
			for _, address := range []string{"127.0.0.1:8080", "127.0.0.2:8080", "[::1]:8080"} {
				if response, _ := get(t, netip.MustParseAddrPort(address), "wide.example", "/"); response.StatusCode != http.StatusTooManyRequests {
					t.Errorf("the wildcard's service gives %s at %s", response.Status, address)
				}
			}
			if response, _ := get(t, narrow, "narrow.example", "/"); response.StatusCode/100 != 5 {
				t.Errorf("with no pool: %s", response.Status)
			}
		})
	}
}

func TestRealProxiesEndTLSOrPassItThrough(t *testing.T) {
	eachProxy(t, func(t *testing.T, name string, p proxy) {
		free, err := traffic.FreeAddresses(3)
		testkit.Check(t, err)
		site := testkit.NewEncryptedSite(t, free)
		testkit.Serve(t, site.Passed, name, append(p.run, ofDispatcher(generate(t, site.Folder, name, state(t)), 1, p.file))...)
		site.Try(t)
	})
}

func TestRealProxiesTakeTheSamples(t *testing.T) {
	if !testkit.OwnNetwork(t) { // nginx binds the samples' ports to check them
		return
	}
	for name, p := range proxies {
		for _, sample := range []string{"classes", "four-firms", "time-zones"} {
			testkit.Run(t, name, append(p.check, ofDispatcher(generate(t, "../samples/"+sample, name, state(t)), 1, p.file))...)
		}
	}
}

// HAProxy's count of one request stands for the whole of the next period too.
func TestHAProxyCountsSeveralRequestsInAPeriod(t *testing.T) {
	site := siteOf(t, "", service("HTTPService", "web", "127.0.0.1 80", "", "<MaximumThroughput>1/s</MaximumThroughput>"))
	if text := read(t, ofDispatcher(generate(t, site, "haproxy"), 1, "haproxy.cfg")); !strings.Contains(text, "table per-2s") || !strings.Contains(text, "sc0_gpc0_rate ge 2 ") {
		t.Error(text)
	}
}
