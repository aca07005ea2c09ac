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

const greedy = quantity.Unlimited

func TestShare(t *testing.T) {
	terms := []Terms{{1, 3, 10}, {2, 10, 20}, {1, 10, 30}, {3, 3, 40}}
	for _, c := range []struct{ wants, awards bandwidths }{
		{bandwidths{greedy, greedy, greedy, 0}, bandwidths{3, 6, 1, 0}},
		{bandwidths{greedy, greedy, greedy, greedy}, bandwidths{3, 3, 1, 3}},
		{bandwidths{0, 1, greedy, 2}, bandwidths{0, 1, 7, 2}},
	} {
		var claims []Claim
		for i, want := range c.wants {
			claims = append(claims, Claim{terms[i], want})
		}
		if got := Share(10, claims); !slices.Equal(got, c.awards) {
			t.Errorf("wanting %d: got %d, want %d", c.wants, got, c.awards)
		}
	}
}

func amount(most int64) *rapid.Generator[quantity.Bandwidth] {
	return rapid.Map(rapid.Int64Range(0, most), func(n int64) quantity.Bandwidth { return quantity.Bandwidth(n) })
}

func amountOrAll(most int64) *rapid.Generator[quantity.Bandwidth] {
	return rapid.OneOf(amount(most), rapid.Just(greedy))
}

var anyClaim = rapid.Custom(func(t *rapid.T) Claim {
	guarantee := amount(1e5).Draw(t, "guarantee")
	maximum := max(guarantee, amountOrAll(1e6).Draw(t, "maximum"))
	return Claim{Terms{guarantee, maximum, rapid.IntRange(0, 2).Draw(t, "priority")}, amountOrAll(1e6).Draw(t, "want")}
})

// checkShare holds awards to the sharing rule, but for slack lost in rounding.
func checkShare(t *rapid.T, capacity quantity.Bandwidth, claims []Claim, awards bandwidths, slack quantity.Bandwidth) {
	var total quantity.Bandwidth
	for _, award := range awards {
		total += award
	}
	if total > capacity {
		t.Fatalf("%d in all is past the capacity of %d", total, capacity)
	}
	spare := func(i int) quantity.Bandwidth { return awards[i] - min(claims[i].Want, claims[i].Guarantee) }
	for i, claim := range claims {
		most := min(claim.Want, claim.Maximum)
		if spare(i) < -slack || awards[i] > most {
			t.Fatalf("%+v got %d", claim, awards[i])
		}
		if awards[i] >= most-slack {
			continue
		}
		if total < capacity-slack {
			t.Fatalf("%+v got %d while %d went unused", claim, awards[i], capacity-total)
		}
		for j, other := range claims {
			if other.Priority > claim.Priority && spare(j) > slack || other.Priority == claim.Priority && spare(j) > spare(i)+1+slack {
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

func TestShareNeverPassesCapacityEvenIfOversold(t *testing.T) {
	claims := []Claim{{Terms{8, 8, 1}, 8}, {Terms{8, 8, 2}, 8}, {Terms{2, 2, 3}, 2}}
	if got := Share(10, claims); !slices.Equal(got, bandwidths{4, 4, 2}) {
		t.Errorf("got %d", got)
	}
}
