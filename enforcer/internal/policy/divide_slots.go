package policy

// DispatcherClaim is what one dispatcher wants of a pool's slots.
type DispatcherClaim struct {
	// Floor is the slots that the dispatcher's guarantees need, and Want the most that it has recently had use for.
	Floor, Want float64
	// Share is the sum of its flows' shares.
	Share float64
}

// DivideSlots divides each server's slots among dispatchers, and returns the slots of dispatcher d on server s at
// [d][s]. The division is in proportion to the dispatchers' shares, as in equation 6 of Pacifici and others, except
// that guarantees come first, and that slots which one dispatcher has no use for go to the others.
//
// turn breaks ties when there are too few slots to go round. A caller that increments turn rotates the winner.
func DivideSlots(serverSlots []int, claims []DispatcherClaim, turn int) [][]int {
	var total float64
	for _, slots := range serverSlots {
		total += float64(slots)
	}
	parts := make([]float64, len(claims))
	all := indexes(len(claims))
	// Every dispatcher with any requests gets one slot, even before the guarantees.
	left := fillSlots(total, parts, all, func(d int) float64 { return min(claims[d].Want, 1) })
	fillSlots(left, parts, all, func(d int) float64 { return claims[d].Floor })
	left = raiseInProportion(total, parts, claims)
	fillSlots(left, parts, all, noTarget)
	return roundToServers(parts, total, serverSlots, turn)
}

// raiseInProportion raises the dispatchers' parts until they are in proportion to their shares, and returns what is
// left of total. It lowers no part, and raises none beyond its dispatcher's want.
func raiseInProportion(total float64, parts []float64, claims []DispatcherClaim) float64 {
	const minShare = 0.001 // of the total, for a dispatcher that no plan has given a share
	partAt := func(scale float64, d int) float64 {
		share := max(claims[d].Share, minShare*total)
		return max(parts[d], min(scale*share, claims[d].Want))
	}
	// Bisect for the largest scale at which the parts fit.
	low := 0.0
	high := 1 / minShare
	for range 50 {
		scale := (low + high) / 2
		sum := 0.0
		for d := range parts {
			sum += partAt(scale, d)
		}
		if sum > total {
			high = scale
		} else {
			low = scale
		}
	}
	left := total
	for d := range parts {
		parts[d] = partAt(low, d)
		left -= parts[d]
	}
	return max(left, 0)
}

// roundToServers turns each dispatcher's part of the total into whole slots on each server. The slots that rounding
// down leaves on a server go to the dispatchers that are owed the most over the servers so far.
func roundToServers(parts []float64, total float64, serverSlots []int, turn int) [][]int {
	const epsilon = 1e-9
	divided := make([][]int, len(parts))
	for d := range divided {
		divided[d] = make([]int, len(serverSlots))
	}
	owed := make([]float64, len(parts))
	for s, slots := range serverSlots {
		left := slots
		for d := range parts {
			owed[d] += parts[d] * float64(slots) / max(total, 1)
			divided[d][s] = max(min(int(owed[d]+epsilon), left), 0)
			owed[d] -= float64(divided[d][s])
			left -= divided[d][s]
		}
		for range left {
			winner := turn % len(parts)
			for d := range parts {
				if owed[d] > owed[winner]+epsilon {
					winner = d
				}
			}
			divided[winner][s]++
			owed[winner]--
		}
	}
	return divided
}
