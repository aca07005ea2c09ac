//go:build linux

package ingest

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

// writeCombinedLog writes a day of a shop's requests, and returns the file's path.
func writeCombinedLog(b *testing.B, lines int) string {
	path := filepath.Join(b.TempDir(), "access.log")
	file, err := os.Create(path)
	testkit.Check(b, err)
	defer file.Close()
	log := bufio.NewWriter(file)
	random := rand.New(rand.NewPCG(1, 2))
	statuses := []int{200, 200, 200, 200, 200, 200, 304, 302, 404, 500}
	for i := range lines {
		at := logStart.Add(24 * time.Hour / time.Duration(lines) * time.Duration(i))
		client := random.IntN(2000)
		fmt.Fprintf(log, `10.0.%d.%d - - [%s] "GET /products/%d HTTP/1.1" %d %d "https://shop.example/" `+
			`"Mozilla/5.0 (X11; Linux x86_64; rv:%d.0) Gecko/20100101 Firefox/%[7]d.0"`+"\n",
			client/250, client%250, at.Format("02/Jan/2006:15:04:05 -0700"), random.IntN(1000),
			statuses[random.IntN(len(statuses))], random.IntN(50_000), 120+client%20)
	}
	testkit.Check(b, log.Flush())
	return path
}

// programCost is what one run of a program took.
type programCost struct {
	wall, cpu time.Duration
	peakMB    float64
}

func measureProgram(b *testing.B, program string, args ...string) programCost {
	command := exec.Command(program, args...)
	start := time.Now()
	if output, err := command.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", program, err, output)
	}
	state := command.ProcessState
	return programCost{
		wall:   time.Since(start),
		cpu:    state.UserTime() + state.SystemTime(),
		peakMB: float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024,
	}
}

func buildEsla(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "esla")
	measureProgram(b, "go", "build", "-o", program, "example.com/esla/cmd/esla")
	return program
}

// measureIngest ingests a log into a new ledger, and checks that every line was counted.
func measureIngest(b *testing.B, esla, log string, lines int) programCost {
	s := newLogSite(b, "shop:"+webService("127.0.0.1 80"))
	cost := measureProgram(b, esla, "ingest", s.request.Site, "--state", s.request.State, log)
	if got := s.total("shop", record.Requests); got != int64(lines) {
		b.Fatalf("%d of %d lines were counted", got, lines)
	}
	return cost
}

// BenchmarkLogAgainstGoAccess runs both programs, from start to end, on the same combined log.
func BenchmarkLogAgainstGoAccess(b *testing.B) {
	const lines = 1_000_000
	goaccess := testkit.Program(b, "goaccess")
	esla := buildEsla(b)
	log := writeCombinedLog(b, lines)
	var ours, theirs programCost
	for b.Loop() {
		ours = measureIngest(b, esla, log, lines)
		theirs = measureProgram(b, goaccess, log, "--no-global-config", "--log-format=COMBINED", "--no-progress",
			"--output", filepath.Join(b.TempDir(), "report.json"))
	}
	ratio := theirs.wall.Seconds() / ours.wall.Seconds()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(lines/ours.wall.Seconds(), "lines/s")
	b.ReportMetric(lines/theirs.wall.Seconds(), "goaccess-lines/s")
	b.ReportMetric(ratio, "times-as-fast")
	b.ReportMetric(theirs.cpu.Seconds()/ours.cpu.Seconds(), "times-less-CPU")
	if ratio < 2 {
		b.Errorf("ingest is only %.1f times as fast as goaccess", ratio)
	}
}

// BenchmarkLogMemory reports the peak memory for a small and a large log of the same day.
func BenchmarkLogMemory(b *testing.B) {
	const few, many = 200_000, 4_000_000
	esla := buildEsla(b)
	smallLog := writeCombinedLog(b, few)
	largeLog := writeCombinedLog(b, many)
	var small, large programCost
	for b.Loop() {
		small = measureIngest(b, esla, smallLog, few)
		large = measureIngest(b, esla, largeLog, many)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(small.peakMB, "MB-for-200k-lines")
	b.ReportMetric(large.peakMB, "MB-for-4M-lines")
	if large.peakMB > 1.25*small.peakMB {
		b.Errorf("memory grew from %.0f MB to %.0f MB", small.peakMB, large.peakMB)
	}
}
