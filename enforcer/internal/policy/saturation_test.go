package policy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// On 10 slots, a class of 0.1 s may come at 85 a second, and one of 1 s at 8.5. They
// come at 40 and at 6, and so make 4 and 6 tenths of the load.
func TestSaturationsFollowThePapersDefinitions(t *testing.T) {
	class := func(rate int, each time.Duration) Traffic {
		held := time.Duration(rate) * each
		return Traffic{[]Cell{{Started: rate, Committed: rate, Resident: held, Held: held}, {}}, make([]Route, 2)}
	}
	ofClass, ofNode := Saturations(time.Second, []Node{{Slots: 10}, {Slots: 10}}, []Traffic{class(40, 100*time.Millisecond), class(6, time.Second)})
	for i, pair := range [][2]float64{
		{ofClass[0][0], 40 / 0.4 / 85}, {ofClass[1][0], 6 / 0.6 / 8.5}, {ofNode[0], 46 / (85*0.4 + 8.5*0.6)},
		{ofClass[0][1], 0}, {ofNode[1], 0}, // where the paper divides by zero
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-9) {
			t.Errorf("rate %d is %v, want %v", i, pair[0], pair[1])
		}
	}
}

func TestACustomersOwnFaultsPutNoServerOutOfUse(t *testing.T) {
	for _, cell := range []Cell{{Failed: 9, Committed: 1}, {Committed: 10, Late: 9}, {Overdue: 9, Committed: 1}} {
		traffic := Traffic{[]Cell{cell, cell}, NewRoutes(make([]Node, 2))}
		Diagnose(traffic, []float64{0.1, 0.1})
		if traffic.Routes[0].Health != Healthy {
			t.Errorf("with %+v on both, one is %s", cell, traffic.Routes[0].Health)
		}
	}
}

func TestAnOverloadedServerIsNotFailing(t *testing.T) {
	for saturation, want := range map[float64]Health{0.5: Slow, 1.1: Healthy} {
		traffic := Traffic{[]Cell{{Committed: 10, Late: 9}, {Committed: 10}}, NewRoutes(make([]Node, 2))}
		Diagnose(traffic, []float64{saturation, 0.1})
		if traffic.Routes[0].Health != want {
			t.Errorf("late at a saturation of %v, it is %q", saturation, traffic.Routes[0].Health)
		}
	}
}

func TestErrorsThatFallOnOneServerByChanceRaiseNoAlarm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	routes := NewRoutes(make([]Node, 3))
	for cycle := range 1000 {
		cells := make([]Cell, 3)
		for request := range 11 {
			if random.IntN(3) == 0 {
				cells[request%3].Failed++
			} else {
				cells[request%3].Committed++
			}
		}
		Diagnose(Traffic{cells, routes}, make([]float64, 3))
		if slices.ContainsFunc(routes, func(r Route) bool { return r.Health != Healthy }) {
			t.Fatalf("in cycle %d, %+v put a server out of use", cycle, cells)
		}
	}
}
