package policy

import (
	"math"
	"testing"
)

// onlineShop has sessions of 20 requests of 5 ms, one every 10 s. Sixty slots carry 120,000 of them at once, and
// 600 new ones a second.
func onlineShop(offered, charge float64) Sessions {
	return Sessions{
		Requests: 20, Rate: 0.1, Wait: 1, Charge: charge, Penalty: 10,
		ServiceTime: 0.005, Variability: 1, Offered: offered,
	}
}

func TestLendingExaminesABoundedNumberOfStates(t *testing.T) {
	for _, slots := range []int{60, 60_000} {
		if states := len(newLendingModel(slots, []Sessions{onlineShop(1, 10)}, maxStates).costs); states > maxStates+2 {
			t.Errorf("%d slots take %d states", slots, states)
		}
	}
}

// The reference is the same process with a state for every session.
func TestLendingInBatchesIsWithinOnePercentOfTheExactLimits(t *testing.T) {
	const slots = 10
	for name, services := range map[string][]Sessions{
		"nearly idle":       {onlineShop(1, 10)},
		"at capacity":       {onlineShop(100, 10)},
		"overloaded":        {onlineShop(300, 10)},
		"with unequal fees": {onlineShop(60, 10), onlineShop(90, 2)},
	} {
		exact := lending(slots, services, math.MaxInt)
		for i, limit := range Lending(slots, services) {
			if math.Abs(limit-exact[i]) > 0.01*slots {
				t.Errorf("%s: service %d has a limit of %.3f slots, want %.3f", name, i, limit, exact[i])
			}
		}
	}
}
