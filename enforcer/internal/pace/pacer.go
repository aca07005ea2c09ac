// Package pace is a dispatcher's traffic shaper: it limits each service to its bandwidth.
//
// Each service has a small token bucket, in which a token is one byte. At every tick, the Pacer uses policy.Share to
// divide the bytes that the dispatcher's budget allows among the buckets, and each bucket claims as much as it has room
// for. So an idle service claims nothing, a slow one claims what it used, and a backlogged one claims more than there
// is. Demand needs no estimate, and a service that becomes active has its guarantee within one tick.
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
	tickInterval = 10 * time.Millisecond
	// minTickInterval is the shortest time between two ticks. A bucket that runs out of tokens asks for an early tick.
	minTickInterval = time.Millisecond
	// bucketDepth is the sending time that a bucket holds. It is also the most time that one tick makes up for, so a
	// burst is at most twice bucketDepth, and a goroutine may run this late at no cost to its service.
	bucketDepth = 50 * time.Millisecond
	// maxDebt limits what later ticks pay back after guarantees have exceeded the budget. It is a sending time at the
	// dispatcher's limit.
	maxDebt = 250 * time.Millisecond
)

// Pacer shares one dispatcher's bandwidth among its services, by refilling their token buckets. Its timer runs only
// while some bucket is active.
type Pacer struct {
	// mu guards the fields below, and those of all the pacer's buckets. It is last in the lock order: a caller may
	// hold dispatcher.Host.mu and dispatcher.Dispatcher.mu, and no other lock is taken while mu is held.
	mu sync.Mutex
	// limit is the dispatcher's own bandwidth, and budget the part of the farm's bandwidth that it may use now.
	limit  quantity.Bandwidth
	budget quantity.Bandwidth
	// active holds the buckets that are not idle.
	active       []*Bucket
	lastTick     time.Time
	timerRunning bool
	// carry is the bytes to add to the next tick: tokens that overflowed from buckets or, if negative, debt.
	carry float64
}

// New returns a pacer that never exceeds limit. Its budget starts at zero.
func New(limit quantity.Bandwidth) *Pacer {
	return &Pacer{limit: limit}
}

// SetLimit changes the bandwidth that the pacer never exceeds.
func (p *Pacer) SetLimit(limit quantity.Bandwidth) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.limit = limit
	p.budget = min(p.budget, limit)
}

// SetBudget sets the bandwidth that the services share. Guarantees are met even if they exceed the budget.
func (p *Pacer) SetBudget(budget quantity.Bandwidth) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.budget = min(budget, p.limit)
}

// activate makes sure that ticks refill a bucket. The caller holds p.mu.
func (p *Pacer) activate(b *Bucket) {
	if !b.active {
		b.active = true
		p.active = append(p.active, b)
	}
	if !p.timerRunning {
		p.timerRunning = true
		time.AfterFunc(tickInterval, p.onTimer)
	}
}

func (p *Pacer) onTimer() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.tick()
	p.timerRunning = len(p.active) > 0
	if p.timerRunning {
		time.AfterFunc(tickInterval, p.onTimer)
	}
}

// tick refills the active buckets, and releases the connections that can now send. The caller holds p.mu.
func (p *Pacer) tick() {
	// The clock is read under the lock. A time read before could be older than the last tick's, and then the same
	// interval would earn tokens twice.
	now := time.Now()
	elapsed := min(now.Sub(p.lastTick), bucketDepth)
	if elapsed < minTickInterval {
		return
	}
	p.lastTick = now

	claims := make([]policy.Claim, len(p.active))
	var guaranteed quantity.Bandwidth
	for i, b := range p.active {
		b.updateRates(elapsed)
		p.carry += b.removeOverflow()
		claims[i] = policy.Claim{Terms: b.terms, Want: rateOf(b.deficit(b.size()), elapsed)}
		guaranteed += claims[i].Guaranteed()
	}
	available := bytesIn(p.budget, elapsed) + p.carry
	capacity := max(rateOf(available, elapsed), min(guaranteed, p.limit))
	left := p.refill(capacity, claims, elapsed)
	balance := available - bytesIn(capacity-left, elapsed)
	p.carry = max(min(0, balance), -bytesIn(p.limit, maxDebt))

	// Whatever is left goes to the buckets that have connections waiting, even beyond the size that their recent rates
	// have earned. This makes a burst on a quiet farm fast.
	if left > 0 {
		for i, b := range p.active {
			claims[i].Guarantee = 0
			claims[i].Want = 0
			if len(b.waiters) > 0 {
				claims[i].Want = rateOf(b.deficit(bytesIn(b.ceiling(), bucketDepth)), elapsed)
			}
		}
		p.refill(left, claims, elapsed)
	}

	for _, b := range p.active {
		b.endTick(now)
		b.active = !b.isIdle()
	}
	p.active = slices.DeleteFunc(p.active, func(b *Bucket) bool { return !b.active })
}

// refill shares capacity among the active buckets, and returns what is left of it. It subtracts each award from its
// claim's maximum, so that a second refill in the same tick cannot exceed that maximum.
func (p *Pacer) refill(capacity quantity.Bandwidth, claims []policy.Claim, elapsed time.Duration) quantity.Bandwidth {
	for i, award := range policy.Share(capacity, claims) {
		p.active[i].tokens += bytesIn(award, elapsed)
		claims[i].Maximum -= award
		capacity -= award
	}
	return capacity
}

func bytesIn(rate quantity.Bandwidth, period time.Duration) float64 {
	return float64(rate) * period.Seconds()
}

// rateOf returns the rate that sends bytes within period. It rounds up, because otherwise a bucket could stay a
// fraction of a byte short of what its waiters need, for ever.
func rateOf(bytes float64, period time.Duration) quantity.Bandwidth {
	return quantity.Bandwidth(math.Ceil(max(bytes, 0) / period.Seconds()))
}
