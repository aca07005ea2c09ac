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

	"github.com/nats-io/nats-server/v2/server"

	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/testkit"
)

// failure starts a farm's processes. It gives the managers whose ledgers must be whole in the
// end, and what goes wrong under load, which returns once the farm has recovered.
type failure func(f *farm) (managers []*child, strike func())

func (f *farm) startAlone() (*child, string) {
	network := freeAddress(f.tb).String()
	return f.start("manager", "--listen", network), network
}

func (f *farm) startPair(c *cluster) (active, standby *child) {
	active = f.start("manager", "--nats", c.urls)
	active.await("it was active", func(s admin.Status) bool { return s.Role == admin.ActiveManager })
	standby = f.start("manager", "--nats", c.urls)
	standby.await("it stood by", func(s admin.Status) bool { return strings.HasSuffix(s.Active, active.state) })
	return active, standby
}

func (f *farm) awaitLedger(managers ...*child) {
	want := [4]int64{f.services[0].served.Load(), f.services[1].served.Load(), f.services[2].served.Load(), f.services[3].served.Load()}
	testkit.Eventually(f.tb, "the ledger caught up", func() bool {
		served := f.served(managers[0])
		return !slices.ContainsFunc([]int{0, 1, 2, 3}, func(i int) bool { return served[i] <= want[i]-f.services[i].unknown })
	})
}

var failures = map[string]failure{
	"manager-killed": func(f *farm) ([]*child, func()) {
		manager, network := f.startAlone()
		d := f.startDispatchers(network)
		return []*child{manager}, func() {
			manager.kill()
			d[0].await("it fell back, and kept its samples", func(s admin.Status) bool { return fallsBack(s) && s.Spooled > 4 })
			manager.start()
			manager.await("it led again", leads)
		}
	},
	"dispatcher-killed": func(f *farm) ([]*child, func()) {
		manager, network := f.startAlone()
		d := f.startDispatchers(network)
		return []*child{manager}, func() {
			before := f.served(manager)
			d[1].kill()
			for i, s := range f.services[2:] { // it may lose the second in progress, and no more
				s.unknown += min(s.served.Load()-before[2+i], int64(s.maximum)*50) + int64(s.connections)
			}
			manager.await("it was missed", fallsBack)
			d[1].start()
			manager.await("it was back", leads)
		}
	},
	"dispatcher-cut-off": func(f *farm) ([]*child, func()) {
		manager, network := f.startAlone()
		cable := newCable(f.tb, network)
		d := f.startDispatchers(cable.address, network)
		return []*child{manager}, func() {
			cable.cut.Lock()
			d[0].await("it fell back, and kept its samples", func(s admin.Status) bool { return fallsBack(s) && s.Spooled > 5 })
			cable.cut.Unlock()
			manager.await("it was back", leads)
		}
	},
	"takeover": func(f *farm) ([]*child, func()) {
		c := newCluster(f.tb, 1)
		active, standby := f.startPair(c)
		f.startDispatchers(c.urls)
		return []*child{active, standby}, func() {
			active.kill()
			standby.await("it took over", leads)
			active.start()
			active, standby = standby, active
		}
	},
	"manager-frozen": func(f *farm) ([]*child, func()) {
		c := newCluster(f.tb, 1)
		active, standby := f.startPair(c)
		f.startDispatchers(c.urls)
		return []*child{active, standby}, func() {
			testkit.Check(f.tb, active.Process.Signal(syscall.SIGSTOP))
			standby.await("it took over", leads)
			testkit.Check(f.tb, active.Process.Signal(syscall.SIGCONT))
			active.await("it gave way", func(s admin.Status) bool { return strings.HasSuffix(s.Active, standby.state) })
			active, standby = standby, active
		}
	},
	"nats-restarted": func(f *farm) ([]*child, func()) {
		c := newCluster(f.tb, 1)
		active, standby := f.startPair(c)
		d := f.startDispatchers(c.urls)
		return []*child{active, standby}, func() {
			c.stop(0)
			d[0].await("it fell back", fallsBack)
			c.start(0)
			d[0].await("it was led again", leads)
		}
	},
	"nats-node-lost": func(f *farm) ([]*child, func()) {
		c := newCluster(f.tb, 3)
		active, standby := f.startPair(c)
		d := f.startDispatchers(c.urls)
		return []*child{active, standby}, func() {
			c.stop(max(slices.IndexFunc(c.nodes, func(node *server.Server) bool { return node.JetStreamIsStreamLeader("$G", "esla-ledger") }), 0))
			f.awaitLedger(active)
			d[0].await("it was led", leads)
		}
	},
	"100-reloads": func(f *farm) ([]*child, func()) {
		manager, network := f.startAlone()
		d := f.startDispatchers(network)
		return []*child{manager}, func() {
			for i := range 100 {
				f.edit(fmt.Sprint("<Priority>", 10+i%2), fmt.Sprint("<Priority>", 11-i%2))
				for _, p := range []*child{manager, d[0], d[1]} {
					client, err := admin.NewClient(p.state, "")
					testkit.Check(f.tb, err)
					if reloaded, err := client.Reload(f.tb.Context()); err != nil || reloaded.Before == reloaded.Generation {
						f.tb.Fatalf("reload %d gave %v, %v", i, reloaded, err)
					}
				}
			}
			for i, s := range f.services {
				if s.dials.Load() != int64(s.connections) {
					f.tb.Errorf("the %d users of service %d have made %d connections", s.connections, i, s.dials.Load())
				}
			}
		}
	},
}

