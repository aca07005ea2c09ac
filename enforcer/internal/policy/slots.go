package policy

import (
	"cmp"
	"math"
	"slices"

	"example.com/esla/enforcer/config"
)

// Rank orders classes by their service's priority, and then by their own. The lower rank wins. It crosses the network
// in reports, as an array of two numbers.
type Rank [2]int

// Compare returns a negative number if r wins, a positive number if other wins, and 0 if they are equal.
func (r Rank) Compare(other Rank) int { return slices.Compare(r[:], other[:]) }

// SlotClaim is what one flow wants of a pool's slots. A flow is one class on one dispatcher.
type SlotClaim struct {
	Rank Rank
	// Floor is the slots that the flow's guarantee needs, and Demand the slots that all its requests would keep busy.
	Floor, Demand float64
	// Objective models the flow's response time. It is nil if the flow has no response-time objective, or has lost
	// the right to it by exceeding its guaranteed throughput.
	Objective *FlowModel
}

// need returns the slots that meet the flow's objective. Without an objective, it returns the demand with a margin for
// random variation.
func (c SlotClaim) need() float64 {
	if c.Objective != nil {
		return min(max(c.Objective.SlotsNeeded(), c.Demand), c.maxUseful())
	}
	return c.Demand + math.Sqrt(c.Demand)
}

// maxUseful returns a number of slots at which the flow's requests no longer wait, so that more would not help.
func (c SlotClaim) maxUseful() float64 { return 3*c.Demand + 2 }

// compareSlotClaims orders claims by rank. Within a rank, claims with an objective come first.
func compareSlotClaims(a, b SlotClaim) int {
	if order := a.Rank.Compare(b.Rank); order != 0 {
		return order
	}
	switch {
	case a.Objective != nil && b.Objective == nil:
		return -1
	case a.Objective == nil && b.Objective != nil:
		return 1
	}
	return 0
}

// ShareSlots divides a pool's slots among flows. It returns each flow's share, and whether the flow is degraded, which
// means that its share is well below its demand.
//
// Guarantees come first. Then each rank in turn gets what it needs, flows with objectives before the rest, so that the
// lowest priority is degraded first. Utility decides within the rank at which the slots run out. If they do not run
// out, utility decides who gets the surplus.
func ShareSlots(slots float64, claims []SlotClaim, combine config.Utility) (shares []float64, degraded []bool) {
	// A small fraction of the slots is shared evenly, so that no flow is shut out and each can still be measured.
	const evenFraction = 0.01
	shares = make([]float64, len(claims))
	for i := range shares {
		shares[i] = evenFraction * slots / float64(len(claims))
	}
	order := indexes(len(claims))
	left := fillSlots(slots*(1-evenFraction), shares, order, func(i int) float64 { return claims[i].Floor })

	compare := func(a, b int) int { return compareSlotClaims(claims[a], claims[b]) }
	slices.SortStableFunc(order, compare)
	for rest := order; len(rest) > 0; {
		peers := leadingTies(rest, compare)
		rest = rest[len(peers):]
		shortfall := 0.0
		for _, i := range peers {
			shortfall += max(claims[i].need()-shares[i], 0)
		}
		if shortfall > left && claims[peers[0]].Objective != nil {
			addByUtility(left, shares, peers, claims, combine)
			left = 0
		} else {
			left = fillSlots(left, shares, peers, func(i int) float64 { return claims[i].need() })
		}
	}

	withObjective := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return claims[i].Objective == nil })
	if len(withObjective) > 0 {
		addByUtility(left, shares, withObjective, claims, combine)
	} else {
		fillSlots(left, shares, order, noTarget)
	}
	degraded = make([]bool, len(claims))
	for i, claim := range claims {
		degraded[i] = shares[i] < 0.9*claim.Demand
	}
	return shares, degraded
}

// addByUtility adds slots to the shares of the chosen flows, so that their combined utility is highest. Each chosen
// flow must have an objective. The slots are handed out in units much smaller than a slot, as far as time allows.
func addByUtility(slots float64, shares []float64, chosen []int, claims []SlotClaim, combine config.Utility) {
	if slots <= 0 {
		return
	}
	const (
		maxUnits = 1000
		maxSteps = 2e8 // the optimiser takes about flows × units² steps
	)
	units := min(maxUnits, 100*len(chosen), int(math.Sqrt(maxSteps/float64(len(chosen)))))
	unit := slots / float64(units)
	utilities := make([][]float64, len(chosen))
	for n, i := range chosen {
		maxUseful := claims[i].maxUseful()
		utilities[n] = make([]float64, units+1)
		for k := range utilities[n] {
			share := shares[i] + float64(k)*unit
			utilities[n][k] = claims[i].Objective.Utility(min(share, maxUseful))
			// A flow that more slots cannot help must not count as the minimum, or the others would get no help.
			if combine == config.Minimum && share >= maxUseful {
				utilities[n][k] = math.MaxFloat32
			}
		}
	}
	for n, given := range maximiseUtility(utilities, combine) {
		shares[chosen[n]] += float64(given) * unit
	}
}

// fillSlots is fill for fractions of slots. It raises the chosen shares toward their targets by equal amounts, and
// returns the slots that are left.
func fillSlots(slots float64, shares []float64, chosen []int, target func(int) float64) float64 {
	gap := func(i int) float64 { return max(target(i)-shares[i], 0) }
	byGap := slices.SortedStableFunc(slices.Values(chosen), func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
	for done, i := range byGap {
		rise := min(gap(i), slots/float64(len(chosen)-done))
		shares[i] += rise
		slots -= rise
	}
	return max(slots, 0)
}

// noTarget makes fillSlots hand out all the slots, in equal parts.
func noTarget(int) float64 { return math.Inf(1) }
