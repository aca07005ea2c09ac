package queueing

import (
	"math"
	"testing"

	"example.com/esla/model/quantity"
)

// poolOf returns a first-come pool that serves 100 standard requests a second.
func poolOf(servers ...Server) Pool {
	return Pool{Servers: servers, Throughput: 100 * quantity.RequestPerSecond}
}

func sharingPoolOf(servers ...Server) Pool {
	pool := poolOf(servers...)
	pool.ProcessorSharing = true
	return pool
}

func slots(n int) Server { return Server{Concurrency: n} }

func standby(n int) Server { return Server{Concurrency: n, Standby: true} }

func standardLoad(perSecond quantity.Throughput) Load {
	return Load{Rate: perSecond * quantity.RequestPerSecond, Weight: StandardWeight}
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestServiceTime(t *testing.T) {
	wantNear(t, "8 slots", poolOf(slots(3), slots(5)).ServiceTime(StandardWeight), 0.08, 1e-12)
	wantNear(t, "with a standby", poolOf(slots(3), standby(5)).ServiceTime(StandardWeight), 0.08, 1e-12)
	wantNear(t, "weight 250", poolOf(slots(8)).ServiceTime(250*quantity.One), 0.2, 1e-12)
	wantNear(t, "processor sharing", sharingPoolOf(slots(500)).ServiceTime(StandardWeight), 0.01, 1e-12)
	wantNear(t, "one concurrency unstated", poolOf(slots(8), Server{}).ServiceTime(StandardWeight), 0.02, 1e-12)
	wantNear(t, "no throughput", Pool{Servers: []Server{slots(8)}}.ServiceTime(StandardWeight), 0, 0)
}

func TestMeanResponseMatchesClosedForms(t *testing.T) {
	mean := func(pool Pool, load Load) float64 { return pool.Predict(load).Mean(pool.ServiceTime(load.Weight)) }

	// One server answers in 1/(μ-λ), whatever its discipline.
	pools := []Pool{poolOf(slots(1)), poolOf(Server{}), sharingPoolOf(slots(3)), sharingPoolOf(slots(500))}
	for _, pool := range pools {
		wantNear(t, "one server", mean(pool, standardLoad(20)), 1.0/(100-20), 1e-12)
	}
	// 20 requests a second of weight 400 meet a server that can serve 25.
	heavy := Load{Rate: 80 * quantity.RequestPerSecond, Weight: 400 * quantity.One}
	wantNear(t, "heavy requests", mean(poolOf(slots(1)), heavy), 1.0/(25-20), 1e-12)

	// M/M/2 answers in S/(1-ρ²). Sharing servers that take one request each are the same queue.
	wantNear(t, "two slots", mean(poolOf(slots(2)), standardLoad(50)), 0.02/0.75, 1e-12)
	wantNear(t, "concurrency 1", mean(sharingPoolOf(slots(1), slots(1)), standardLoad(50)), 0.02/0.75, 1e-12)

	// Each of two servers in turn is E2/M/1, which answers in S/(1-σ). At ρ = 1/2, σ is (3-√5)/2.
	busy := (3 - math.Sqrt(5)) / 2
	wantNear(t, "round robin", mean(poolOf(Server{}, Server{}), standardLoad(50)), 0.02/(1-busy), 1e-9)

	if got := mean(sharingPoolOf(slots(500)), standardLoad(100)); !math.IsInf(got, 1) {
		t.Errorf("a full pool has a mean of %v", got)
	}
}

// Scheduling moves waits between services, but keeps their mean over the work, which Pollaczek and Khinchine give.
func TestMixedWeightsConserveTheWait(t *testing.T) {
	// 10/s take 40 ms and 60/s take 5 ms, which is 0.4 and 0.3 of the slot.
	mix := Load{Rate: 70 * quantity.RequestPerSecond, Weight: 250 * quantity.One}
	prediction := poolOf(slots(1)).Predict(mix)
	heavyWait := prediction.Mean(0.04) - 0.04
	lightWait := prediction.Mean(0.005) - 0.005
	want := (10*0.04*0.04 + 60*0.005*0.005) / (1 - 0.7)
	wantNear(t, "the mean wait", (0.4*heavyWait+0.3*lightWait)/0.7, want, 1e-12)
	if lightWait >= heavyWait {
		t.Errorf("light requests wait %v, and heavy ones %v", lightWait, heavyWait)
	}
}

func TestStandbysCountOnlyWhenTheOthersAreNearlyFull(t *testing.T) {
	wantServers := func(pool Pool, rate quantity.Throughput, want int) {
		t.Helper()
		if got := pool.Predict(standardLoad(rate)).Servers; got != want {
			t.Errorf("%+v uses %d servers at %d/s, want %d", pool, got, rate, want)
		}
	}
	// Each server can serve 25 a second.
	slotted := poolOf(slots(2), slots(2), standby(2), standby(2))
	wantServers(slotted, 30, 2)
	wantServers(slotted, 45, 3)
	wantServers(slotted, 70, 4)
	wantServers(poolOf(standby(2), standby(2)), 1, 1)
	// A sharing server of 50/s is nearly saturated at 45/s, though it holds only 9 requests of its 500.
	wantServers(sharingPoolOf(slots(500), standby(500)), 30, 1)
	wantServers(sharingPoolOf(slots(500), standby(500)), 45, 2)
	wantServers(poolOf(Server{}, standby(0)), 45, 2)
}

// The chance that a request is still in a sharing server, given how many others are there, follows a birth and death
// process. Stepping that through time is a second way to the tail.
func TestSharedTailMatchesTheMarkovChain(t *testing.T) {
	const states, stepsPerUnit = 80, 1000
	for _, utilisation := range []float64{0, 0.2, 0.8} {
		remains := make([]float64, states)
		next := make([]float64, states)
		for others := range remains {
			remains[others] = 1
		}
		for limit := 1; limit <= 10; limit++ {
			for range stepsPerUnit {
				for others := range remains {
					arrives := utilisation * remains[min(others+1, states-1)]
					anotherLeaves := float64(others) / float64(others+1) * remains[max(others-1, 0)]
					change := arrives + anotherLeaves - (utilisation+1)*remains[others]
					next[others] = remains[others] + change/stepsPerUnit
				}
				remains, next = next, remains
			}
			var want float64
			for others, chance := range remains {
				want += (1 - utilisation) * math.Pow(utilisation, float64(others)) * chance
			}
			wantNear(t, "the tail", sharedTail(utilisation, float64(limit)), want, 5e-4)
		}
	}
	// In heavy traffic, the response over its mean is the product of two exponentials: its tail at 1 is 2 K₁(2).
	wantNear(t, "the tail near full load", sharedTail(0.9999, 10_000), 2*0.139866, 1e-3)
}
