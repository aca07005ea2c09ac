package planner

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
)

// SetOverrides replaces the operator's overrides: the slots of some classes, and the weights of some servers by
// address.
func (p *Planner) SetOverrides(shares map[config.ClassID]float64, weights map[string]float64) {
	p.shareOverrides = shares
	p.weightOverrides = weights
}

// drained reports whether an operator has set a server's weight to 0.
func (p *Planner) drained(s server) bool {
	weight, overridden := p.weightOverrides[s.Address]
	return overridden && weight == 0
}

// weight returns a class's routing weight on server n. An override applies only while the route has some weight, so a
// failing server stays out of use whatever the operator has set.
func (p *Planner) weight(n int, route policy.Route) float64 {
	if weight, overridden := p.weightOverrides[p.servers[n].Address]; overridden && route.EffectiveWeight() > 0 {
		return weight
	}
	return route.EffectiveWeight()
}

// shareSlots returns each flow's share of the slots, and whether the flow gets less than it needs. An overridden
// class's slots are split among its flows by their offered load, and the policy shares the rest.
func (p *Planner) shareSlots(
	slots float64,
	flows []*flow,
	claims []policy.SlotClaim,
) (shares []float64, degraded []bool) {
	const minShare = 0.001 // A share of 0 would mean that the flow has no share at all.
	shares = make([]float64, len(flows))
	degraded = make([]bool, len(flows))
	offered := map[config.ClassID]float64{}
	for _, f := range flows {
		offered[f.last.Class] += f.offered + minShare
	}
	var otherFlows []int
	var otherClaims []policy.SlotClaim
	for i, f := range flows {
		if share, overridden := p.shareOverrides[f.last.Class]; overridden {
			shares[i] = max(share*(f.offered+minShare)/offered[f.last.Class], minShare)
			slots -= shares[i]
		} else {
			otherFlows = append(otherFlows, i)
			otherClaims = append(otherClaims, claims[i])
		}
	}
	otherShares, otherDegraded := policy.ShareSlots(max(slots, minShare), otherClaims, p.pool.Utility)
	for n, i := range otherFlows {
		shares[i] = otherShares[n]
		degraded[i] = otherDegraded[n]
	}
	return shares, degraded
}
