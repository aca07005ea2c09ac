//go:build unix

package main

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/testkit"
)

// failureScenario starts a farm's processes. It returns the managers whose ledgers must be complete at the end,
// and a function that injects the failure under load and returns once the farm has recovered.
type failureScenario func(f *testFarm) (managers []*testProcess, inject func())

var failureScenarios = map[string]failureScenario{
	"manager-killed":     managerKilled,
	"dispatcher-killed":  dispatcherKilled,
	"dispatcher-cut-off": dispatcherCutOff,
	"takeover":           leaderKilled,
	"manager-frozen":     leaderFrozen,
	"nats-restarted":     natsRestarted,
	"nats-node-lost":     natsNodeLost,
	"100-reloads":        manyReloads,
}

func managerKilled(f *testFarm) ([]*testProcess, func()) {
	manager, natsAddress := f.startManager()
	dispatchers := f.startDispatchers(natsAddress)
	return []*testProcess{manager}, func() {
		manager.kill()
		dispatchers[0].waitFor("the dispatcher fell back, and spooled its samples", func(s admin.Status) bool {
			return inFallback(s) && s.Spooled > 4
		})
		manager.start()
		manager.waitFor("the manager led again", allLeased)
	}
}

func dispatcherKilled(f *testFarm) ([]*testProcess, func()) {
	manager, natsAddress := f.startManager()
	dispatchers := f.startDispatchers(natsAddress)
	return []*testProcess{manager}, func() {
		recorded := f.servedInLedger(manager)
		dispatchers[1].kill()
		// The ledger may lose the second in progress and the requests in flight, and no more.
		for i, s := range f.services[2:] {
			unrecorded := s.served.Load() - recorded[2+i]
			s.tolerance += min(unrecorded, int64(s.maximum*f.unit/s.replySize)) + int64(s.connections)
		}
		manager.waitFor("the manager missed the dispatcher", inFallback)
		dispatchers[1].start()
		manager.waitFor("the dispatcher was back", allLeased)
	}
}

func dispatcherCutOff(f *testFarm) ([]*testProcess, func()) {
	manager, natsAddress := f.startManager()
	proxy := newPartitionProxy(f.tb, natsAddress)
	cutOff := f.startDispatcher(0, proxy.address)
	f.startDispatcher(1, natsAddress)
	return []*testProcess{manager}, func() {
		proxy.partition()
		cutOff.waitFor("the dispatcher fell back, and spooled its samples", func(s admin.Status) bool {
			return inFallback(s) && s.Spooled > 5
		})
		proxy.reconnect()
		manager.waitFor("the dispatcher was back", allLeased)
	}
}

func leaderKilled(f *testFarm) ([]*testProcess, func()) {
	cluster := newNATSCluster(f.tb, 1)
	leader, standby := f.startManagerPair(cluster)
	f.startDispatchers(cluster.urls)
	return []*testProcess{leader, standby}, func() {
		leader.kill()
		standby.waitFor("the standby took over", allLeased)
		leader.start()
	}
}

func leaderFrozen(f *testFarm) ([]*testProcess, func()) {
	cluster := newNATSCluster(f.tb, 1)
	leader, standby := f.startManagerPair(cluster)
	f.startDispatchers(cluster.urls)
	return []*testProcess{leader, standby}, func() {
		leader.signal(syscall.SIGSTOP)
		standby.waitFor("the standby took over", allLeased)
		leader.signal(syscall.SIGCONT)
		leader.waitFor("the old leader stepped down", follows(standby))
	}
}

func natsRestarted(f *testFarm) ([]*testProcess, func()) {
	cluster := newNATSCluster(f.tb, 1)
	leader, standby := f.startManagerPair(cluster)
	dispatchers := f.startDispatchers(cluster.urls)
	return []*testProcess{leader, standby}, func() {
		cluster.stopNode(0)
		dispatchers[0].waitFor("the dispatcher fell back", inFallback)
		cluster.startNode(0)
		dispatchers[0].waitFor("the dispatcher had a lease again", allLeased)
	}
}

func natsNodeLost(f *testFarm) ([]*testProcess, func()) {
	cluster := newNATSCluster(f.tb, 3)
	leader, standby := f.startManagerPair(cluster)
	dispatchers := f.startDispatchers(cluster.urls)
	return []*testProcess{leader, standby}, func() {
		cluster.stopNode(cluster.ledgerStreamLeader())
		f.waitForLedgerToAdvance(leader)
		dispatchers[0].waitFor("the dispatcher had a lease", allLeased)
	}
}

