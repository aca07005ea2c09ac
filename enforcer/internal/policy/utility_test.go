package policy

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
)

// Two slots each get 1 request a second and answer in 0.5 s, so each serves 3 a second.
func TestTheModelIsAnMM1QueueForEachSlot(t *testing.T) {
	f := Flow{ArrivalRate: 2, Response: 0.5, Slots: 2, Target: 0.75, Importance: 2, Reward: 1, Penalty: 2}
	for name, pair := range map[string][2]float64{
		"the response as measured": {f.Predict(2), 0.5}, "with 1 slot": {f.Predict(1), 1}, "with 4": {f.Predict(4), 0.4},
		"the need": {f.Need(), 1.2}, "the utility when early": {f.Utility(2), 2 * 0.25}, "when late": {f.Utility(1), -2 * 0.25 * 0.25},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-9 {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
	if !math.IsInf(f.Predict(0.5), 1) || f.Utility(0.4) >= f.Utility(0.5) || f.Utility(0.5) >= f.Utility(0.67) {
		t.Error("slots that cannot keep up must be the worst, and the fewer the worse")
	}
}

func combined(a, b float64, combine config.Utility) float64 {
	return map[config.Utility]float64{config.Sum: a + b, config.Minimum: min(a, b)}[combine]
}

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

func TestOptimiseMatchesExhaustiveSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		units := rapid.IntRange(0, 9).Draw(t, "units")
		combine := anyUtility.Draw(t, "combine")
		whole := rapid.Map(rapid.IntRange(-50, 50), func(n int) float64 { return float64(n) })
		utilities := rapid.SliceOfN(rapid.SliceOfN(whole, units+1, units+1), 1, 5).Draw(t, "utilities")
		shares := Optimise(utilities, combine)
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

var anySlotClaim = rapid.Custom(func(t *rapid.T) SlotClaim {
	demand := rapid.Float64Range(0.01, 30).Draw(t, "demand")
	c := SlotClaim{Rank: Rank{rapid.IntRange(0, 2).Draw(t, "rank")}, Demand: demand, Floor: demand * rapid.Float64Range(0, 1).Draw(t, "guaranteed")}
	if rapid.Bool().Draw(t, "has an objective") {
		c.Objective = &Flow{demand, rapid.Float64Range(1, 9).Draw(t, "response"), demand * 1.5, rapid.Float64Range(0.5, 9).Draw(t, "target"), 1, 1, 1}
	}
	return c
})

func TestSharesKeepFloorsAndDegradeTheLowestFirst(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		claims := rapid.SliceOfN(anySlotClaim, 1, 4).Draw(t, "claims")
		slots := rapid.Float64Range(1, 80).Draw(t, "slots")
		shares, degraded := ShareSlots(slots, claims, anyUtility.Draw(t, "combine"))
		var total, floors float64
		for i := range claims {
			total += shares[i]
			floors += claims[i].Floor
		}
		if math.Abs(total-slots) > 1e-6 || slices.Min(shares) <= 0 {
			t.Fatalf("the shares %v are not all of the slots", shares)
		}
		for i, claim := range claims {
			if floors < 0.99*slots && shares[i] < claim.Floor-1e-9 {
				t.Fatalf("share %d of %v is below its floor", i, shares)
			}
			for j, lower := range claims {
				if degraded[i] && claim.Rank.Compare(lower.Rank) < 0 && shares[j] > lower.Floor+0.01*slots+1e-6 {
					t.Fatalf("of %v, %d is degraded while %d has more than its floor", shares, i, j)
				}
			}
		}
	})
}

func TestDivideSlots(t *testing.T) {
	for _, c := range []struct {
		gateways []Gateway
		want     []int
	}{
		{[]Gateway{{Want: 99, Share: 3}, {Want: 99, Share: 9}}, []int{3, 9}}, // the paper's equation 6
		{[]Gateway{{Want: 99, Share: 3, Floor: 5}, {Want: 99, Share: 9}}, []int{5, 7}},
		{[]Gateway{{Want: 99, Share: 3}, {Want: 2, Share: 9}}, []int{10, 2}},
		{[]Gateway{{Want: 99, Share: 12}, {Want: 4}}, []int{11, 1}},
		{[]Gateway{{}, {}}, []int{6, 6}},
	} {
		divided := DivideSlots([]int{5, 7}, c.gateways, 0)
		if got := []int{divided[0][0] + divided[0][1], divided[1][0] + divided[1][1]}; !slices.Equal(got, c.want) || divided[0][0]+divided[1][0] != 5 {
			t.Errorf("%+v get %v, want %v in all", c.gateways, divided, c.want)
		}
	}
}
