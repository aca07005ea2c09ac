package monitor

import "time"

// sampler divides time into the samples of one guarantee, and scores each sample. Its amounts are bytes
// for a bandwidth guarantee, and requests for a throughput guarantee.
type sampler struct {
	// tally is nil if the level in force has no such guarantee.
	tally *Tally
	// length is the sample interval, and elapsed is how much of the current sample has passed.
	length, elapsed time.Duration
	// delivered, demanded and guaranteed are sums over the current sample.
	delivered, demanded, guaranteed float64
	// backlog is the demand that is still queued.
	backlog float64
}

// advance adds a period, with the amount that was guaranteed in it. If that completes the sample, advance
// scores the sample and starts the next.
func (s *sampler) advance(period time.Duration, guaranteed float64) {
	s.elapsed += period
	s.guaranteed += guaranteed
	if s.tally == nil || s.elapsed < s.length {
		return
	}
	s.scoreSample()
	s.elapsed %= s.length
	s.delivered = 0
	s.demanded = 0
	s.guaranteed = 0
}

// scoreSample adds the current sample to the tally, weighted by how much of the sample has passed. The
// score is what was delivered over what was owed, or 1 if nothing was owed. The amount owed is the lesser
// of the demand and the guarantee.
func (s *sampler) scoreSample() {
	if s.tally == nil {
		return
	}
	score := 1.0
	owed := min(s.demanded+s.backlog, s.guaranteed)
	if owed > 0 {
		score = min(s.delivered/owed, 1)
	}
	weight := min(s.elapsed.Seconds()/s.length.Seconds(), 1)
	s.tally.Good += score * weight
	s.tally.Events += weight
}
