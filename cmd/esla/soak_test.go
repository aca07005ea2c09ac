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
		f := newTestFarm(b, 1_000_000)
		manager, natsAddress := f.startManager()
		f.startDispatchers(natsAddress)
		manager.waitFor("the manager led", allLeased)
		measure := func(period time.Duration) [4]float64 {
			from := f.takeReading()
			time.Sleep(period)
			rates, _ := f.ratesBetween(from, f.takeReading())
			return rates
		}
		var worstError, lateShare float64
		compareWith := func(promised ...float64) {
			rates := measure(6 * time.Second)
			b.Logf("promised %v MB/s, measured %.3f", promised, rates)
			for i := range promised {
				worstError = max(worstError, math.Abs(rates[i]/promised[i]-1))
			}
		}
		readings := f.readingsDuring(func() {
			f.startLoad(f.services[:3]...)
			time.Sleep(time.Second)
			compareWith(3, 6, 1)
			// The last service becomes active late, and must get its guarantee back at once.
			f.startLoad(f.services[3])
			lateShare = measure(2 * time.Second)[3] / float64(f.services[3].guarantee)
			compareWith(3, 3, 1, 3)
		})
		f.finish(manager)
		b.ReportMetric(100*worstError, "%worst-error")
		b.ReportMetric(100*lateShare, "%late-guarantee")
		b.ReportMetric(100*f.peakUtilisation(readings), "%most-farm")
	}
}

// readGauge returns the value of one of the process's Prometheus metrics.
func (p *testProcess) readGauge(name string) float64 {
	address, err := os.ReadFile(filepath.Join(p.state, admin.AddressFile))
	testkit.Check(p.tb, err)
	response, err := http.Get("http://" + strings.TrimSpace(string(address)) + "/metrics")
	testkit.Check(p.tb, err)
	defer response.Body.Close()
	page, _ := io.ReadAll(response.Body)
	match := regexp.MustCompile(`(?m)^` + name + ` (.*)`).FindSubmatch(page)
	value, err := strconv.ParseFloat(string(match[1]), 64)
	testkit.Check(p.tb, err)
	return value
}

// BenchmarkSoak runs a loaded farm for ten minutes. Every half minute it cuts a dispatcher off and reloads
// every process. It reports the largest growth of any process, from minutes 3 and 4 to minutes 9 and 10.
func BenchmarkSoak(b *testing.B) {
	const (
		periods         = 5 // of two minutes
		roundsPerPeriod = 4
		samplesPerRound = 25
	)
	gauges := [2]struct{ name, unit string }{
		{name: "process_resident_memory_bytes", unit: "%memory-growth"},
		{name: "go_goroutines", unit: "%goroutine-growth"},
	}
	for b.Loop() {
		f := newTestFarm(b, 1_000_000)
		cluster := newNATSCluster(b, 1)
		leader, standby := f.startManagerPair(cluster)
		proxy := newPartitionProxy(b, cluster.urls)
		f.startDispatcher(0, proxy.address)
		f.startDispatcher(1, cluster.urls)
		f.startLoad(f.services[:]...)
		var means [periods][4][len(gauges)]float64 // by period, process and gauge
		for round := range periods * roundsPerPeriod {
			proxy.partition()
			time.Sleep(5 * time.Second)
			proxy.reconnect()
			f.togglePriority(round)
			for _, p := range f.processes {
				testkit.Run(b, "esla", "reload", "--state", p.state)
			}
			period := &means[round/roundsPerPeriod]
			for range samplesPerRound {
				time.Sleep(time.Second)
				for i, p := range f.processes {
					for g, gauge := range gauges {
						period[i][g] += p.readGauge(gauge.name) / (roundsPerPeriod * samplesPerRound)
					}
				}
			}
		}
		f.finish(leader, standby)
		for g, gauge := range gauges {
			maxGrowth := math.Inf(-1)
			for i, p := range f.processes {
				early := means[1][i][g]
				late := means[periods-1][i][g]
				b.Logf("%s %s: %.0f, then %.0f", p.args[0], gauge.name, early, late)
				maxGrowth = max(maxGrowth, late/early-1)
			}
			b.ReportMetric(100*maxGrowth, gauge.unit)
		}
	}
}
