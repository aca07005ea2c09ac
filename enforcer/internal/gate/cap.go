// Package gate has what a request meets before it is queued: its class, and its
// service's maximum throughput. Nothing here has a clock of its own.
package gate

import (
	"math"
	"time"

	"example.com/esla/model/quantity"
)

const (
	window = 10 * time.Second
	// Counting in this many steps lets through at most one step's worth too little.
	steps = 200
	step  = window / steps
)

// Cap keeps a rate of requests to a maximum. A bucket of one second's worth lets
// bursts through, and a count of the last ten seconds keeps every such period to
// the maximum all the same. A maximum that falls holds from then on: what passed
// under the higher one is not paid back. The zero Cap is full.
type Cap struct {
	spent  float64
	lastAt time.Time

	start  time.Time
	counts []count
	at     int64 // the step of the newest count
	total  int
}

// count is what passed in one step, and the maximum a second that was then in force.
type count struct {
	passed int32
	rate   float32
}

// Take reports whether a request may pass. If not, it gives how long until one may.
func (c *Cap) Take(maximum quantity.Throughput, now time.Time) (wait time.Duration, ok bool) {
	if maximum == 0 {
		return 0, false
	}
	rate := maximum.PerSecond()
	if now.Before(c.lastAt) { // a caller that read the clock, and was then overtaken
		now = c.lastAt
	}
	c.advance(now, rate)
	// Holding a little over one keeps what a slow rate earns between two attempts.
	bucket := max(rate, 1.5)
	c.spent = max(min(c.spent, bucket)-now.Sub(c.lastAt).Seconds()*rate, 0)
	c.lastAt = now
	if over := c.spent + 1 - bucket; over > 1e-9 {
		return time.Duration(over / rate * float64(time.Second)), false
	}
	if total, most := float64(c.total), math.Ceil(rate*window.Seconds()-1e-9); total >= most && total >= most+c.allowedAbove(rate) {
		c.spent = bucket - 1 // or a burst, and the pause that pays for it, would come round every ten seconds
		return step, false
	}
	c.spent++
	c.counts[c.at%(steps+1)].passed++
	c.total++
	return 0, true
}

// allowedAbove gives how many more requests the window's steps allowed than a rate does.
func (c *Cap) allowedAbove(rate float64) (requests float64) {
	for _, past := range c.counts {
		requests += float64(max(past.rate-float32(rate), 0)) * step.Seconds()
	}
	return requests
}

func (c *Cap) advance(now time.Time, rate float64) {
	if c.counts == nil {
		c.counts = make([]count, steps+1)
		c.start = now
	}
	current := int64(now.Sub(c.start) / step)
	for c.at = max(c.at, current-steps-1); c.at < current; {
		c.at++
		oldest := &c.counts[c.at%(steps+1)]
		c.total -= int(oldest.passed)
		*oldest = count{rate: float32(rate)}
	}
}
