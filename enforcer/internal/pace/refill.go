package pace

import (
	"time"

	"example.com/esla/model/quantity"
)

// This file has the bucket's side of Pacer.tick. Every method expects its caller to hold the pacer's lock.

// updateRates adds the bytes sent since the last tick to the moving averages.
func (b *Bucket) updateRates(elapsed time.Duration) {
	rate := float64(b.sentThisTick) / elapsed.Seconds()
	b.recentRate += (rate - b.recentRate) * elapsed.Seconds() / bucketDepth.Seconds()
	b.steadyRate += (rate - b.steadyRate) * elapsed.Seconds() / (4 * bucketDepth).Seconds()
	b.sentThisTick = 0
}

// endTick releases the waiters that now have tokens, and records whether the service is being throttled.
func (b *Bucket) endTick(now time.Time) {
	b.waitersAtTick = len(b.waiters)
	b.releaseWaiters()
	if b.isFull() {
		b.throttledSince = time.Time{}
	} else if b.waitersAtTick > 0 && b.throttledSince.IsZero() {
		b.throttledSince = now
	}
}

func (b *Bucket) isFull() bool { return len(b.waiters) == 0 && b.deficit(b.size()) < 1 }

// ceiling returns the most bandwidth that the service can get on this dispatcher.
func (b *Bucket) ceiling() quantity.Bandwidth { return min(b.terms.Maximum, b.pacer.limit) }

// size returns the tokens that a full bucket holds. The size follows the service's recent rate and not its ceiling, so
// that all buckets together hold about one bucketDepth of the dispatcher's bandwidth, however many there are.
func (b *Bucket) size() float64 { return b.expectedRate() * bucketDepth.Seconds() }

// expectedRate returns the service's recent rate, kept between its guarantee and its ceiling.
func (b *Bucket) expectedRate() float64 {
	return min(max(b.recentRate, float64(b.terms.Guarantee)), float64(b.ceiling()))
}

// deficit returns the tokens needed to release every waiter and then fill the bucket to the given size.
func (b *Bucket) deficit(size float64) float64 { return size + b.waitingBytes - b.tokens }

// removeOverflow removes the tokens that the bucket no longer has room for, and returns how many it removed.
func (b *Bucket) removeOverflow() float64 {
	overflow := max(0, -b.deficit(b.size()))
	b.tokens -= overflow
	return overflow
}

// isIdle reports whether further ticks would leave the bucket as it is.
func (b *Bucket) isIdle() bool {
	const negligibleRate = 20 // bytes per second, which makes a bucket of one byte
	return b.isFull() && b.sentThisTick == 0 && b.recentRate < negligibleRate
}
