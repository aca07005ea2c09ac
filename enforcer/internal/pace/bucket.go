package pace

import (
	"time"

	"example.com/esla/model/quantity"
)

// measure brings the lane's rates up to a tick.
func (l *Lane) measure(elapsed time.Duration) {
	rate := float64(l.sentThisTick) / elapsed.Seconds()
	l.rate += (rate - l.rate) * elapsed.Seconds() / depth.Seconds()
	l.steadyRate += (rate - l.steadyRate) * elapsed.Seconds() / (4 * depth).Seconds()
	l.sentThisTick = 0
}

// settle ends a tick.
func (l *Lane) settle(now time.Time) {
	l.waitingAtTick = len(l.queue)
	l.release()
	if l.full() {
		l.heldBackSince = time.Time{}
	} else if l.waitingAtTick > 0 && l.heldBackSince.IsZero() {
		l.heldBackSince = now
	}
}

func (l *Lane) full() bool { return len(l.queue) == 0 && l.room(l.size()) < 1 }

func (l *Lane) ceiling() quantity.Bandwidth { return min(l.terms.Maximum, l.pacer.limit) }

// size is what the bucket holds. It follows the lane's recent rate, not its
// ceiling, so that all buckets together hold about one depth of the dispatcher's
// bandwidth, however many lanes there are.
func (l *Lane) size() float64 {
	return min(max(l.rate, float64(l.terms.Guarantee)), float64(l.ceiling())) * depth.Seconds()
}

// room is what it would take to serve the queue and fill a bucket of some size.
func (l *Lane) room(size float64) float64 { return size + l.owed - l.bucket }

// spill takes out what the bucket no longer has room for.
func (l *Lane) spill() float64 {
	excess := max(0, -l.room(l.size()))
	l.bucket -= excess
	return excess
}

// atRest reports whether further ticks would leave the lane as it is.
func (l *Lane) atRest() bool {
	const trickle = 20 // bytes a second, which is one byte in a bucket
	return l.full() && l.sentThisTick == 0 && l.rate < trickle
}
