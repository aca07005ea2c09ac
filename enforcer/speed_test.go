package enforcer_test

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

// BenchmarkRequests has wrk fetch 1 kB from nginx on 64 connections, through each
// proxy in turn. The enforcer classifies, caps, queues, paces and counts every
// request, under limits that are too high to bind. The others only proxy.
func BenchmarkRequests(b *testing.B) {
	addr := testkit.FreeAddresses(b, 3)
	origin := fileServer(b, 1000)
	site{
		bandwidth: "100 Gbit/s",
		pool:      fmt.Sprintf(`<Pool Name="p"><Server Address="%s" Concurrency="64"/></Pool>`, origin),
		contracts: []contract{{
			listen: addr[0],
			resources: "{bandwidth 100 MB/s}{throughput 1000}" +
				"<MaximumThroughput>1000000</MaximumThroughput><MaximumServiceTime>1 s</MaximumServiceTime>",
			classes: `<Class Name="buy"><Match Path="/buy/*"/></Class>` +
				`<Class Name="rest"><Match Path="/*"/><ResponseTime Within="1 s" Percentile="95%"/></Class>`,
		}},
	}.run(b)
	runHAProxy(b, "http", addr[1], origin)
	b.Setenv("HOME", b.TempDir()) // where Caddy keeps its state
	testkit.Serve(b, addr[2], "caddy", "run", "--adapter", "caddyfile", "--config", writeFile(b, fmt.Sprintf(`{
		admin off
	}
	http://%s {
		bind %s
		reverse_proxy %s {
			transport http {
				keepalive_idle_conns_per_host 128
			}
		}
	}`, addr[2], addr[2].Addr(), origin)))
	compareRates(b, 64, addr, "haproxy", "caddy")
}

// BenchmarkBulk has wrk fetch 64 MB on 4 connections, which each proxy relays as bytes.
func BenchmarkBulk(b *testing.B) {
	addr := testkit.FreeAddresses(b, 2)
	origin := fileServer(b, 64e6)
	site{
		bandwidth: "1000 Gbit/s",
		servers:   []string{origin.String()},
		contracts: []contract{{kind: "AudioService", listen: addr[0]}},
	}.run(b)
	runHAProxy(b, "tcp", addr[1], origin)
	compareRates(b, 4, addr, "haproxy")
}

// compareRates reports the median, over the rounds, of the enforcer's rate and of its ratio to each peer's.
func compareRates(b *testing.B, connections int, addr []netip.AddrPort, peers ...string) {
	results := map[string][]float64{}
	for b.Loop() {
		own := fetchRate(b, addr[0], connections)
		results["requests/s"] = append(results["requests/s"], own)
		for i, peer := range peers {
			results["of-"+peer] = append(results["of-"+peer], own/fetchRate(b, addr[i+1], connections))
		}
	}
	for unit, values := range results {
		b.ReportMetric(slices.Sorted(slices.Values(values))[len(values)/2], unit)
	}
	b.ReportMetric(0, "ns/op")
}

func fetchRate(b *testing.B, addr netip.AddrPort, connections int) float64 {
	report := testkit.Run(b, "wrk", "--threads", "1", "--duration", "4s",
		"--connections", fmt.Sprint(connections), fmt.Sprintf("http://%s/file", addr))
	if strings.Contains(report, "Non-2xx") || strings.Contains(report, "Socket errors") {
		b.Fatal(report)
	}
	rate, err := strconv.ParseFloat(regexp.MustCompile(`Requests/sec: *(\S*)`).FindStringSubmatch(report)[1], 64)
	testkit.Check(b, err)
	return rate
}

func writeFile(b *testing.B, content string) string {
	file := filepath.Join(b.TempDir(), "file")
	testkit.Check(b, os.WriteFile(file, []byte(content), 0o644))
	return file
}

func fileServer(b *testing.B, size int) netip.AddrPort {
	addr := testkit.FreeAddress(b)
	root := filepath.Dir(writeFile(b, strings.Repeat("x", size)))
	var paths strings.Builder
	for name := range strings.FieldsSeq("client_body proxy fastcgi uwsgi scgi") {
		fmt.Fprintf(&paths, "%s_temp_path %[1]s;", name)
	}
	configFile := writeFile(b, fmt.Sprintf(`daemon off; master_process off; pid pid; events {}
		http {
			%s
			access_log off; sendfile on; keepalive_requests 1000000000; open_file_cache max=1;
			server { listen %s; root .; }
		}`, &paths, addr))
	testkit.Serve(b, addr, "nginx", "-e", "stderr", "-p", root, "-c", configFile)
	return addr
}

func runHAProxy(b *testing.B, mode string, addr, origin netip.AddrPort) {
	testkit.Serve(b, addr, "haproxy", "-db", "-f", writeFile(b, fmt.Sprintf(`listen peer
		mode %s
		bind %s
		server origin %s
		timeout connect 5s
		timeout client 1m
		timeout server 1m
`, mode, addr, origin)))
}
