//go:build linux

package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"example.com/esla/internal/demo/traffic"
	"example.com/esla/internal/testkit"
)

// BenchmarkConnections reports the peak memory of esla run for 10,000 connections, or
// scaled up from as many as the limit on open files allows. Each fetches 300 kB, and
// then either rests, or has the rest of its answer still to come.
func BenchmarkConnections(b *testing.B) {
	var files syscall.Rlimit
	testkit.Check(b, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files))
	const wanted, size = 10_000, 300_000
	count := int(min(wanted, (files.Max-200)/2))
	for _, c := range []struct{ name, kind, path string }{
		{"http-idle", "HTTPService", "/"}, {"http-in-progress", "HTTPService", "/more"}, {"tcp", "AudioService", "/"},
	} {
		b.Run(c.name, func(b *testing.B) {
			body := make([]byte, size)
			origin := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				_, _ = w.Write(body)
				if r.URL.Path == "/more" {
					w.(http.Flusher).Flush()
					<-r.Context().Done()
				}
			}))
			b.Cleanup(origin.Close)
			free, err := traffic.FreeAddresses(1)
			testkit.Check(b, err)
			process := testkit.Serve(b, free[0], "esla", "run", "--drain", "0s", testkit.Folder(b, map[string]string{
				"c.xml":      fmt.Sprintf(`{contract C}<%s Name="s">{at %s %d}<Event Value="Initial"><ResourceList/></Event></%[1]s>{end}`, c.kind, free[0].Addr(), free[0].Port()),
				"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>c.xml</SLA></ND></Communications></DOC>`,
				"farm.xml": `<DOC><Communications><AggregateBandwidth>1 TB/s</AggregateBandwidth><NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND>
					</NetworkDispatchers></Communications><Pools><Pool Name="p"><Server Address="` + origin.Listener.Addr().String() + `"/></Pool></Pools></DOC>`,
			}))
			for range count {
				conn, err := net.Dial("tcp", free[0].String())
				testkit.Check(b, err)
				b.Cleanup(func() { conn.Close() })
				fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: a\r\n\r\n", c.path)
				response, err := http.ReadResponse(bufio.NewReader(conn), nil)
				testkit.Check(b, err)
				_, err = io.CopyN(io.Discard, response.Body, size-4096) // the last of it may wait for a flush
				testkit.Check(b, err)
			}
			time.Sleep(time.Second)
			status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Pid))
			testkit.Check(b, err)
			kibibytes, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))
			testkit.Check(b, err)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(count), "connections")
			b.ReportMetric(float64(kibibytes)*1024/1e6*wanted/float64(count), "MB/10000")
		})
	}
}
