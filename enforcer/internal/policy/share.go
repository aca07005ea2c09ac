// Package policy makes the enforcer's decisions. Each is a pure function of
// terms and measurements, with no clock or I/O of its own.
package policy

import (
	"cmp"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Terms are what a service is promised of bandwidth at one moment.
type Terms struct {
	Guarantee, Maximum quantity.Bandwidth
	// Priority orders claims to what is spare: the lower wins.
	Priority int
}

// TermsOf gives the terms of a service at a level.
func TermsOf(level config.Level, priority int) Terms {
	return Terms{level.Guarantee, level.Limit(), priority}
}

// Claim is what a service wants, with its terms.
type Claim struct {
	Terms
	Want quantity.Bandwidth
}

// Guaranteed is the part of a claim that comes before anyone's spare.
func (c Claim) Guaranteed() quantity.Bandwidth { return min(c.Want, c.Guarantee, c.Maximum) }

// Share gives each claim what it wants up to its guarantee, then hands out the
// rest of capacity by priority, evenly within one priority, and never past a
// maximum. If the guarantees themselves do not fit, they are met evenly.
func Share(capacity quantity.Bandwidth, claims []Claim) []quantity.Bandwidth {
	awards := make([]quantity.Bandwidth, len(claims))
	order := indexes(len(claims))
	capacity = fill(capacity, awards, order, func(i int) quantity.Bandwidth { return claims[i].Guaranteed() })

	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(claims[a].Priority, claims[b].Priority) })
	for len(order) > 0 && capacity > 0 {
		peers := 1
		for peers < len(order) && claims[order[peers]].Priority == claims[order[0]].Priority {
			peers++
		}
		capacity = fill(capacity, awards, order[:peers], func(i int) quantity.Bandwidth { return min(claims[i].Want, claims[i].Maximum) })
		order = order[peers:]
	}
	return awards
}

// fill raises some awards toward their targets by equal amounts, and gives what
// is left of capacity. Taking the nearest first passes its surplus to the rest.
func fill(capacity quantity.Bandwidth, awards []quantity.Bandwidth, which []int, target func(int) quantity.Bandwidth) quantity.Bandwidth {
	slices.SortFunc(which, func(a, b int) int { return cmp.Or(cmp.Compare(target(a)-awards[a], target(b)-awards[b]), a-b) })
	for n, i := range which {
		rise := min(target(i)-awards[i], capacity/quantity.Bandwidth(len(which)-n))
		awards[i] += rise
		capacity -= rise
	}
	return capacity
}

// evenly divides capacity among wants that have no terms, and gives what none
// of them wants.
func evenly(capacity quantity.Bandwidth, wants []quantity.Bandwidth) (awards []quantity.Bandwidth, left quantity.Bandwidth) {
	awards = make([]quantity.Bandwidth, len(wants))
	return awards, fill(capacity, awards, indexes(len(wants)), func(i int) quantity.Bandwidth { return wants[i] })
}

func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
