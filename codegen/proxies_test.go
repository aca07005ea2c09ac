package codegen_test

import (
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
	"example.com/esla/internal/testkit"
)

// proxy holds the name of a real proxy's generated file, and the arguments that run the proxy or check the file.
type proxy struct {
	file       string
	run, check []string
}

var proxies = map[string]proxy{
	"haproxy": {file: "haproxy.cfg", run: []string{"-db", "-f"}, check: []string{"-c", "-dW", "-f"}},
	"nginx": {
		file:  "nginx.conf",
		run:   []string{"-g", "daemon off;", "-e", "stderr", "-c"},
		check: []string{"-t", "-e", "stderr", "-c"},
	},
}

func eachProxy(t *testing.T, test func(t *testing.T, name string, p proxy)) {
	for name, p := range proxies {
		t.Run(name, func(t *testing.T) { test(t, name, p) })
	}
}

// stateSetting returns a setting that puts nginx's state in a temporary folder.
func stateSetting(t *testing.T) string {
	folder, err := os.MkdirTemp("", "esla") // nginx's workers could not enter a t.TempDir
	testkit.Check(t, err)
	testkit.Check(t, os.Chmod(folder, 0o755))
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

func endpoint(address netip.AddrPort, priority int) string {
	return fmt.Sprint(address.Addr(), " ", address.Port(), " ", priority)
}

func TestRealProxiesPassTrafficAndCapRequests(t *testing.T) {
	eachProxy(t, func(t *testing.T, name string, p proxy) {
		backend := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			fmt.Fprint(w, r.Host, " ", r.URL, " ")
			fmt.Fprint(w, r.Header.Values("X-Forwarded-For"), r.Header.Values("X-Forwarded-Host"))
		}))
		defer backend.Close()
		free := testkit.FreeAddresses(t, 5)
		shared := free[0]
		raw := free[1]
		closed := free[2]
		alone := free[3]
		dead := free[4]
		const serversFormat = `<Server Address="%s" Concurrency="8"/><Server Address="%s"/>`
		cappedService := serviceXML("HTTPService", trickyName, endpoint(shared, 1),
			"<Host>capped.example</Host><Host>*.bücher.example</Host>", "<MaximumThroughput>5/h</MaximumThroughput>")
		rawService := serviceXML("AudioService", "raw", endpoint(raw, 2),
			"", "{bandwidth 1 MB/s}<MaximumBandwidth>2 MB/s</MaximumBandwidth>")
		freeService := serviceXML("HTTPService", trickyName, endpoint(shared, 3),
			"<Host>free.example</Host>", "<MaximumBandwidth>5 MB/s</MaximumBandwidth>")
		closedService := serviceXML("HTTPService", "closed", endpoint(closed, 3),
			"", "<MaximumBandwidth>0</MaximumBandwidth>")
		aloneService := serviceXML("HTTPService", "alone", endpoint(alone, 3),
			"", "<MaximumThroughput>0</MaximumThroughput>")
		servers := fmt.Sprintf(serversFormat, backend.Listener.Addr(), dead)
		site := writeSite(t, servers, cappedService+rawService, freeService+closedService+aloneService)
		state := stateSetting(t)
		logSettings := map[string]string{
			"haproxy": "log=stdout",
			"nginx":   "ingestLog=" + strings.TrimPrefix(state, "state=") + "/ingest.log",
		}
		out := generate(t, site, name, state, logSettings[name])
		// The second dispatcher has no services.
		testkit.Run(t, name, append(p.check, dispatcherFile(out, 2, p.file))...)
		testkit.Serve(t, shared, name, append(p.run, dispatcherFile(out, 1, p.file))...)

		// A service's host names share one cap. nginx lets a burst of two requests through.
		hosts := []string{"capped.example", "www.xn--bcher-kva.example"}
		passed := 0
		for i := range 20 {
			response, _ := get(t, shared, hosts[i%2], "/")
			switch {
			case response.StatusCode == http.StatusOK:
				passed++
			case response.StatusCode != http.StatusTooManyRequests || response.Header.Get("Retry-After") != "2":
				t.Errorf("past the cap: %s, %v", response.Status, response.Header)
			}
		}
		wantPassed := map[string]int{"haproxy": 5, "nginx": 2}
		if want := wantPassed[name]; passed != want {
			t.Errorf("%d requests passed the cap, want %d", passed, want)
		}
		for range 20 { // the dead server must not fail any request
			response, body := get(t, shared, "FREE.example.:81", "/a?b")
			if body != "FREE.example.:81 /a?b [127.0.0.1] [FREE.example.:81]" {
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
		backend := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, _ *http.Request) {
			arrived <- struct{}{}
			<-t.Context().Done()
		}))
		t.Cleanup(backend.Close)
		free := testkit.FreeAddress(t)
		// Ten connections can each have the farm's minimum of 16 kB/s.
		site := writeSite(t, fmt.Sprintf(`<Server Address="%s"/>`, backend.Listener.Addr()),
			serviceXML("HTTPService", "web", endpoint(free, 1), "", "<MaximumBandwidth>160 kB/s</MaximumBandwidth>"))
		out := generate(t, site, name, stateSetting(t))
		testkit.Serve(t, free, name, append(p.run, dispatcherFile(out, 1, p.file))...)
		for range 10 {
			sendRequest(t, free, "/")
			<-arrived
		}
		if response, _ := get(t, free, "a", "/"); response.StatusCode != http.StatusServiceUnavailable {
			t.Errorf("the eleventh gets %s", response.Status)
		}
	})
}

