// Package pace holds the services of one dispatcher to their bandwidth.
//
// Each service has a lane with a small bucket of bytes that it may send at once.
// Every tick, the bytes that the dispatcher's budget allows are poured into the
// buckets by policy.Share, where a lane wants as much as its bucket has room
// for. So an idle lane wants nothing, a slow one wants what it used, and a
// greedy one wants more than there is: demand needs no estimate, and a lane that
// wakes has its guarantee within one tick.
package pace

import (
	"math"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

const (
	tick = 10 * time.Millisecond
	// earlyTick is the soonest after a tick that a lane which runs dry brings on
	// the next.
	earlyTick = time.Millisecond
	// depth is the sending time that a bucket holds, and the most that one
	// tick makes up for, so a burst is at most two of them. It is also how late a
	// goroutine may run at no cost to its service.
	depth = 50 * time.Millisecond
	// overdraft bounds, in time at the dispatcher's limit, what is paid back
	// after guarantees took more than the budget.
	overdraft = 250 * time.Millisecond
)

// Pacer shares one dispatcher's bandwidth among its lanes.
type Pacer struct {
	mu       sync.Mutex
	limit    quantity.Bandwidth
	budget   quantity.Bandwidth
	active   []*Lane // those that are not at rest
	lastTick time.Time
	ticking  bool
	// carry is bytes for the next tick: taken back from buckets or, if
	// negative, overdrawn.
	carry float64
}

// New makes a pacer that never passes limit. Its budget starts at nothing.
func New(limit quantity.Bandwidth) *Pacer {
	return &Pacer{limit: limit}
}

// SetLimit changes that.
func (p *Pacer) SetLimit(limit quantity.Bandwidth) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.limit = limit
	p.budget = min(p.budget, limit)
}

// SetBudget sets the bandwidth that the lanes share. Guarantees are met even
// where they exceed it.
func (p *Pacer) SetBudget(budget quantity.Bandwidth) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.budget = min(budget, p.limit)
}

func (p *Pacer) activate(lane *Lane) {
	if !lane.active {
		lane.active = true
		p.active = append(p.active, lane)
	}
	if !p.ticking {
		p.ticking = true
		time.AfterFunc(tick, p.onTimer)
	}
}

func (p *Pacer) onTimer() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pour()
	p.ticking = len(p.active) > 0
	if p.ticking {
		time.AfterFunc(tick, p.onTimer)
	}
}

// pour is one tick. It reads the clock under the lock, because a time read
// before could be older than the last tick's, and bytes would be minted twice.
func (p *Pacer) pour() {
	now := time.Now()
	elapsed := min(now.Sub(p.lastTick), depth)
	if elapsed < earlyTick {
		return
	}
	p.lastTick = now

	claims := make([]policy.Claim, len(p.active))
	var guaranteed quantity.Bandwidth
	for i, lane := range p.active {
		lane.measure(elapsed)
		p.carry += lane.spill()
		claims[i] = policy.Claim{Terms: lane.terms, Want: rateOf(lane.room(lane.size()), elapsed)}
		guaranteed += claims[i].Guaranteed()
	}
	pot := bytesIn(p.budget, elapsed) + p.carry
	capacity := max(rateOf(pot, elapsed), min(guaranteed, p.limit))
	left := p.share(capacity, claims, elapsed)
	p.carry = max(min(0, pot-bytesIn(capacity-left, elapsed)), -bytesIn(p.limit, overdraft))

	// What is still left goes to the lanes that ran dry, beyond the size that
	// their recent rate has earned, so that a burst on a quiet farm is quick.
	if left > 0 {
		for i, lane := range p.active {
			claims[i].Guarantee, claims[i].Want = 0, 0
			if len(lane.queue) > 0 {
				claims[i].Want = rateOf(lane.room(bytesIn(lane.ceiling(), depth)), elapsed)
			}
		}
		p.share(left, claims, elapsed)
	}
	p.active = slices.DeleteFunc(p.active, func(lane *Lane) bool {
		lane.settle(now)
		lane.active = !lane.atRest()
		return !lane.active
	})
}

// share fills the buckets, takes what each got off its claim's maximum, and
// gives what is left of capacity.
func (p *Pacer) share(capacity quantity.Bandwidth, claims []policy.Claim, elapsed time.Duration) quantity.Bandwidth {
	for i, award := range policy.Share(capacity, claims) {
		p.active[i].bucket += bytesIn(award, elapsed)
		claims[i].Maximum -= award
		capacity -= award
	}
	return capacity
}

func bytesIn(rate quantity.Bandwidth, period time.Duration) float64 {
	return float64(rate) * period.Seconds()
}

// rateOf rounds up, or a bucket could stay short of what it owes by a fraction
// of a byte, for ever.
func rateOf(bytes float64, period time.Duration) quantity.Bandwidth {
	return quantity.Bandwidth(math.Ceil(max(bytes, 0) / period.Seconds()))
}
