package queueing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestClosedForms(t *testing.T) {
	one, two := Queue{1, 0.8, 1}, Queue{2, 1.5, 1}
	for i, pair := range [][2]float64{
		{one.WaitChance(), 0.8}, {one.MeanWait(), 0.8 / (1 - 0.8)}, {one.Within(3, 1), 1 - math.Exp(-0.2*3)},
		{two.WaitChance(), 2 * 0.75 * 0.75 / (1 + 0.75)},
		// Halfin and Whitt's limit, for one standard deviation of spare slots.
		{Queue{1_001_000, 1e6, 1}.WaitChance(), 1 / (1 + 0.841345/0.241971)},
		{Queue{2, 2, 1}.Within(1e9, 1), 0},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-3) {
			t.Errorf("value %d is %v, want %v", i, pair[0], pair[1])
		}
	}
}

func TestAgainstASimulation(t *testing.T) {
	for _, q := range []Queue{{5, 40, 0.1}, {12, 250, 0.04}} { // the first drains just as fast as one is served
		const requests, limit = 400_000, 0.2
		random, freeAt := rand.New(rand.NewPCG(1, 2)), make([]float64, q.Slots)
		var now, waited, inTime float64
		for range requests {
			now += random.ExpFloat64() / q.ArrivalRate
			slot := slices.Index(freeAt, slices.Min(freeAt))
			wait := max(freeAt[slot]-now, 0)
			if waited, freeAt[slot] = waited+wait, now+wait+random.ExpFloat64()*q.ServiceTime; freeAt[slot]-now <= limit {
				inTime++
			}
		}
		if math.Abs(waited/requests/q.MeanWait()-1) > 0.06 || math.Abs(inTime/requests-q.Within(limit, q.ServiceTime)) > 0.01 {
			t.Errorf("%v: simulated %v and %v, computed %v and %v", q, waited/requests, inTime/requests, q.MeanWait(), q.Within(limit, q.ServiceTime))
		}
	}
}
