package dispatcher

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// lease is the bandwidth that a dispatcher may use: the manager's grant until that expires, and otherwise the
// fallback allocation. Guarantees are met under either. The dispatcher's lock guards it.
type lease struct {
	grant wire.Grant
	// leased is set while grant is the manager's and has not expired.
	leased             bool
	grantedAt, expires time.Time
	// fallbackBudget is the budget of the fallback allocation while leased is false, and otherwise 0.
	fallbackBudget quantity.Bandwidth
	// parts, switched and throttles index the grant's lists by service.
	parts     map[config.ServiceID]wire.Part
	switched  map[config.ServiceID]string
	throttles map[config.ServiceID]wire.Throttle
}

// clock returns a timestamp that never goes back, and is later than any from an earlier process.
func (d *Dispatcher) clock(now time.Time) int64 {
	return d.started.UnixNano() + int64(now.Sub(d.started))
}

// handleGrant starts or renews the lease. The lease runs from when the report that the grant answers was sent.
func (d *Dispatcher) handleGrant(grant wire.Grant) {
	d.mu.Lock()
	defer d.mu.Unlock()
	now := time.Now()
	age := time.Duration(d.clock(now) - grant.Clock)
	if age < 0 || age >= wire.LeaseDuration {
		return // The grant was delayed, or is for an earlier process.
	}
	if !d.leased && !d.grantedAt.IsZero() {
		d.log.Info("the manager is reachable again")
	}
	newEpoch := grant.Epoch != d.grant.Epoch
	if newEpoch {
		for _, p := range d.pools {
			p.ForceReport()
		}
	}
	if newEpoch || grant.Budget < d.grant.Budget {
		d.requestReport() // Other dispatchers may be waiting for the bandwidth that this one gives up.
	}
	d.leased = true
	d.grantedAt = now
	d.expires = now.Add(wire.LeaseDuration - age)
	d.fallbackBudget = 0
	d.setGrant(grant)
}

// setGrant applies a grant's levels, throttles, parts and budget.
func (d *Dispatcher) setGrant(grant wire.Grant) {
	levelsChanged := !slices.Equal(grant.Switched, d.grant.Switched)
	throttlesChanged := !wire.SameThrottles(grant.Throttles, d.grant.Throttles)
	d.grant = grant
	d.parts = make(map[config.ServiceID]wire.Part, len(grant.Parts))
	for _, part := range grant.Parts {
		d.parts[part.ServiceID] = part
	}
	if levelsChanged || throttlesChanged {
		d.switched = map[config.ServiceID]string{}
		for _, switched := range grant.Switched {
			d.switched[switched.ServiceID] = switched.Level
		}
		d.throttles = map[config.ServiceID]wire.Throttle{}
		for _, throttled := range grant.Throttles {
			d.throttles[throttled.ServiceID] = throttled.Throttle
		}
		d.updateLevels(time.Now())
	}
	for _, s := range d.services {
		if s.SharedBy > 1 {
			s.applyPart(d.parts)
		}
	}
	d.pacer.SetBudget(grant.Budget)
}

// applyFallback uses the fallback allocation for whatever the manager has not granted or planned. Services stay at
// the levels that they were switched to, and keep their throttles until those end.
func (d *Dispatcher) applyFallback(now time.Time) {
	if !d.leased {
		d.fallbackBudget = d.fallback.Budgets(now)[d.name]
		budget := d.fallbackBudget
		if now.Sub(d.expires) < wire.LeaseDuration {
			// Another dispatcher's lease may still be running, so the budget must not rise yet.
			budget = min(budget, d.grant.Budget)
		}
		d.setGrant(wire.Grant{Budget: budget, Switched: d.grant.Switched, Throttles: d.grant.Throttles})
	}
	for _, p := range d.pools {
		if d.leased && p.HasPlan() {
			continue
		}
		p.FallBack(d.fallback.Slots(p.Config, now)[d.name], now)
		if d.leased {
			p.ForceReport()
		}
	}
}

// handlePlan applies the manager's plan for a pool. A plan with no number tells the dispatcher to use its fallback.
func (d *Dispatcher) handlePlan(plan queue.Plan) {
	d.mu.Lock()
	defer d.mu.Unlock()
	p := d.pools[plan.Pool]
	if p == nil {
		return
	}
	now := time.Now()
	if plan.Number == 0 {
		p.FallBack(d.fallback.Slots(p.Config, now)[d.name], now)
	} else if d.leased && len(plan.Slots) == len(p.servers) {
		p.ApplyPlan(plan, now)
	}
}
