package enforcer_test

import (
	"fmt"
	"net/http"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"
)

// These are the three cases of overload and the three of failure in BizQoS (Sahai,
// Ouyang, Machiraju and Wurster), and a server that dies.

const ms = time.Millisecond

func runPool(t *testing.T, c contract, servers ...string) (netip.AddrPort, *running) {
	t.Helper()
	t.Parallel()
	c.listen = free(t, 1)[0]
	return c.listen, site{pool: quickPool("", servers...), contracts: []contract{c}}.run(t)
}

// An even turn would keep the slower server's 8 slots full, since the other never waits long.
func TestOverloadIsShiftedToAServerWithRoom(t *testing.T) {
	slower := newWorker(t, taking(80*ms))
	quicker := newWorker(t, taking(5*ms))
	at, r := runPool(t, contract{}, slower.with(`Concurrency="8"`), quicker.with(`Concurrency="8"`))
	crowd := visit(t, http.MethodGet, at, "/", 10)
	eventually(t, "the slower server was full", func() bool { return slower.going.Load() == 8 })
	eventually(t, "it had room for most of a second", func() bool {
		full := 0
		for range 50 {
			time.Sleep(20 * ms)
			if slower.going.Load() == 8 {
				full++
			}
		}
		return full < 20
	})
	if _, bad := crowd.counts(); bad > 0 || r.hasLogged("alarm: server") {
		t.Errorf("%d requests failed, and the log is\n%s", bad, r.logged())
	}
}

func TestOverloadBringsInAStandbyUntilItIsOver(t *testing.T) {
	regular := newWorker(t, taking(20*ms))
	standby := newWorker(t, taking(20*ms))
	at, r := runPool(t, contract{}, regular.with(`Concurrency="4"`), standby.with(`Concurrency="4" Standby="yes"`))
	few := visit(t, http.MethodGet, at, "/", 1)
	few.more(t, 30)
	if standby.arrived.Load() > 0 {
		t.Fatal("the standby is used before it is needed")
	}
	many := visit(t, http.MethodGet, at, "/", 16)
	eventually(t, "both were full", func() bool { return regular.going.Load()+standby.going.Load() == 8 })
	many.stop()
	r.awaitLog(t, "standby server released", standby.Listener.Addr().String())
	eventually(t, "the standby rested", func() bool { return shareOf(t, standby, regular) == 0 })
}

func TestOverloadDegradesTheLowestPriorityFirst(t *testing.T) {
	server := newWorker(t, taking(10*ms))
	at, r := runPool(t, contract{classes: `<Class Name="buy" Priority="1"><Match Path="/buy"/></Class><Class Name="browse" Priority="2"/>`}, server.with(`Concurrency="4"`))
	browsers := visit(t, http.MethodGet, at, "/", 40)
	buyers := visit(t, http.MethodGet, at, "/buy", 12)
	r.awaitLog(t, "alarm: class is degraded", "class=browse")
	eventually(t, "buyers got most of the pool", func() bool {
		before, _ := browsers.counts()
		buyers.more(t, 100)
		after, _ := browsers.counts()
		return after-before < 20
	})
}

// breakOne has one of two servers misbehave until an alarm says how, and then recover.
func breakOne(t *testing.T, alarm string, fault func(mended <-chan struct{}) http.HandlerFunc, meanwhile func(share float64) bool) {
	sick := newWorker(t, taking(5*ms))
	well := newWorker(t, taking(5*ms))
	at, r := runPool(t, contract{resources: "<MaximumServiceTime>100 ms</MaximumServiceTime>"}, sick.with(`Concurrency="60"`), well.with(`Concurrency="60"`))
	crowd := visit(t, http.MethodGet, at, "/", 8)
	mended := make(chan struct{})
	crowd.more(t, 300)
	sick.does(fault(mended))
	// Others still come, while the first are held up.
	eventually(t, "the alarm was raised", func() bool {
		if sick.going.Load() >= 8 {
			visit(t, http.MethodGet, at, "/", 1)
		}
		return r.hasLogged("alarm: server is "+alarm+", and not overloaded", sick.Listener.Addr().String())
	})
	visit(t, http.MethodGet, at, "/", 4)
	eventually(t, "it was spared", func() bool { return meanwhile(shareOf(t, sick, well)) })
	sick.does(taking(5 * ms))
	close(mended)
	r.awaitLog(t, "server has recovered", sick.Listener.Addr().String())
	eventually(t, "it had its part again", func() bool { return shareOf(t, sick, well) > 0.4 })
}

