package queueing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestClosedForms(t *testing.T) {
	const tolerance = 1e-3
	one := Queue{Slots: 1, ArrivalRate: 0.8, ServiceTime: 1}
	wantNear(t, "M/M/1's chance of a wait", one.WaitChance(), 0.8, tolerance)
	wantNear(t, "M/M/1's mean wait", one.MeanWait(), 0.8/(1-0.8), tolerance)
	wantNear(t, "M/M/1's share within 3 s", one.Within(3, 1), 1-math.Exp(-0.2*3), tolerance)

	two := Queue{Slots: 2, ArrivalRate: 1.5, ServiceTime: 1}
	wantNear(t, "M/M/2's chance of a wait", two.WaitChance(), 2*0.75*0.75/(1+0.75), tolerance)

	// This is Halfin and Whitt's limit, for one standard deviation of spare slots.
	large := Queue{Slots: 1_001_000, ArrivalRate: 1e6, ServiceTime: 1}
	wantNear(t, "a large queue's chance of a wait", large.WaitChance(), 1/(1+0.841345/0.241971), tolerance)

	full := Queue{Slots: 2, ArrivalRate: 2, ServiceTime: 1}
	wantNear(t, "a full queue's share in time", full.Within(1e9, 1), 0, tolerance)
}

func TestAgainstASimulation(t *testing.T) {
	for _, q := range []Queue{
		{Slots: 5, ArrivalRate: 40, ServiceTime: 0.1}, // its drain rate equals its service rate
		{Slots: 12, ArrivalRate: 250, ServiceTime: 0.04},
	} {
		const requests = 400_000
		const limit = 0.2
		random := rand.New(rand.NewPCG(1, 2))
		freeAt := make([]float64, q.Slots)
		var now, waited, inTime float64
		for range requests {
			now += random.ExpFloat64() / q.ArrivalRate
			slot := slices.Index(freeAt, slices.Min(freeAt))
			wait := max(freeAt[slot]-now, 0)
			waited += wait
			freeAt[slot] = now + wait + random.ExpFloat64()*q.ServiceTime
			if freeAt[slot]-now <= limit {
				inTime++
			}
		}
		wantNear(t, "the simulated mean wait", waited/requests, q.MeanWait(), 0.06*q.MeanWait())
		wantNear(t, "the simulated share in time", inTime/requests, q.Within(limit, q.ServiceTime), 0.01)
	}
}

// Sessions of 50 requests at 2 a second share 20 slots of 1 s, and may wait 1 s on average.
func TestOverrunAgainstASimulation(t *testing.T) {
	for _, c := range []struct{ load, variability, limit float64 }{
		{load: 16, variability: 1, limit: 0.2},
		{load: 18, variability: 1, limit: 0.5},
		{load: 18, variability: 1, limit: 1},
		{load: 19, variability: 1, limit: 1},
		{load: 17, variability: 6.12, limit: 1},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		freeAt := make([]float64, 20)
		var now, sum, requests, sessions, over, excess float64
		for range 600_000 {
			now += random.ExpFloat64() / c.load
			slot := slices.Index(freeAt, slices.Min(freeAt))
			work := random.ExpFloat64()
			if c.variability > 1 {
				scale := 4.2
				if random.Float64() < 0.8 {
					scale = 0.2
				}
				work *= scale
			}
			wait := max(freeAt[slot]-now, 0)
			freeAt[slot] = now + wait + work
			if random.Float64() < 2/c.load {
				sum += wait
				requests++
			}
			if requests == 50 {
				if sum/50 > c.limit {
					over++
				}
				excess += max(sum/50-c.limit, 0)
				sessions++
				sum = 0
				requests = 0
			}
		}
		queue := Queue{Slots: 20, ArrivalRate: c.load, ServiceTime: 1}
		chance, mean := Session{Queue: queue, Variability: c.variability, Requests: 50, Rate: 2}.Overrun(c.limit)
		t.Logf("%v: simulated %.3f and %.3f s, computed %.3f and %.3f s",
			c, over/sessions, excess/sessions, chance, mean)
		if math.Abs(chance-over/sessions) > 0.05 || math.Abs(mean-excess/sessions) > 0.03+0.25*mean {
			t.Fail()
		}
	}
}

func TestErlangBsClosedFormMatchesItsRecurrence(t *testing.T) {
	for _, slots := range []int{201, 5000, 1_000_000} {
		for _, spareDeviations := range []float64{0.01, 1, 3, 10} {
			load := float64(slots) - spareDeviations*math.Sqrt(float64(slots))
			if got := erlangB(slots, load) / erlangBByRecurrence(slots, load); math.Abs(got-1) > 1e-6 {
				t.Errorf("for a load of %.1f on %d slots, their ratio is %v", load, slots, got)
			}
		}
	}
}
