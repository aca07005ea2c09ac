package enforcer_test

import (
	"fmt"
	"net/http"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

// These are the three cases of overload and the three of failure in BizQoS (Sahai,
// Ouyang, Machiraju and Wurster), and a server that dies.

const ms = time.Millisecond

// runPool marks the test as parallel, and runs one contract in front of a pool of Server elements.
func runPool(t *testing.T, c contract, servers ...string) (netip.AddrPort, *process) {
	t.Helper()
	t.Parallel()
	c.listen = testkit.FreeAddress(t)
	return c.listen, site{pool: fastCyclePool("", servers...), contracts: []contract{c}}.run(t)
}

// Round robin would keep the slower server's 8 slots full, since the other never waits long.
func TestOverloadIsShiftedToAServerWithRoom(t *testing.T) {
	// The slower server holds its requests until it is seen full, so that the test cannot miss that moment.
	seenFull := make(chan struct{})
	slower := newBackend(t, func(w http.ResponseWriter, r *http.Request) {
		<-seenFull
		respondAfter(80*ms)(w, r)
	})
	quicker := newBackend(t, respondAfter(5*ms))
	addr, r := runPool(t, contract{}, slower.xml(`Concurrency="8"`), quicker.xml(`Concurrency="8"`))
	load := startClients(t, http.MethodGet, addr, "/", 10)
	eventually(t, "the slower server was full", func() bool { return slower.inProgress.Load() == 8 })
	close(seenFull)
	eventually(t, "the slower server had room for most of a second", func() bool {
		full := 0
		for range 50 {
			time.Sleep(20 * ms)
			if slower.inProgress.Load() == 8 {
				full++
			}
		}
		return full < 20
	})
	if _, bad := load.counts(); bad > 0 || r.hasLogged("alarm: server") {
		t.Errorf("%d requests failed, and the log is\n%s", bad, r.logged())
	}
}

func TestOverloadBringsInAStandbyUntilItIsOver(t *testing.T) {
	regular := newBackend(t, respondAfter(20*ms))
	standby := newBackend(t, respondAfter(20*ms))
	addr, r := runPool(t, contract{}, regular.xml(`Concurrency="4"`), standby.xml(`Concurrency="4" Standby="yes"`))
	few := startClients(t, http.MethodGet, addr, "/", 1)
	few.awaitServed(t, 30)
	if standby.arrived.Load() > 0 {
		t.Fatal("the standby is used before it is needed")
	}
	many := startClients(t, http.MethodGet, addr, "/", 16)
	eventually(t, "both were full", func() bool { return regular.inProgress.Load()+standby.inProgress.Load() == 8 })
	many.stop()
	r.awaitLog(t, "standby server released", standby.Listener.Addr().String())
	eventually(t, "the standby got no requests", func() bool { return shareOf(t, standby, regular) == 0 })
}

func TestOverloadDegradesTheLowestPriorityFirst(t *testing.T) {
	server := newBackend(t, respondAfter(20*ms))
	const classes = `<Class Name="buy" Priority="1"><Match Path="/buy"/></Class><Class Name="browse" Priority="2"/>`
	addr, r := runPool(t, contract{classes: classes}, server.xml(`Concurrency="4"`))
	browsers := startClients(t, http.MethodGet, addr, "/", 40)
	buyers := startClients(t, http.MethodGet, addr, "/buy", 12)
	r.awaitLog(t, "alarm: class is degraded", "class=browse")
	eventually(t, "buyers got most of the pool", func() bool {
		before, _ := browsers.counts()
		buyers.awaitServed(t, 100)
		after, _ := browsers.counts()
		return after-before < 20
	})
}

// testFaultyServer gives one of two servers a fault, and waits for the alarm and for a share of requests that
// wantShare accepts. It then repairs the server, and waits for it to recover.
func testFaultyServer(
	t *testing.T,
	alarm string,
	fault func(repaired <-chan struct{}) http.HandlerFunc,
	wantShare func(share float64) bool,
) {
	faulty := newBackend(t, respondAfter(20*ms))
	healthy := newBackend(t, respondAfter(20*ms))
	c := contract{resources: "<MaximumServiceTime>400 ms</MaximumServiceTime>"}
	addr, r := runPool(t, c, faulty.xml(`Concurrency="60"`), healthy.xml(`Concurrency="60"`))
	load := startClients(t, http.MethodGet, addr, "/", 8)
	repaired := make(chan struct{})
	load.awaitServed(t, 300)
	faulty.setHandler(fault(repaired))
	// New clients keep arriving while the first are stuck.
	eventually(t, "the alarm was raised", func() bool {
		if faulty.inProgress.Load() >= 8 {
			startClients(t, http.MethodGet, addr, "/", 1)
		}
		return r.hasLogged("alarm: server is "+alarm+", and not overloaded", faulty.Listener.Addr().String())
	})
	startClients(t, http.MethodGet, addr, "/", 4)
	eventually(t, "the faulty server got fewer requests", func() bool { return wantShare(shareOf(t, faulty, healthy)) })
	faulty.setHandler(respondAfter(20 * ms))
	close(repaired)
	r.awaitLog(t, "server has recovered", faulty.Listener.Addr().String())
	eventually(t, "the repaired server had its share again", func() bool { return shareOf(t, faulty, healthy) > 0.4 })
}

func TestAHungServerGetsNothingUntilItsRequestsEnd(t *testing.T) {
	testFaultyServer(t, "hung", func(repaired <-chan struct{}) http.HandlerFunc {
		return func(http.ResponseWriter, *http.Request) { <-repaired }
	}, func(share float64) bool { return share == 0 })
}

func TestAFailingServerGetsOnlyProbesUntilOneSucceeds(t *testing.T) {
	testFaultyServer(t, "failing", func(<-chan struct{}) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) }
	}, func(share float64) bool { return share < 0.05 })
}

