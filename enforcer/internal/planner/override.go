package planner

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

// Override fixes the slots of some classes, and the weights of some servers by their addresses.
func (g *Planner) Override(shares map[config.ClassID]float64, weights map[string]float64) {
	g.shares = shares
	g.weights = weights
}

func (g *Planner) drained(s server) bool {
	weight, fixed := g.weights[s.Address]
	return fixed && weight == 0
}

// weight keeps a server that is failing out of use, whatever the operator has said.
func (g *Planner) weight(n int, route policy.Route) float64 {
	if weight, fixed := g.weights[g.servers[n].Address]; fixed && route.Effective() > 0 {
		return weight
	}
	return route.Effective()
}

// shareSlots gives the overridden classes theirs, and shares the rest among the others.
func (g *Planner) shareSlots(slots float64, flows []placedFlow, claims []policy.SlotClaim) (shares []float64, degraded []bool) {
	const least = 0.001 // slots, since a share of 0 is none at all
	shares = make([]float64, len(flows))
	degraded = make([]bool, len(flows))
	offered := map[config.ClassID]float64{}
	for _, f := range flows {
		offered[f.last.Class] += f.offered + least
	}
	var free []int
	var theirs []policy.SlotClaim
	for i, f := range flows {
		if share, fixed := g.shares[f.last.Class]; fixed {
			shares[i] = max(share*(f.offered+least)/offered[f.last.Class], least)
			slots -= shares[i]
		} else {
			free = append(free, i)
			theirs = append(theirs, claims[i])
		}
	}
	rest, short := policy.ShareSlots(max(slots, least), theirs, g.pool.Utility)
	for n, i := range free {
		shares[i] = rest[n]
		degraded[i] = short[n]
	}
	return shares, degraded
}
