package queue

import (
	"cmp"
	"time"
)

// recentPeak is the highest value of a count in the current cycle and the previous one.
type recentPeak struct{ current, previous int }

func (p *recentPeak) observe(n int) { p.current = max(p.current, n) }
func (p *recentPeak) value() int    { return max(p.current, p.previous) }

// startCycle begins a new cycle, in which the count starts at n.
func (p *recentPeak) startCycle(n int) { *p = recentPeak{current: n, previous: p.current} }

// holdTime is a moving average of the seconds for which requests hold their slots.
type holdTime struct{ mean, count float64 }

// observe adds one request to an average over about the last window requests.
func (h *holdTime) observe(held time.Duration, window float64) {
	h.count = min(h.count+1, window)
	h.mean += (held.Seconds() - h.mean) / h.count
}

// seconds returns the average, or a guess if no request has been observed.
func (h holdTime) seconds() float64 { return cmp.Or(h.mean, 0.1) }

// workTime holds the sums from which the mean and the variance of a request's work, in seconds, are computed. The
// revenue policies plan by these, so the memory is long: a thousand requests, or a minute of requests if that is more.
type workTime struct {
	count, sum, sumOfSquares float64
	// fixed is true if the work cannot be measured, because a request's time depends on the other requests.
	fixed     bool
	decayedAt time.Time
}

// newWorkTime returns an estimate that starts from the mean that the farm states, if it states one. That mean counts
// as a few requests with exponentially distributed work.
func newWorkTime(statedMean time.Duration, measurable bool) workTime {
	if statedMean == 0 {
		return workTime{}
	}
	const count = 20
	mean := statedMean.Seconds()
	return workTime{count: count, sum: count * mean, sumOfSquares: 2 * count * mean * mean, fixed: !measurable}
}

func (w *workTime) observe(held time.Duration) {
	if w.fixed {
		return
	}
	seconds := held.Seconds()
	w.count++
	w.sum += seconds
	w.sumOfSquares += seconds * seconds
}

// decay reduces the weight of the requests observed so far.
func (w *workTime) decay(now time.Time) {
	const minRequests = 1000
	keptByAge := 1 / (1 + now.Sub(w.decayedAt).Minutes())
	keptByCount := minRequests / max(w.count, 1)
	kept := min(max(keptByAge, keptByCount), 1)
	w.count *= kept
	w.sum *= kept
	w.sumOfSquares *= kept
	w.decayedAt = now
}
