package policy

import (
	"slices"
	"testing"
)

// experiment returns the four services of the paper's first experiment, at its heaviest load.
func experiment(charges ...float64) []Sessions {
	rates := []float64{2, 2, 2, 1}
	var all []Sessions
	for i, offered := range []float64{0.1, 0.04, 0.08, 0.2} {
		all = append(all, Sessions{
			Requests:    50,
			Rate:        rates[i],
			Wait:        1,
			Charge:      charges[i],
			Penalty:     charges[i],
			ServiceTime: 1,
			Variability: 1,
			Offered:     offered,
		})
	}
	return all
}

// The loads are 5, 2, 4 and 10, which of 20 slots are 4.76, 1.90, 3.81 and 9.52.
func TestOfferedLoads(t *testing.T) {
	services := experiment(10, 10, 10, 10)
	if got := SlotsByOfferedLoad(20, services, true); !slices.Equal(got, []int{5, 2, 4, 9}) {
		t.Errorf("by all that is offered: %v", got)
	}
	services[0].Active = 2
	services[3].Active = 2
	services[3].Penalty = 60
	if got := SlotsByOfferedLoad(20, services, false); !slices.Equal(got, []int{5, 0, 0, 15}) {
		t.Errorf("by loads of 4, and 2 × 6: %v", got)
	}
}

// The test tries every threshold, and takes the probability of each number of sessions from Erlang's loss formula.
func TestThresholdEarnsMost(t *testing.T) {
	s := experiment(10, 10, 10, 10)[3]
	for slots := 1; slots <= 12; slots++ {
		best := 0.0
		bestAt := 0
		for limit := 1; limit <= 20; limit++ {
			odds := 1.0
			allOdds := 1.0
			earned := 0.0
			for active := range limit {
				earned += odds * s.expectedRevenue(active+1, slots)
				odds *= 10 / float64(active+1)
				allOdds += odds
			}
			if earned/allOdds > best+1e-9 {
				best = earned / allOdds
				bestAt = limit
			}
		}
		if got := SessionThreshold(s, slots); got != bestAt {
			t.Errorf("on %d slots the threshold is %d, and the best is %d", slots, got, bestAt)
		}
	}
}

func TestThePoliciesAdmitASessionToAQuietPoolAndNotAFullOne(t *testing.T) {
	for active, want := range map[int]bool{0: true, 12: true, 19: false, 30: false} {
		services := experiment(10, 10, 10, 10)
		progress := make([][]Progress, 4)
		services[3].Active = active
		progress[3] = make([]Progress, active)
		current := AdmitByCurrentState(20, services, progress, 3)
		longRun := AdmitByLongRun(20, services, 3)
		if current != want || longRun != want {
			t.Errorf("with %d active, the policies return %v and %v", active, current, longRun)
		}
	}
}

func TestLendingRefusesTheCheapestWorkFirst(t *testing.T) {
	limits := Lending(20, experiment(5, 20, 30, 40))
	if !slices.IsSorted(limits) || limits[0] > 16 || limits[3] < 18 || limits[3] > 25 {
		t.Errorf("the limits are %.1f", limits)
	}
}

// The reference is the same calculation with a state for every session. Ten slots carry 20,000 sessions.
func TestThresholdInBatchesIsWithinOnePercentOfTheExactLimit(t *testing.T) {
	for _, offered := range []float64{1, 100, 300} {
		shop := onlineShop(offered, 10)
		exact := sessionThreshold(shop, 10, 100_000)
		if got := SessionThreshold(shop, 10); got < exact-200 || got > exact+200 {
			t.Errorf("at %v sessions a second the limit is %d, want %d", offered, got, exact)
		}
	}
}
