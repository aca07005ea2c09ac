package policy

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestACustomersOwnFaultsPutNoServerOutOfUse(t *testing.T) {
	for _, cell := range []Cell{{Failed: 9, Succeeded: 1}, {Succeeded: 10, Late: 9}, {Overdue: 9, Succeeded: 1}} {
		traffic := Traffic{Cells: []Cell{cell, cell}, Routes: NewRoutes(make([]Server, 2))}
		UpdateHealth(traffic, []float64{0.1, 0.1})
		if traffic.Routes[0].Health != Healthy {
			t.Errorf("with %+v on both servers, one is %s", cell, traffic.Routes[0].Health)
		}
	}
}

func TestAnOverloadedServerIsNotFailing(t *testing.T) {
	for saturation, want := range map[float64]Health{0.5: Slow, 1.1: Healthy} {
		cells := []Cell{{Succeeded: 10, Late: 9}, {Succeeded: 10}}
		traffic := Traffic{Cells: cells, Routes: NewRoutes(make([]Server, 2))}
		UpdateHealth(traffic, []float64{saturation, 0.1})
		if traffic.Routes[0].Health != want {
			t.Errorf("late at a saturation of %v, the server is %q", saturation, traffic.Routes[0].Health)
		}
	}
}

func TestErrorsThatFallOnOneServerByChanceRaiseNoAlarm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	routes := NewRoutes(make([]Server, 3))
	for cycle := range 1000 {
		cells := make([]Cell, 3)
		for request := range 11 {
			if random.IntN(3) == 0 {
				cells[request%3].Failed++
			} else {
				cells[request%3].Succeeded++
			}
		}
		UpdateHealth(Traffic{Cells: cells, Routes: routes}, make([]float64, 3))
		if slices.ContainsFunc(routes, func(r Route) bool { return r.Health != Healthy }) {
			t.Fatalf("in cycle %d, %+v put a server out of use", cycle, cells)
		}
	}
}
