package policy

import (
	"cmp"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Terms are a service's bandwidth terms at one moment.
type Terms struct {
	Guarantee, Maximum quantity.Bandwidth
	// Priority orders the claims to spare bandwidth. The lower number wins.
	Priority int
}

// TermsOf returns the terms of a service at a level.
func TermsOf(level config.Level, priority int) Terms {
	return Terms{Guarantee: level.Guarantee, Maximum: level.Limit(), Priority: priority}
}

// Claim is the bandwidth that a service wants, with its terms.
type Claim struct {
	Terms
	Want quantity.Bandwidth
}

// Guaranteed returns the part of a claim that is met before any claim gets spare bandwidth.
func (c Claim) Guaranteed() quantity.Bandwidth { return min(c.Want, c.Guarantee, c.Maximum) }

// Share divides capacity among claims, and returns each claim's award. Every claim first gets what it wants up to its
// guarantee. The rest goes out by priority, evenly within one priority, and never beyond a maximum. If the guarantees
// themselves do not fit, they are met evenly.
func Share(capacity quantity.Bandwidth, claims []Claim) []quantity.Bandwidth {
	awards := make([]quantity.Bandwidth, len(claims))
	order := indexes(len(claims))
	left := fill(capacity, awards, order, func(i int) quantity.Bandwidth { return claims[i].Guaranteed() })

	byPriority := func(a, b int) int { return cmp.Compare(claims[a].Priority, claims[b].Priority) }
	slices.SortFunc(order, byPriority)
	for len(order) > 0 && left > 0 {
		peers := leadingTies(order, byPriority)
		order = order[len(peers):]
		left = fill(left, awards, peers, func(i int) quantity.Bandwidth {
			return min(claims[i].Want, claims[i].Maximum)
		})
	}
	return awards
}

// fill raises the chosen awards toward their targets by equal amounts, which is max-min fair sharing, and returns what
// is left of capacity. It reorders chosen.
func fill(
	capacity quantity.Bandwidth,
	awards []quantity.Bandwidth,
	chosen []int,
	target func(int) quantity.Bandwidth,
) quantity.Bandwidth {
	gap := func(i int) quantity.Bandwidth { return target(i) - awards[i] }
	// The smallest gaps go first, so that what they do not need passes to the rest.
	slices.SortFunc(chosen, func(a, b int) int { return cmp.Or(cmp.Compare(gap(a), gap(b)), a-b) })
	for done, i := range chosen {
		rise := min(gap(i), capacity/quantity.Bandwidth(len(chosen)-done))
		awards[i] += rise
		capacity -= rise
	}
	return capacity
}

// shareEvenly divides capacity evenly among wants, up to each want. It returns the awards, and what is left.
func shareEvenly(capacity quantity.Bandwidth, wants []quantity.Bandwidth) ([]quantity.Bandwidth, quantity.Bandwidth) {
	awards := make([]quantity.Bandwidth, len(wants))
	left := fill(capacity, awards, indexes(len(wants)), func(i int) quantity.Bandwidth { return wants[i] })
	return awards, left
}

// indexes returns the numbers from 0 to n-1.
func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// leadingTies returns the first element of a sorted, non-empty slice, with all the elements that compare equal to it.
func leadingTies(sorted []int, compare func(a, b int) int) []int {
	n := 1
	for n < len(sorted) && compare(sorted[0], sorted[n]) == 0 {
		n++
	}
	return sorted[:n]
}
