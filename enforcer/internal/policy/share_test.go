package policy

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

type bandwidths = []quantity.Bandwidth

const unlimited = quantity.Unlimited

func TestShare(t *testing.T) {
	terms := []Terms{
		{Guarantee: 1, Maximum: 3, Priority: 10},
		{Guarantee: 2, Maximum: 10, Priority: 20},
		{Guarantee: 1, Maximum: 10, Priority: 30},
		{Guarantee: 3, Maximum: 3, Priority: 40},
	}
	for _, c := range []struct{ wants, awards bandwidths }{
		{wants: bandwidths{unlimited, unlimited, unlimited, 0}, awards: bandwidths{3, 6, 1, 0}},
		{wants: bandwidths{unlimited, unlimited, unlimited, unlimited}, awards: bandwidths{3, 3, 1, 3}},
		{wants: bandwidths{0, 1, unlimited, 2}, awards: bandwidths{0, 1, 7, 2}},
	} {
		var claims []Claim
		for i, want := range c.wants {
			claims = append(claims, Claim{Terms: terms[i], Want: want})
		}
		if got := Share(10, claims); !slices.Equal(got, c.awards) {
			t.Errorf("wanting %d: got %d, want %d", c.wants, got, c.awards)
		}
	}
}

func amount(limit int64) *rapid.Generator[quantity.Bandwidth] {
	return rapid.Map(rapid.Int64Range(0, limit), func(n int64) quantity.Bandwidth { return quantity.Bandwidth(n) })
}

func amountOrUnlimited(limit int64) *rapid.Generator[quantity.Bandwidth] {
	return rapid.OneOf(amount(limit), rapid.Just(unlimited))
}

var anyClaim = rapid.Custom(func(t *rapid.T) Claim {
	guarantee := amount(1e5).Draw(t, "guarantee")
	maximum := max(guarantee, amountOrUnlimited(1e6).Draw(t, "maximum"))
	priority := rapid.IntRange(0, 2).Draw(t, "priority")
	return Claim{
		Terms: Terms{Guarantee: guarantee, Maximum: maximum, Priority: priority},
		Want:  amountOrUnlimited(1e6).Draw(t, "want"),
	}
})

// checkShare checks that awards follow the sharing rule. slack is how much may be lost in rounding.
func checkShare(t *rapid.T, capacity quantity.Bandwidth, claims []Claim, awards bandwidths, slack quantity.Bandwidth) {
	var total quantity.Bandwidth
	for _, award := range awards {
		total += award
	}
	if total > capacity {
		t.Fatalf("%d in all exceeds the capacity of %d", total, capacity)
	}
	spare := func(i int) quantity.Bandwidth { return awards[i] - min(claims[i].Want, claims[i].Guarantee) }
	for i, claim := range claims {
		limit := min(claim.Want, claim.Maximum)
		if spare(i) < -slack || awards[i] > limit {
			t.Fatalf("%+v got %d", claim, awards[i])
		}
		if awards[i] >= limit-slack {
			continue
		}
		if total < capacity-slack {
			t.Fatalf("%+v got %d while %d went unused", claim, awards[i], capacity-total)
		}
		for j, other := range claims {
			outOfOrder := other.Priority > claim.Priority && spare(j) > slack
			uneven := other.Priority == claim.Priority && spare(j) > spare(i)+1+slack
			if outOfOrder || uneven {
				t.Fatalf("%+v got %d while %+v got %d", claim, awards[i], other, awards[j])
			}
		}
	}
}

func drawCapacity(t *rapid.T, claims []Claim) quantity.Bandwidth {
	capacity := amount(2e6).Draw(t, "spare")
	for _, claim := range claims {
		capacity += claim.Guarantee
	}
	return capacity
}

func TestShareKeepsItsInvariants(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		claims := rapid.SliceOfN(anyClaim, 0, 12).Draw(t, "claims")
		capacity := drawCapacity(t, claims)
		checkShare(t, capacity, claims, Share(capacity, claims), 0)
	})
}

func TestShareNeverExceedsCapacityEvenIfOversold(t *testing.T) {
	claims := []Claim{
		{Terms: Terms{Guarantee: 8, Maximum: 8, Priority: 1}, Want: 8},
		{Terms: Terms{Guarantee: 8, Maximum: 8, Priority: 2}, Want: 8},
		{Terms: Terms{Guarantee: 2, Maximum: 2, Priority: 3}, Want: 2},
	}
	if got := Share(10, claims); !slices.Equal(got, bandwidths{4, 4, 2}) {
		t.Errorf("got %d", got)
	}
}