func TestAHungServerGetsNothingUntilItsRequestsEnd(t *testing.T) {
	breakOne(t, "hung", func(mended <-chan struct{}) http.HandlerFunc {
		return func(http.ResponseWriter, *http.Request) { <-mended }
	}, func(share float64) bool { return share == 0 })
}

func TestAFailingServerGetsOnlyProbesUntilOneSucceeds(t *testing.T) {
	breakOne(t, "failing", func(<-chan struct{}) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) }
	}, func(share float64) bool { return share < 0.05 })
}

func TestASlowServerGetsLessUntilItIsQuick(t *testing.T) {
	breakOne(t, "slow", func(<-chan struct{}) http.HandlerFunc { return taking(110 * ms) }, func(share float64) bool { return share > 0 && share < 0.2 })
}

func TestAKilledServerCostsOnlyWhatItHadAndCannotBeRepeated(t *testing.T) {
	for method, want := range map[string]int{http.MethodGet: 0, http.MethodPost: 3} {
		t.Run(method, func(t *testing.T) {
			doomed := newWorker(t, taking(ms))
			other := newWorker(t, taking(ms))
			at, r := runPool(t, contract{}, doomed.with(`Concurrency="3"`), other.with(`Concurrency="3"`))
			crowd := visit(t, method, at, "/", 12)
			crowd.more(t, 50)
			var held atomic.Int64
			doomed.does(func(w http.ResponseWriter, r *http.Request) {
				held.Add(1)
				taking(patience)(w, r)
			})
			eventually(t, "it held three", func() bool { return held.Load() == 3 })
			doomed.kill()
			crowd.more(t, 500)
			doomed.does(taking(ms))
			doomed.listen(t, doomed.Listener.Addr().String())
			eventually(t, "it was used again", func() bool { return shareOf(t, doomed, other) > 0.2 })
			if _, bad := crowd.counts(); bad != want {
				t.Errorf("%d requests failed, want %d\n%s", bad, want, r.logged())
			}
		})
	}
}

func TestARequestThatKillsServersIsRepeatedOnce(t *testing.T) {
	var arrived atomic.Int64
	var servers []string
	for range 3 {
		servers = append(servers, newWorker(t, func(http.ResponseWriter, *http.Request) {
			arrived.Add(1)
			panic(http.ErrAbortHandler)
		}).with(""))
	}
	at, _ := runPool(t, contract{}, servers...)
	for method, want := range map[string]int64{http.MethodGet: 2, http.MethodPost: 1, http.MethodDelete: 1} {
		request, _ := http.NewRequest(method, fmt.Sprint("http://", at), nil)
		if status := statusOf(&http.Transport{DisableKeepAlives: true}, request); status != http.StatusBadGateway || arrived.Swap(0) != want {
			t.Errorf("%s gets %d, and was not sent %d times", method, status, want)
		}
	}
}

func TestAnOutageOfEveryServerRaisesAnAlarm(t *testing.T) {
	broken := func(w http.ResponseWriter, _ *http.Request) {
		time.Sleep(ms)
		w.WriteHeader(http.StatusInternalServerError)
	}
	first := newWorker(t, broken)
	second := newWorker(t, broken)
	at, r := runPool(t, contract{}, first.with(""), second.with(""))
	visit(t, http.MethodGet, at, "/", 1)
	r.awaitLog(t, "alarm: class gets no good answer from any server")
	first.does(taking(ms))
	r.awaitLog(t, "class is answered again")
}

func TestAStandbyTakesThePlaceOfADeadServerAtOnce(t *testing.T) {
	dead := newWorker(t, taking(0))
	other := newWorker(t, taking(0))
	standby := newWorker(t, taking(0))
	at := free(t, 1)[0]
	dead.kill()
	site{pool: `<Pool Name="p" Cycle="1 h">` + dead.with("") + other.with("") + standby.with(`Standby="yes"`) + "</Pool>", contracts: []contract{{listen: at}}}.run(t)
	visit(t, http.MethodGet, at, "/", 1).more(t, 10)
	if standby.arrived.Load() == 0 {
		t.Error("it waits for the next cycle")
	}
}
