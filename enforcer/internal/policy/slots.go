package policy

import (
	"cmp"
	"math"
	"slices"

	"example.com/esla/enforcer/config"
)

// Rank orders classes by their service's priority, then their own. The lower wins.
type Rank [2]int

// Compare is negative if this rank wins.
func (r Rank) Compare(other Rank) int { return slices.Compare(r[:], other[:]) }

// SlotClaim is what one flow wants of a pool, in slots.
type SlotClaim struct {
	Rank Rank
	// Floor is what its guarantee takes, and Demand what all its requests would.
	Floor, Demand float64
	// Objective is nil if it has none, or has forfeited it by passing its guarantee.
	Objective *Flow
}

func (c SlotClaim) need() float64 {
	if c.Objective != nil {
		return min(max(c.Objective.Need(), c.Demand), c.useful())
	}
	return c.Demand + math.Sqrt(c.Demand)
}

// useful is a number of slots at which the flow no longer waits for any.
func (c SlotClaim) useful() float64 { return 3*c.Demand + 2 }

// ShareSlots divides a pool's slots among flows. Guarantees come first. Then each
// rank gets what it needs, objectives before the rest, until the slots run out, so
// that the lowest priority is degraded first. Utility decides within the rank at
// which they do or, if they do not, what is done with the surplus.
func ShareSlots(slots float64, claims []SlotClaim, combine config.Utility) (shares []float64, degraded []bool) {
	shares = make([]float64, len(claims))
	degraded = make([]bool, len(claims))
	order := indexes(len(claims))
	// Every flow keeps a sliver, so that none is shut out, and each can still be measured.
	const sliver = 0.01
	for i := range shares {
		shares[i] = sliver * slots / float64(len(claims))
	}
	left := level(slots*(1-sliver), shares, order, func(i int) float64 { return claims[i].Floor })

	compare := func(a, b int) int {
		plain := func(i int) int { return map[bool]int{true: 1}[claims[i].Objective == nil] }
		return cmp.Or(claims[a].Rank.Compare(claims[b].Rank), plain(a)-plain(b))
	}
	slices.SortStableFunc(order, compare)
	for rest := order; len(rest) > 0; {
		peers := 0
		lacking := 0.0
		for ; peers < len(rest) && compare(rest[0], rest[peers]) == 0; peers++ {
			lacking += max(claims[rest[peers]].need()-shares[rest[peers]], 0)
		}
		if lacking > left && claims[rest[0]].Objective != nil {
			optimiseSlots(left, shares, rest[:peers], claims, combine)
			left = 0
		} else {
			left = level(left, shares, rest[:peers], func(i int) float64 { return claims[i].need() })
		}
		rest = rest[peers:]
	}
	if promised := slices.DeleteFunc(slices.Clone(order), func(i int) bool { return claims[i].Objective == nil }); len(promised) > 0 {
		optimiseSlots(left, shares, promised, claims, combine)
	} else {
		level(left, shares, order, func(int) float64 { return math.Inf(1) })
	}
	for i, claim := range claims {
		degraded[i] = shares[i] < 0.9*claim.Demand
	}
	return shares, degraded
}

// optimiseSlots adds some slots to the shares of flows that have objectives, in
// steps much finer than a slot wherever time allows.
func optimiseSlots(slots float64, shares []float64, which []int, claims []SlotClaim, combine config.Utility) {
	if slots <= 0 {
		return
	}
	const mostUnits, mostWork = 1000, 2e8
	units := min(mostUnits, 100*len(which), int(math.Sqrt(mostWork/float64(len(which)))))
	step := slots / float64(units)
	utilities := make([][]float64, len(which))
	for n, i := range which {
		utilities[n] = make([]float64, units+1)
		for k := range utilities[n] {
			share := shares[i] + float64(k)*step
			// A flow that more slots cannot help is no longer the one to look after.
			utilities[n][k] = claims[i].Objective.Utility(min(share, claims[i].useful()))
			if combine == config.Minimum && share >= claims[i].useful() {
				utilities[n][k] = math.MaxFloat32
			}
		}
	}
	for n, given := range Optimise(utilities, combine) {
		shares[which[n]] += float64(given) * step
	}
}

// level raises some shares toward their targets, by equal amounts. It gives what is left.
func level(left float64, shares []float64, which []int, target func(int) float64) float64 {
	gap := func(i int) float64 { return max(target(i)-shares[i], 0) }
	for done, i := range slices.SortedStableFunc(slices.Values(which), func(a, b int) int { return cmp.Compare(gap(a), gap(b)) }) {
		rise := min(gap(i), left/float64(len(which)-done))
		shares[i] += rise
		left -= rise
	}
	return max(left, 0)
}

// apportion raises the dispatchers' parts until they are in proportion to their
// shares, but for those that already have more, or want less. It gives what is left.
func apportion(total float64, parts []float64, gateways []Gateway) (left float64) {
	const leastShare = 0.001 // of the total, for one that no plan has seen
	at := func(scale float64, g int) float64 {
		return max(parts[g], min(scale*max(gateways[g].Share, leastShare*total), gateways[g].Want))
	}
	low := 0.0
	high := 1 / leastShare
	for range 50 {
		scale := (low + high) / 2
		sum := 0.0
		for g := range parts {
			sum += at(scale, g)
		}
		if sum > total {
			high = scale
		} else {
			low = scale
		}
	}
	left = total
	for g := range parts {
		parts[g] = at(low, g)
		left -= parts[g]
	}
	return max(left, 0)
}

// Gateway is what one dispatcher wants of a pool, in slots.
type Gateway struct {
	// Floor is what its guarantees take, and Want all that it has lately had use for.
	Floor, Want float64
	// Share is the sum of its flows' shares.
	Share float64
}

// DivideSlots divides each server's slots among dispatchers: in proportion to their
// shares (the paper's equation 6), except that guarantees come first and what one
// has no use for goes to the others. Where there are too few to go round, turn
// says who is first.
func DivideSlots(servers []int, gateways []Gateway, turn int) [][]int {
	var total float64
	for _, slots := range servers {
		total += float64(slots)
	}
	parts := make([]float64, len(gateways))
	all := indexes(len(gateways))
	left := level(total, parts, all, func(g int) float64 { return min(gateways[g].Want, 1) })
	level(left, parts, all, func(g int) float64 { return gateways[g].Floor })
	level(apportion(total, parts, gateways), parts, all, func(int) float64 { return math.Inf(1) })

	// Each server's odd slots go to whoever is furthest behind over the servers so far.
	divided := make([][]int, len(gateways))
	owed := make([]float64, len(gateways))
	for g := range divided {
		divided[g] = make([]int, len(servers))
	}
	for s, slots := range servers {
		odd := slots
		for g := range gateways {
			owed[g] += parts[g] * float64(slots) / max(total, 1)
			divided[g][s] = max(min(int(owed[g]+1e-9), odd), 0)
			owed[g] -= float64(divided[g][s])
			odd -= divided[g][s]
		}
		for range odd {
			g := turn % len(gateways)
			for other := range gateways {
				if owed[other] > owed[g]+1e-9 {
					g = other
				}
			}
			divided[g][s]++
			owed[g] -= 1
		}
	}
	return divided
}
