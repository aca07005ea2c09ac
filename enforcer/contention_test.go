package enforcer_test

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/demo/traffic"
	"example.com/esla/internal/testkit"
)

// BenchmarkContention has four services compete for a farm of 10 MB/s, over real
// sockets, with polls an hour apart. It reports how far the worst rate is from
// the promised one, and how much of its guarantee the late service gets in its
// first two seconds.
func BenchmarkContention(b *testing.B) {
	for _, c := range []struct {
		name, kind string
		on         [4]int
	}{
		{name: "http", kind: "HTTPService", on: [4]int{}},
		{name: "tcp", kind: "AudioService", on: [4]int{}},
		{name: "two-dispatchers", kind: "HTTPService", on: [4]int{0, 0, 1, 1}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				contend(b, c.kind, c.on, func(s site) { s.run(b) })
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkShaping puts the same load through the enforcer and, with no proxy,
// through the tc target's script, in a network of Ethernet's frame size.
func BenchmarkShaping(b *testing.B) {
	if !testkit.InNetworkNamespace(b) {
		return
	}
	shaped := func(b *testing.B, s site) {
		out := s.generateFor(b, "tc")
		testkit.Run(b, filepath.Join(out, config.DispatcherFolder("127.0.2.1"), "tc.sh"), "lo")
		for _, c := range s.contracts {
			_, err := traffic.StartOriginAt(b.Context(), c.listen.String())
			testkit.Check(b, err)
		}
	}
	for _, c := range []struct {
		name  string
		start func(*testing.B, site)
	}{
		{name: "enforcer", start: func(b *testing.B, s site) { s.run(b) }},
		{name: "tc", start: shaped},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				contend(b, "HTTPService", [4]int{}, func(s site) { c.start(b, s) })
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// contend runs one round of contention. on gives each service's dispatcher, and start starts whatever shapes traffic.
func contend(b *testing.B, kind string, on [4]int, start func(site)) {
	ctx, stop := context.WithCancel(b.Context())
	defer stop()
	origin, err := traffic.StartOrigin(ctx)
	testkit.Check(b, err)
	s := site{servers: []string{origin.String()}}
	addresses := testkit.FreeAddresses(b, 4)
	var crowds []*traffic.ClientGroup
	for i, service := range []struct{ guarantee, maximum, priority, connections int }{
		{guarantee: 1, maximum: 3, priority: 10, connections: 2},
		{guarantee: 2, maximum: 10, priority: 20, connections: 4},
		{guarantee: 1, maximum: 10, priority: 30, connections: 24},
		{guarantee: 3, maximum: 3, priority: 40, connections: 1},
	} {
		s.contracts = append(s.contracts, contract{
			kind: kind, listen: addresses[i], priority: service.priority, on: []int{on[i]},
			resources: fmt.Sprintf("{bandwidth %d MB/s}<MaximumBandwidth>%d MB/s</MaximumBandwidth>",
				service.guarantee, service.maximum),
		})
		crowds = append(crowds, &traffic.ClientGroup{Address: addresses[i], Connections: service.connections})
	}
	start(s)
	fail := func(err error) { b.Error(err) }
	var worst float64
	measure := func(mark traffic.Measurement, promised ...float64) {
		rates := mark.Rates()
		for i, megabytes := range promised {
			worst = max(worst, math.Abs(float64(rates[i])/(megabytes*1e6)-1))
		}
		b.Logf("promised %v MB/s, measured %v", promised, rates[:len(promised)])
	}

	for _, crowd := range crowds[:3] {
		crowd.Start(ctx, fail)
	}
	time.Sleep(time.Second)
	three := traffic.StartMeasurement(crowds)
	time.Sleep(6 * time.Second)
	measure(three, 3, 6, 1)

	arrival := traffic.StartMeasurement(crowds)
	crowds[3].Start(ctx, fail)
	time.Sleep(2 * time.Second)
	early := arrival.Rates()
	four := traffic.StartMeasurement(crowds)
	time.Sleep(6 * time.Second)
	measure(four, 3, 3, 1, 3)

	b.ReportMetric(100*worst, "%worst-error")
	b.ReportMetric(100*float64(early[3])/3e6, "%late-guarantee")
	b.ReportMetric(100*float64(early[0]+early[1]+early[2]+early[3])/10e6, "%farm-on-arrival")
}
