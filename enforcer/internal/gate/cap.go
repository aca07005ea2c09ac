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
// the maximum all the same. The zero Cap is full.
type Cap struct {
	spent  float64
	lastAt time.Time

	start  time.Time
	counts []int32
	at     int64 // the step of the newest count
	total  int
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
	c.advance(now)
	c.spent, c.lastAt = max(c.spent-now.Sub(c.lastAt).Seconds()*rate, 0), now
	// Holding a little over one keeps what a slow rate earns between two attempts.
	if over := c.spent + 1 - max(rate, 1.5); over > 1e-9 {
		return time.Duration(over / rate * float64(time.Second)), false
	}
	if float64(c.total) >= math.Ceil(rate*window.Seconds()-1e-9) {
		return step, false
	}
	c.spent++
	c.counts[c.at%(steps+1)]++
	c.total++
	return 0, true
}

func (c *Cap) advance(now time.Time) {
	if c.counts == nil {
		c.counts, c.start = make([]int32, steps+1), now
	}
	current := int64(now.Sub(c.start) / step)
	for c.at = max(c.at, current-steps-1); c.at < current; {
		c.at++
		oldest := &c.counts[c.at%(steps+1)]
		c.total, *oldest = c.total-int(*oldest), 0
	}
}
