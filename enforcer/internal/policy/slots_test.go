package policy

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var anySlotClaim = rapid.Custom(func(t *rapid.T) SlotClaim {
	demand := rapid.Float64Range(0.01, 30).Draw(t, "demand")
	c := SlotClaim{
		Rank:   Rank{rapid.IntRange(0, 2).Draw(t, "rank")},
		Demand: demand,
		Floor:  demand * rapid.Float64Range(0, 1).Draw(t, "guaranteed"),
	}
	if rapid.Bool().Draw(t, "has an objective") {
		c.Objective = &FlowModel{
			ArrivalRate: demand,
			Response:    rapid.Float64Range(1, 9).Draw(t, "response"),
			Slots:       demand * 1.5,
			Target:      rapid.Float64Range(0.5, 9).Draw(t, "target"),
			Importance:  1,
			Reward:      1,
			Penalty:     1,
		}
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
		claims []DispatcherClaim
		want   []int
	}{
		{claims: []DispatcherClaim{{Want: 99, Share: 3}, {Want: 99, Share: 9}}, want: []int{3, 9}}, // equation 6
		{claims: []DispatcherClaim{{Want: 99, Share: 3, Floor: 5}, {Want: 99, Share: 9}}, want: []int{5, 7}},
		{claims: []DispatcherClaim{{Want: 99, Share: 3}, {Want: 2, Share: 9}}, want: []int{10, 2}},
		{claims: []DispatcherClaim{{Want: 99, Share: 12}, {Want: 4}}, want: []int{11, 1}},
		{claims: []DispatcherClaim{{}, {}}, want: []int{6, 6}},
	} {
		divided := DivideSlots([]int{5, 7}, c.claims, 0)
		got := []int{divided[0][0] + divided[0][1], divided[1][0] + divided[1][1]}
		if !slices.Equal(got, c.want) || divided[0][0]+divided[1][0] != 5 {
			t.Errorf("%+v get %v, want %v in all", c.claims, divided, c.want)
		}
	}
}