// endure gives the least part of its guarantee that a service on a surviving dispatcher had in any
// 2 s of a failure, or in all of it if that is to be lenient, and the most of the farm that was used in any 5 s.
func endure(tb testing.TB, unit int, fail failure, lenient bool) (guarantee, total float64) {
	f := newFarm(tb, unit)
	managers, strike := fail(f)
	managers[0].await("it led", leads)
	f.load(f.services[:]...)
	f.awaitLedger(managers...)
	marks := f.record(func() {
		strike()
		if !lenient {
			time.Sleep(5 * time.Second)
		}
		f.awaitLedger(managers...)
	})
	f.settle(managers...)
	guarantee = math.Inf(1)
	span := min(map[bool]int{true: len(marks), false: 2 * marksASecond}[lenient], len(marks)-1)
	for i := range marks[span:] {
		rates, _ := f.between(marks[i], marks[i+span])
		for n, s := range f.services {
			if s.unknown == 0 {
				guarantee = min(guarantee, rates[n]/float64(s.guarantee))
			}
		}
	}
	return guarantee, f.mostUsed(marks)
}

const marksASecond = 10

func (f *farm) record(do func()) (marks []mark) {
	stop := make(chan struct{})
	done := make(chan struct{})
	go func() {
		defer close(done)
		for tick := time.Tick(time.Second / marksASecond); ; {
			select {
			case <-tick:
				marks = append(marks, f.mark())
			case <-stop:
				return
			}
		}
	}()
	defer func() { close(stop); <-done }()
	do()
	return
}

func (f *farm) mostUsed(marks []mark) (most float64) {
	span := min(5*marksASecond, len(marks)-1)
	for i := range marks[span:] {
		_, all := f.between(marks[i], marks[i+span])
		most = max(most, all/10)
	}
	return most
}

// The bounds are wide enough for a busy machine. BenchmarkFailures has the figures.
func TestPromisesAndTheLedgerOutlastFailures(t *testing.T) {
	for name, fail := range failures {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if guarantee, total := endure(t, 50_000, fail, true); guarantee < 0.6 || total > 1.2 {
				t.Errorf("a service had %.2f of its guarantee, and %.2f of the farm was used", guarantee, total)
			}
		})
	}
}

func BenchmarkFailures(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(failures)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				guarantee, total := endure(b, 1_000_000, failures[name], false)
				b.ReportMetric(100*guarantee, "%least-guarantee")
				b.ReportMetric(100*total, "%most-farm")
			}
		})
	}
}

func TestStaleFilesShowAndBadOnesAreRefused(t *testing.T) {
	t.Parallel()
	f := newFarm(t, 50_000)
	manager, network := f.startAlone()
	d := f.startDispatchers(network)
	f.load(f.services[:]...)
	f.edit("<Priority>10", "<Priority>11")
	for _, p := range []*child{manager, d[0]} {
		testkit.Check(t, p.Process.Signal(syscall.SIGHUP))
	}
	manager.await("only the second was stale", func(s admin.Status) bool { return leads(s) && !s.Dispatchers[0].Stale && s.Dispatchers[1].Stale })
	if shown, _ := esla("status", "--state", manager.state); !strings.Contains(shown, d[1].status().Generation+" (stale)") {
		t.Errorf("the status is\n%s", shown)
	}
	refused := func(cause string) {
		t.Helper()
		if shown, err := esla("reload", "--state", d[0].state); err == nil || !strings.Contains(shown, cause) || !strings.Contains(shown, "generation "+manager.status().Generation+" stays") {
			t.Errorf("got %v: %s", err, shown)
		}
	}
	_, taken, _ := strings.Cut(network, ":")
	f.edit(fmt.Sprint("<Port>", f.services[0].address.Port()), "<Port>"+taken)
	refused("already in use")
	testkit.Check(t, os.WriteFile(filepath.Join(f.generated, "manager.json"), []byte("{"), 0o600))
	refused("manager.json:1")
	f.awaitLedger(manager)
	f.settle(manager)
}
