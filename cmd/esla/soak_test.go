//go:build unix

package main

import (
	"io"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/testkit"
)

// BenchmarkHosts is the enforcer's contention benchmark, with the manager and each dispatcher as a process.
func BenchmarkHosts(b *testing.B) {
	for b.Loop() {
		f := newFarm(b, 1_000_000)
		manager, network := f.startAlone()
		f.startDispatchers(network)
		manager.await("it led", leads)
		over := func(period time.Duration) [4]float64 {
			from := f.mark()
			time.Sleep(period)
			rates, _ := f.between(from, f.mark())
			return rates
		}
		var worst, late float64
		hold := func(promised ...float64) {
			rates := over(6 * time.Second)
			b.Logf("promised %v MB/s, measured %.3f", promised, rates)
			for i := range promised {
				worst = max(worst, math.Abs(rates[i]/promised[i]-1))
			}
		}
		marks := f.record(func() {
			f.load(f.services[:3]...)
			time.Sleep(time.Second)
			hold(3, 6, 1)
			f.load(f.services[3])
			late = over(2 * time.Second)[3] / 3
			hold(3, 3, 1, 3)
		})
		f.settle(manager)
		b.ReportMetric(100*worst, "%worst-error")
		b.ReportMetric(100*late, "%late-guarantee")
		b.ReportMetric(100*f.mostUsed(marks), "%most-farm")
	}
}

func (p *child) gauge(name string) float64 {
	address, err := os.ReadFile(filepath.Join(p.state, admin.AddressFile))
	testkit.Check(p.tb, err)
	response, err := http.Get("http://" + strings.TrimSpace(string(address)) + "/metrics")
	testkit.Check(p.tb, err)
	defer response.Body.Close()
	page, _ := io.ReadAll(response.Body)
	value, err := strconv.ParseFloat(string(regexp.MustCompile(`(?m)^` + name + ` (.*)`).FindSubmatch(page)[1]), 64)
	testkit.Check(p.tb, err)
	return value
}

// BenchmarkSoak has a loaded farm lose a dispatcher's cable, and reload, every half minute for ten
// minutes. It gives the most that any process grew, from its third and fourth minutes to its last two.
func BenchmarkSoak(b *testing.B) {
	for b.Loop() {
		f := newFarm(b, 1_000_000)
		c := newCluster(b, 1)
		active, standby := f.startPair(c)
		cable := newCable(b, c.urls)
		f.startDispatchers(cable.address, c.urls)
		f.load(f.services[:]...)
		gauges := []string{"process_resident_memory_bytes", "go_goroutines"}
		var sums [5][4][2]float64 // by two minutes, process and gauge
		for round := range 20 {
			cable.cut.Lock()
			time.Sleep(5 * time.Second)
			cable.cut.Unlock()
			f.edit("<Priority>"+strconv.Itoa(10+round%2), "<Priority>"+strconv.Itoa(11-round%2))
			for _, p := range f.processes {
				testkit.Run(b, "esla", "reload", "--state", p.state)
			}
			for range 25 {
				time.Sleep(time.Second)
				for i, p := range f.processes {
					sums[round/4][i][0] += p.gauge(gauges[0]) / 100
					sums[round/4][i][1] += p.gauge(gauges[1]) / 100
				}
			}
		}
		f.settle(active, standby)
		for n, unit := range []string{"%memory-growth", "%goroutine-growth"} {
			most := math.Inf(-1)
			for i, p := range f.processes {
				b.Logf("%s %s: %.0f, then %.0f", p.args[0], gauges[n], sums[1][i][n], sums[4][i][n])
				most = max(most, sums[4][i][n]/sums[1][i][n]-1)
			}
			b.ReportMetric(100*most, unit)
		}
	}
}