func TestASlowServerGetsLessUntilItIsQuick(t *testing.T) {
	testFaultyServer(t, "slow", func(<-chan struct{}) http.HandlerFunc {
		return respondAfter(420 * ms)
	}, func(share float64) bool { return share > 0 && share < 0.2 })
}

func TestAKilledServerFailsOnlyItsNonIdempotentRequests(t *testing.T) {
	for method, want := range map[string]int{http.MethodGet: 0, http.MethodPost: 3} {
		t.Run(method, func(t *testing.T) {
			doomed := newBackend(t, respondAfter(ms))
			other := newBackend(t, respondAfter(ms))
			addr, r := runPool(t, contract{}, doomed.xml(`Concurrency="3"`), other.xml(`Concurrency="3"`))
			load := startClients(t, method, addr, "/", 12)
			load.awaitServed(t, 50)
			var held atomic.Int64
			doomed.setHandler(func(w http.ResponseWriter, r *http.Request) {
				held.Add(1)
				respondAfter(testTimeout)(w, r)
			})
			eventually(t, "the server held three requests", func() bool { return held.Load() == 3 })
			doomed.kill()
			load.awaitServed(t, 500)
			doomed.setHandler(respondAfter(ms))
			doomed.listen(t, doomed.Listener.Addr().String())
			eventually(t, "the restarted server was used again", func() bool { return shareOf(t, doomed, other) > 0.2 })
			if _, bad := load.counts(); bad != want {
				t.Errorf("%d requests failed, want %d\n%s", bad, want, r.logged())
			}
		})
	}
}

func TestARequestThatKillsServersIsRetriedOnce(t *testing.T) {
	var arrived atomic.Int64
	var servers []string
	for range 3 {
		servers = append(servers, newBackend(t, func(http.ResponseWriter, *http.Request) {
			arrived.Add(1)
			panic(http.ErrAbortHandler)
		}).xml(""))
	}
	addr, _ := runPool(t, contract{}, servers...)
	for method, want := range map[string]int64{http.MethodGet: 2, http.MethodPost: 1, http.MethodDelete: 1} {
		request, _ := http.NewRequest(method, fmt.Sprint("http://", addr), nil)
		status := roundTripStatus(&http.Transport{DisableKeepAlives: true}, request)
		attempts := arrived.Swap(0)
		if status != http.StatusBadGateway || attempts != want {
			t.Errorf("%s gets %d after %d attempts, want 502 after %d", method, status, attempts, want)
		}
	}
}

func TestAnOutageOfEveryServerRaisesAnAlarm(t *testing.T) {
	broken := func(w http.ResponseWriter, _ *http.Request) {
		time.Sleep(ms)
		w.WriteHeader(http.StatusInternalServerError)
	}
	first := newBackend(t, broken)
	second := newBackend(t, broken)
	addr, r := runPool(t, contract{}, first.xml(""), second.xml(""))
	startClients(t, http.MethodGet, addr, "/", 1)
	r.awaitLog(t, "alarm: class gets no good answer from any server")
	first.setHandler(respondAfter(ms))
	r.awaitLog(t, "class is answered again")
}

func TestAStandbyTakesThePlaceOfADeadServerAtOnce(t *testing.T) {
	dead := newBackend(t, respondAfter(0))
	other := newBackend(t, respondAfter(0))
	standby := newBackend(t, respondAfter(0))
	addr := testkit.FreeAddress(t)
	dead.kill()
	pool := `<Pool Name="p" Cycle="1 h">` + dead.xml("") + other.xml("") + standby.xml(`Standby="yes"`) + "</Pool>"
	site{pool: pool, contracts: []contract{{listen: addr}}}.run(t)
	startClients(t, http.MethodGet, addr, "/", 1).awaitServed(t, 10)
	if standby.arrived.Load() == 0 {
		t.Error("the standby is not used until the next cycle")
	}
}
