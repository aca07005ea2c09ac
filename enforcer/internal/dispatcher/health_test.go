package dispatcher_test

import (
	"context"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/request"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/clause"
)

// unreachable returns the names of the services that a host's next samples report as unreachable.
func unreachable(host *dispatcher.Host) (names []string) {
	samples, _ := host.Sample(time.Now())
	for _, sample := range samples {
		for _, reading := range sample.Readings {
			if reading.Unreachable {
				names = append(names, reading.Service)
			}
		}
	}
	return names
}

func listen(t *testing.T, address string) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", address)
	testkit.Check(t, err)
	t.Cleanup(func() { listener.Close() })
	return listener
}

// runWithUptime runs idle services with a promise of monthly uptime, on the real clock. Each is named by its address.
func runWithUptime(t *testing.T, servers []config.Server, addresses ...string) *dispatcher.Host {
	var services []config.ManagedService
	for _, address := range addresses {
		services = append(services, service(address, 0, mB, 10, left))
	}
	deployment := farmOf(mB, services)
	deployment.Manager.Pools[0].Servers = servers
	for i, s := range services {
		deployment.Dispatchers[0].Services[i].Listen = netip.MustParseAddrPort(addresses[i])
		billed := config.BilledService{ServiceID: s.ServiceID, Terms: config.BillingTerms{Uptime: &clause.Uptime{}}}
		deployment.Billing.Services = append(deployment.Billing.Services, billed)
	}
	return startNetwork(t.Context(), deployment, 0, slog.New(slog.DiscardHandler)).hosts[left]
}

func awaitUnreachable(t *testing.T, what string, host *dispatcher.Host, want ...string) {
	t.Helper()
	testkit.Eventually(t, what, func() bool { return slices.Equal(unreachable(host), want) })
}

func TestAnIdleServiceIsUnreachableWhileEveryServerIsDead(t *testing.T) {
	t.Parallel()
	first := listen(t, testkit.FreeAddress(t).String())
	second := listen(t, testkit.FreeAddress(t).String())
	const name = "127.0.0.1:80"
	host := runWithUptime(t, []config.Server{{Address: first.Addr().String()}, {Address: second.Addr().String()}}, name)
	first.Close()
	for range 3 { // By the third check of the second server, the first has been found dead.
		conn, err := second.Accept()
		testkit.Check(t, err)
		conn.Close()
	}
	if names := unreachable(host); names != nil {
		t.Errorf("with one server alive, %v are unreachable", names)
	}
	second.Close()
	awaitUnreachable(t, "the service was down", host, name)
	listen(t, first.Addr().String())
	awaitUnreachable(t, "the service was up again", host)
}

func TestAClosedPortMakesOnlyItsOwnServiceUnreachable(t *testing.T) {
	t.Parallel()
	open := listen(t, testkit.FreeAddress(t).String())
	closed := listen(t, testkit.FreeAddress(t).String())
	host := runWithUptime(t, []config.Server{{Address: "127.0.0.1"}}, open.Addr().String(), closed.Addr().String())
	closed.Close()
	awaitUnreachable(t, "one service was down", host, closed.Addr().String())
}

func TestAServiceIsUnreachableWhileEveryServerFailsItsRequests(t *testing.T) {
	runPool(t, config.Minimum, slots(10), []serviceTerms{{name: "shop", on: []string{left}}}, func(h *harness) {
		for _, ok := range []bool{true, false, true} {
			for range 1500 {
				r, _ := h.instances["shop left"].Begin(request.Arrival{Priority: config.UsualPriority})
				_, err := r.Await(h.ctx, func() bool { return false })
				testkit.Check(h.t, err)
				time.Sleep(10 * ms)
				r.Answered(ok)
				r.End(false)
			}
			if names := unreachable(h.hosts[left]); (names == nil) != ok {
				h.t.Errorf("when it is %v that requests succeed, %v are unreachable", ok, names)
			}
		}
	})
}

func TestAServiceThatCannotBeListenedForIsUnreachableUntilItIsLoaded(t *testing.T) {
	runFarm(t, 10*mB, contenders()[:1], func(t *testing.T, _ context.Context, n *network) {
		larger := farmOf(10*mB, contenders())
		n.hosts[left].MarkUnserved(larger)
		if names := unreachable(n.hosts[left]); !slices.Equal(names, []string{"b"}) {
			t.Errorf("%v are unreachable, want the one new service of the dispatcher", names)
		}
		n.load(left, larger)
		if names := unreachable(n.hosts[left]); names != nil {
			t.Errorf("after the load, %v are unreachable", names)
		}
	})
}
