package policy

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
)

// Two slots each get 1 request a second and answer in 0.5 s, so each serves 3 a second.
func TestTheModelIsAnMM1QueueForEachSlot(t *testing.T) {
	f := FlowModel{ArrivalRate: 2, Response: 0.5, Slots: 2, Target: 0.75, Importance: 2, Reward: 1, Penalty: 2}
	wantClose(t, "the response time as measured", f.Predict(2), 0.5)
	wantClose(t, "the response time with 1 slot", f.Predict(1), 1)
	wantClose(t, "the response time with 4 slots", f.Predict(4), 0.4)
	wantClose(t, "the slots needed", f.SlotsNeeded(), 1.2)
	wantClose(t, "the utility when early", f.Utility(2), 2*0.25)
	wantClose(t, "the utility when late", f.Utility(1), -2*0.25*0.25)
	if !math.IsInf(f.Predict(0.5), 1) || f.Utility(0.4) >= f.Utility(0.5) || f.Utility(0.5) >= f.Utility(0.67) {
		t.Error("slots that cannot keep up must be the worst, and the fewer the worse")
	}
}

func combined(a, b float64, combine config.Utility) float64 {
	if combine == config.Sum {
		return a + b
	}
	return min(a, b)
}

// exhaustive returns the highest combined utility, by trying every division of the units.
func exhaustive(utilities [][]float64, units int, combine config.Utility) float64 {
	if len(utilities) == 1 {
		return utilities[0][units]
	}
	best := math.Inf(-1)
	for n := range units + 1 {
		best = max(best, combined(utilities[0][n], exhaustive(utilities[1:], units-n, combine), combine))
	}
	return best
}

var anyUtility = rapid.SampledFrom([]config.Utility{config.Minimum, config.Sum})

func TestMaximiseUtilityMatchesExhaustiveSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		units := rapid.IntRange(0, 9).Draw(t, "units")
		combine := anyUtility.Draw(t, "combine")
		whole := rapid.Map(rapid.IntRange(-50, 50), func(n int) float64 { return float64(n) })
		utilities := rapid.SliceOfN(rapid.SliceOfN(whole, units+1, units+1), 1, 5).Draw(t, "utilities")
		shares := maximiseUtility(utilities, combine)
		got := utilities[0][shares[0]]
		given := shares[0]
		for i := 1; i < len(shares); i++ {
			got = combined(got, utilities[i][shares[i]], combine)
			given += shares[i]
		}
		if want := exhaustive(utilities, units, combine); got != want || given != units {
			t.Fatalf("%v is worth %v, and the best is %v", shares, got, want)
		}
	})
}
