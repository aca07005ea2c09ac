package queueing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestClosedForms(t *testing.T) {
	one := Queue{1, 0.8, 1}
	two := Queue{2, 1.5, 1}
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
		if math.Abs(waited/requests/q.MeanWait()-1) > 0.06 || math.Abs(inTime/requests-q.Within(limit, q.ServiceTime)) > 0.01 {
			t.Errorf("%v: simulated %v and %v, computed %v and %v", q, waited/requests, inTime/requests, q.MeanWait(), q.Within(limit, q.ServiceTime))
		}
	}
}

// Sessions of 50 requests at 2 a second share 20 slots of 1 s, and may wait 1 s on average.
func TestOverrunAgainstASimulation(t *testing.T) {
	for _, c := range []struct{ load, variability, limit float64 }{{16, 1, 0.2}, {18, 1, 0.5}, {18, 1, 1}, {19, 1, 1}, {17, 6.12, 1}} {
		random := rand.New(rand.NewPCG(1, 2))
		freeAt := make([]float64, 20)
		var now, sum, requests, sessions, over, excess float64
		for range 600_000 {
			now += random.ExpFloat64() / c.load
			slot := slices.Index(freeAt, slices.Min(freeAt))
			work := random.ExpFloat64()
			if c.variability > 1 {
				work *= map[bool]float64{true: 0.2, false: 4.2}[random.Float64() < 0.8]
			}
			wait := max(freeAt[slot]-now, 0)
			freeAt[slot] = now + wait + work
			if random.Float64() < 2/c.load {
				sum += wait
				requests++
			}
			if requests == 50 {
				over += map[bool]float64{true: 1}[sum/50 > c.limit]
				excess += max(sum/50-c.limit, 0)
				sessions++
				sum = 0
				requests = 0
			}
		}
		chance, mean := Session{Queue{20, c.load, 1}, c.variability, 50, 2, false}.Overrun(c.limit)
		t.Logf("%v: simulated %.3f and %.3f s, computed %.3f and %.3f s", c, over/sessions, excess/sessions, chance, mean)
		if math.Abs(chance-over/sessions) > 0.05 || math.Abs(mean-excess/sessions) > 0.03+0.25*mean {
			t.Fail()
		}
	}
}
