// Package gate has the checks that a request meets before it is queued: which class it belongs to, whether it is safe
// to retry, and whether it is within its service's rate limit. The package has no clock, so the proxy and the
// simulator can share it. Package request decides admission.
package gate

import (
	"math"
	"time"

	"example.com/esla/model/quantity"
)

const (
	// window is the period over which a maximum throughput must hold.
	window = 10 * time.Second
	// The window slides in steps. That costs a service at most one step's worth of requests per window.
	stepsPerWindow = 200
	stepLength     = window / stepsPerWindow
	// ringSize is the whole steps of a window, plus the current step.
	ringSize = stepsPerWindow + 1
	// epsilon absorbs floating-point rounding.
	epsilon = 1e-9
)

// RateLimiter limits the rate of requests to a service's maximum throughput. A token bucket of one second's worth
// lets bursts through, and a sliding window still keeps every ten seconds within the maximum. A lowered maximum applies
// from then on: requests that passed under the higher maximum are not paid back.
//
// The zero value has a full bucket. It is not safe for concurrent use.
type RateLimiter struct {
	// spent is how many tokens the bucket lacked at updatedAt.
	spent     float64
	updatedAt time.Time

	// ring is the sliding window. Steps are numbered from start, and step is the number of the newest.
	ring  []stepCount
	start time.Time
	step  int64
	// passed is the sum of the ring's requests.
	passed int
}

// stepCount is one step of the sliding window: the requests that passed, and the maximum per second then in force.
type stepCount struct {
	passed int32
	rate   float32
}

// Allow reports whether a request may pass now, and counts the request if so. Otherwise wait is how long to wait before
// trying again, or 0 if the maximum is 0.
func (c *RateLimiter) Allow(maximum quantity.Throughput, now time.Time) (wait time.Duration, ok bool) {
	if maximum == 0 {
		return 0, false
	}
	rate := maximum.PerSecond()
	if now.Before(c.updatedAt) { // the caller read the clock, and then another caller overtook it
		now = c.updatedAt
	}
	c.slideWindow(now, rate)

	// A bucket of a little over one token keeps what a slow rate earns between two attempts.
	bucketSize := max(rate, 1.5)
	earned := now.Sub(c.updatedAt).Seconds() * rate
	c.spent = max(min(c.spent, bucketSize)-earned, 0)
	c.updatedAt = now
	if shortfall := c.spent + 1 - bucketSize; shortfall > epsilon {
		return time.Duration(shortfall / rate * float64(time.Second)), false
	}
	if c.windowIsFull(rate) {
		// Leave one token. Otherwise a burst, and the pause that pays for it, would repeat every ten seconds.
		c.spent = bucketSize - 1
		return stepLength, false
	}
	c.spent++
	c.ring[c.step%ringSize].passed++
	c.passed++
	return 0, true
}

// windowIsFull reports whether the sliding window has all the requests that its steps allow.
func (c *RateLimiter) windowIsFull(rate float64) bool {
	passed := float64(c.passed)
	limit := math.Ceil(rate*window.Seconds() - epsilon)
	if passed < limit {
		return false // the usual case, which needs no scan of the ring
	}
	return passed >= limit+c.extraAllowance(rate)
}

// extraAllowance returns how many more requests the window's steps allowed, under higher maximums, than rate allows.
func (c *RateLimiter) extraAllowance(rate float64) float64 {
	requests := 0.0
	for _, past := range c.ring {
		requests += float64(max(past.rate-float32(rate), 0)) * stepLength.Seconds()
	}
	return requests
}

// slideWindow drops the steps that have left the window, and starts new steps at the given rate.
func (c *RateLimiter) slideWindow(now time.Time, rate float64) {
	if c.ring == nil {
		c.ring = make([]stepCount, ringSize)
		c.start = now
	}
	current := int64(now.Sub(c.start) / stepLength)
	c.step = max(c.step, current-ringSize) // after a long pause, one pass round the ring clears it
	for c.step < current {
		c.step++
		oldest := &c.ring[c.step%ringSize]
		c.passed -= int(oldest.passed)
		*oldest = stepCount{rate: float32(rate)}
	}
}