func manyReloads(f *testFarm) ([]*testProcess, func()) {
	manager, natsAddress := f.startManager()
	f.startDispatchers(natsAddress)
	return []*testProcess{manager}, func() {
		for round := range 100 {
			f.togglePriority(round)
			for _, p := range f.processes {
				client, err := admin.NewClient(p.state, "")
				testkit.Check(f.tb, err)
				reloaded, err := client.Reload(f.tb.Context())
				if err != nil || reloaded.Before == reloaded.Generation {
					f.tb.Fatalf("reload %d gave %v, %v", round, reloaded, err)
				}
			}
		}
		for i, s := range f.services {
			if s.dials.Load() != int64(s.connections) {
				f.tb.Errorf("the %d clients of service %d have made %d connections", s.connections, i, s.dials.Load())
			}
		}
	}
}

// runScenario runs a failure under load and checks the ledgers. It returns readings from the failure
// until the farm has recovered and run for some extra time.
func (f *testFarm) runScenario(scenario failureScenario, extra time.Duration) []reading {
	managers, inject := scenario(f)
	managers[0].waitFor("the manager led", allLeased)
	f.startLoad(f.services[:]...)
	f.waitForLedgerToAdvance(managers[0])
	readings := f.readingsDuring(func() {
		inject()
		time.Sleep(extra)
		f.waitForLedgerToAdvance(managers[0])
	})
	f.finish(managers...)
	return readings
}

// worstGuaranteeShare returns the smallest share of its guarantee that any service received over any
// window of that many readings. It ignores the services of a dispatcher that was killed.
func (f *testFarm) worstGuaranteeShare(readings []reading, window int) float64 {
	worst := math.Inf(1)
	window = min(window, len(readings)-1)
	for i := range len(readings) - window {
		rates, _ := f.ratesBetween(readings[i], readings[i+window])
		for n, s := range f.services {
			if s.tolerance == 0 {
				worst = min(worst, rates[n]/float64(s.guarantee))
			}
		}
	}
	return worst
}

// This test averages over the whole failure, and its bounds are wide enough for a busy machine.
// BenchmarkFailures measures precisely.
func TestGuaranteesAndTheLedgerSurviveFailures(t *testing.T) {
	for name, scenario := range failureScenarios {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newTestFarm(t, 50_000)
			readings := f.runScenario(scenario, 0)
			share := f.worstGuaranteeShare(readings, len(readings))
			utilisation := f.peakUtilisation(readings)
			if share < 0.6 || utilisation > 1.2 {
				t.Errorf("a service had %.2f of its guarantee, and %.2f of the farm was used", share, utilisation)
			}
		})
	}
}

// BenchmarkFailures reports, for each failure, the smallest share of a guarantee in any 2 seconds,
// and the largest share of the farm that was used in any 5 seconds.
func BenchmarkFailures(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(failureScenarios)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f := newTestFarm(b, 1_000_000)
				readings := f.runScenario(failureScenarios[name], 5*time.Second)
				b.ReportMetric(100*f.worstGuaranteeShare(readings, 2*readingsPerSecond), "%least-guarantee")
				b.ReportMetric(100*f.peakUtilisation(readings), "%most-farm")
			}
		})
	}
}

func TestStatusShowsStaleFilesAndReloadRefusesBadFiles(t *testing.T) {
	t.Parallel()
	f := newTestFarm(t, 50_000)
	manager, natsAddress := f.startManager()
	dispatchers := f.startDispatchers(natsAddress)
	f.startLoad(f.services[:]...)

	f.editFirstContract("<Priority>10", "<Priority>11")
	manager.signal(syscall.SIGHUP)
	dispatchers[0].signal(syscall.SIGHUP)
	manager.waitFor("only the second dispatcher was stale", func(s admin.Status) bool {
		return allLeased(s) && !s.Dispatchers[0].Stale && s.Dispatchers[1].Stale
	})
	printed, _ := manager.runAdminCommand("status")
	if !strings.Contains(printed, dispatchers[1].status().Generation+" (stale)") {
		t.Errorf("the status is\n%s", printed)
	}

	checkReloadFails := func(cause string) {
		t.Helper()
		printed, err := dispatchers[0].runAdminCommand("reload")
		keptFiles := "generation " + manager.status().Generation + " stays"
		if err == nil || !strings.Contains(printed, cause) || !strings.Contains(printed, keptFiles) {
			t.Errorf("got %v: %s", err, printed)
		}
	}
	_, portInUse, _ := strings.Cut(natsAddress, ":")
	f.editFirstContract(fmt.Sprint("<Port>", f.services[0].address.Port()), "<Port>"+portInUse)
	checkReloadFails("already in use")
	testkit.Check(t, os.WriteFile(filepath.Join(f.generated, "manager.json"), []byte("{"), 0o600))
	checkReloadFails("manager.json:1")
	f.waitForLedgerToAdvance(manager)
	f.finish(manager)
}
