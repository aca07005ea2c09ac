package dispatcher

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// lease is what a dispatcher may use: the manager's grant until a time, and otherwise its fallback.
// Guarantees are met whatever that is.
type lease struct {
	grant            wire.Grant
	leased           bool
	grantedAt, until time.Time
	// safe is its fallback, while it has no lease.
	safe quantity.Bandwidth
	// parts and switched are the grant's.
	parts    map[config.ServiceID]wire.Part
	switched map[config.ServiceID]string
}

// clock never goes back, and is later than any that an earlier process gave.
func (d *Dispatcher) clock(now time.Time) int64 {
	return d.started.UnixNano() + int64(now.Sub(d.started))
}

func (d *Dispatcher) accept(grant wire.Grant) {
	d.mu.Lock()
	defer d.mu.Unlock()
	now := time.Now()
	age := time.Duration(d.clock(now) - grant.Clock)
	if age < 0 || age >= wire.LeaseDuration { // it was held up, or is for an earlier process
		return
	}
	if !d.leased && !d.grantedAt.IsZero() {
		d.log.Info("the manager is heard again")
	}
	if grant.Epoch != d.grant.Epoch {
		for _, p := range d.pools {
			p.mu.Lock()
			p.scheduler.ForceReport()
			p.mu.Unlock()
		}
	}
	if grant.Budget < d.grant.Budget || grant.Epoch != d.grant.Epoch { // others may be waiting for the difference
		d.ask()
	}
	d.leased = true
	d.grantedAt = now
	d.until = now.Add(wire.LeaseDuration - age)
	d.safe = 0
	d.setGrant(grant)
}

func (d *Dispatcher) setGrant(grant wire.Grant) {
	switching := !slices.Equal(grant.Switched, d.grant.Switched)
	d.grant = grant
	d.parts = make(map[config.ServiceID]wire.Part, len(grant.Parts))
	for _, part := range grant.Parts {
		d.parts[part.ServiceID] = part
	}
	if switching {
		d.switched = map[config.ServiceID]string{}
		for _, s := range grant.Switched {
			d.switched[s.ServiceID] = s.Level
		}
		d.followCalendar(time.Now())
	}
	for _, service := range d.services {
		if service.SharedBy > 1 {
			service.applyTerms(d.parts)
		}
	}
	d.pacer.SetBudget(grant.Budget)
}

// fallBack takes the fallback for whatever the manager has not given. Services stay at the levels that they were switched to.
func (d *Dispatcher) fallBack(now time.Time) {
	if !d.leased {
		d.safe = d.fallback.Budgets(now)[d.name]
		budget := d.safe
		if now.Sub(d.until) < wire.LeaseDuration { // another's lease may not be over yet
			budget = min(budget, d.grant.Budget)
		}
		d.setGrant(wire.Grant{Budget: budget, Switched: d.grant.Switched})
	}
	for _, p := range d.pools {
		p.mu.Lock()
		if !d.leased || !p.scheduler.Planned() {
			p.scheduler.FallBack(d.fallback.Slots(p.Pool, now)[d.name], now)
			if d.leased {
				p.scheduler.ForceReport()
			}
		}
		p.mu.Unlock()
	}
}

func (d *Dispatcher) follow(plan queue.Plan) {
	d.mu.Lock()
	defer d.mu.Unlock()
	p := d.pools[plan.Pool]
	now := time.Now()
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if plan.Number == 0 {
		p.scheduler.FallBack(d.fallback.Slots(p.Pool, now)[d.name], now)
	} else if d.leased && len(plan.Slots) == len(p.servers) {
		p.scheduler.Apply(plan, now)
	}
}