// sendRequest sends a request, and does not wait for the response.
func sendRequest(t *testing.T, at netip.AddrPort, path string) {
	conn, err := net.Dial("tcp", at.String())
	testkit.Check(t, err)
	t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: a\r\n\r\n", path)
}

func TestHAProxyServesQueuedRequestsByPriority(t *testing.T) {
	arrived := make(chan string, 3)
	release := make(chan struct{})
	backend := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		arrived <- r.URL.Path
		<-release
	}))
	defer backend.Close()
	free := testkit.FreeAddresses(t, 3)
	low := serviceXML("HTTPService", "low", endpoint(free[0], 900000), "", "")
	high := serviceXML("HTTPService", "high", endpoint(free[1], 800000), "", "")
	site := writeSite(t, fmt.Sprintf(`<Server Address="%s" Concurrency="1"/>`, backend.Listener.Addr()), low+high)
	// A custom part opens HAProxy's statistics socket, so that the test can see the queue.
	part := `{{define "global"}}` + "\n stats socket " + free[2].String() + "{{ end }}"
	custom := testkit.Folder(t, map[string]string{"haproxy/local.part": part})
	request := codegen.Request{Site: site, Out: t.TempDir(), At: mondayNoon, Templates: custom}
	_, err := codegen.Generate(request)
	testkit.Check(t, err)
	testkit.Serve(t, free[2], "haproxy", "-db", "-f", dispatcherFile(request.Out, 1, "haproxy.cfg"))

	sendRequest(t, free[0], "/first")
	order := []string{<-arrived}
	for i, path := range []string{"/low", "/high"} {
		sendRequest(t, free[i], path)
		for !hasQueued(t, free[2], i+1) {
			time.Sleep(5 * time.Millisecond)
		}
	}
	close(release)
	order = append(order, <-arrived, <-arrived)
	if strings.Join(order, "") != "/first/high/low" {
		t.Errorf("the requests were served in the order %v", order)
	}
}

func hasQueued(t *testing.T, statistics netip.AddrPort, n int) bool {
	conn, err := net.Dial("tcp", statistics.String())
	testkit.Check(t, err)
	defer conn.Close()
	fmt.Fprintln(conn, "show stat")
	table, _ := io.ReadAll(conn)
	return strings.Contains(string(table), fmt.Sprintf(",BACKEND,%d,", n))
}

func TestRealProxiesAcceptWildcardsAndAFarmWithNoPools(t *testing.T) {
	if !testkit.InNetworkNamespace(t) { // so that the wildcard listens on none of the host's addresses
		return
	}
	for name, p := range proxies {
		t.Run(name, func(t *testing.T) {
			wideService := serviceXML("HTTPService", "wide", "* 8080",
				"<Host>wide.example</Host>", "<MaximumThroughput>0</MaximumThroughput>")
			narrowService := serviceXML("HTTPService", "narrow", "127.0.0.1 8080", "<Host>narrow.example</Host>", "")
			ftpService := serviceXML("FTPService", "ftp", "::1 2121", "", "")
			site := writeSite(t, "", wideService+narrowService+ftpService)
			narrow := netip.MustParseAddrPort("127.0.0.1:8080")
			out := generate(t, site, name, stateSetting(t))
			testkit.Serve(t, narrow, name, append(p.run, dispatcherFile(out, 1, p.file))...)
			for _, address := range []string{"127.0.0.1:8080", "127.0.0.2:8080", "[::1]:8080"} {
				response, _ := get(t, netip.MustParseAddrPort(address), "wide.example", "/")
				if response.StatusCode != http.StatusTooManyRequests {
					t.Errorf("the wildcard's service gives %s at %s", response.Status, address)
				}
			}
			if response, _ := get(t, narrow, "narrow.example", "/"); response.StatusCode/100 != 5 {
				t.Errorf("with no pool: %s", response.Status)
			}
		})
	}
}

func TestRealProxiesTerminateTLSOrPassItThrough(t *testing.T) {
	eachProxy(t, func(t *testing.T, name string, p proxy) {
		free := testkit.FreeAddresses(t, 3)
		site := testkit.NewTLSSite(t, free)
		out := generate(t, site.Folder, name, stateSetting(t))
		testkit.Serve(t, site.Passthrough, name, append(p.run, dispatcherFile(out, 1, p.file))...)
		site.CheckProxy(t)
	})
}

func TestRealProxiesAcceptTheSamples(t *testing.T) {
	if !testkit.InNetworkNamespace(t) { // nginx binds the samples' ports to check them
		return
	}
	for name, p := range proxies {
		for _, sample := range []string{"classes", "four-firms", "time-zones"} {
			out := generate(t, "../samples/"+sample, name, stateSetting(t))
			testkit.Run(t, name, append(p.check, dispatcherFile(out, 1, p.file))...)
		}
	}
}

// HAProxy's sliding window counts one request for the whole of the next period too, so 1/s is enforced as 2 in 2 s.
func TestHAProxyCountsSeveralRequestsInAPeriod(t *testing.T) {
	web := serviceXML("HTTPService", "web", "127.0.0.1 80", "", "<MaximumThroughput>1/s</MaximumThroughput>")
	site := writeSite(t, "", web)
	text := readFile(t, dispatcherFile(generate(t, site, "haproxy"), 1, "haproxy.cfg"))
	if !strings.Contains(text, "table per-2s") || !strings.Contains(text, "sc0_gpc0_rate ge 2 ") {
		t.Error(text)
	}
}
