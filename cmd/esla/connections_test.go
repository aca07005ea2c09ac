//go:build linux

package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

// BenchmarkConnections reports the peak memory of esla run with 10,000 connections. If the limit on open
// files allows fewer, it scales the result up. Each connection fetches 300 kB, and then is either idle,
// or waiting for the rest of its response.
func BenchmarkConnections(b *testing.B) {
	const wanted = 10_000
	const bodySize = 300_000
	var fileLimit syscall.Rlimit
	testkit.Check(b, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &fileLimit))
	count := int(min(wanted, (fileLimit.Max-200)/2))
	for _, c := range []struct{ name, element, path string }{
		{name: "http-idle", element: "HTTPService", path: "/"},
		{name: "http-in-progress", element: "HTTPService", path: "/more"},
		{name: "tcp", element: "AudioService", path: "/"},
	} {
		b.Run(c.name, func(b *testing.B) {
			body := make([]byte, bodySize)
			backend := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				_, _ = w.Write(body)
				if r.URL.Path == "/more" {
					w.(http.Flusher).Flush()
					<-r.Context().Done()
				}
			}))
			b.Cleanup(backend.Close)
			free := testkit.FreeAddress(b)
			site := oneServiceSite(b, c.element, free, backend.Listener.Addr())
			process := testkit.Serve(b, free, "esla", "run", "--drain", "0s", site)
			for range count {
				conn, err := net.Dial("tcp", free.String())
				testkit.Check(b, err)
				b.Cleanup(func() { conn.Close() })
				fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: a\r\n\r\n", c.path)
				response, err := http.ReadResponse(bufio.NewReader(conn), nil)
				testkit.Check(b, err)
				_, err = io.CopyN(io.Discard, response.Body, bodySize-4096) // The last bytes may wait for a flush.
				testkit.Check(b, err)
			}
			time.Sleep(time.Second)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(count), "connections")
			b.ReportMetric(peakMegabytes(b, process.Pid)*wanted/float64(count), "MB/10000")
		})
	}
}

// oneServiceSite writes a site with one service that has no limits, and returns its folder.
// element is the name of the service's element, such as HTTPService.
func oneServiceSite(tb testing.TB, element string, listen netip.AddrPort, backend net.Addr) string {
	return testkit.Folder(tb, map[string]string{
		"c.xml": fmt.Sprintf(`{contract C}<%s Name="s">{at %s %d}
			<Event Value="Initial"><ResourceList/></Event></%[1]s>{end}`, element, listen.Addr(), listen.Port()),
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>c.xml</SLA></ND></Communications></DOC>`,
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 TB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="p"><Server Address="` + backend.String() + `"/></Pool></Pools></DOC>`,
	})
}

// peakMegabytes returns the peak resident memory of a running process.
func peakMegabytes(tb testing.TB, pid int) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	testkit.Check(tb, err)
	match := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)
	kibibytes, err := strconv.Atoi(string(match[1]))
	testkit.Check(tb, err)
	return float64(kibibytes) * 1024 / 1e6
}
