package queue

import (
	"cmp"
	"time"
)

// recentPeak is the most of something in this cycle and the last.
type recentPeak [2]int

func (p *recentPeak) note(n int) { p[0] = max(p[0], n) }
func (p *recentPeak) value() int { return max(p[0], p[1]) }
func (p *recentPeak) turn(n int) { *p = recentPeak{n, p[0]} }

// holdTime is a moving mean of the seconds that requests hold their slots.
type holdTime struct{ mean, count float64 }

func (h *holdTime) note(held time.Duration, memory float64) {
	h.count = min(h.count+1, memory)
	h.mean += (held.Seconds() - h.mean) / h.count
}

// seconds is a guess until a request has ended.
func (h holdTime) seconds() float64 { return cmp.Or(h.mean, 0.1) }

// workTime has the moments of the work that requests take. Money is planned by it, so it
// has a long memory: a thousand requests, or a minute of them if that is more.
type workTime struct {
	count, sum, squares float64
	// fixed says that it cannot be measured, for a request's time depends on the others'.
	fixed  bool
	agedAt time.Time
}

// statedWork counts what the farm says as a few requests of exponential length.
func statedWork(mean time.Duration, measurable bool) workTime {
	if mean == 0 {
		return workTime{}
	}
	const count = 20
	return workTime{count: count, sum: count * mean.Seconds(), squares: 2 * count * mean.Seconds() * mean.Seconds(), fixed: !measurable}
}

func (w *workTime) note(held time.Duration) {
	if seconds := held.Seconds(); !w.fixed {
		w.count++
		w.sum += seconds
		w.squares += seconds * seconds
	}
}

func (w *workTime) age(now time.Time) {
	kept := min(max(1/(1+now.Sub(w.agedAt).Minutes()), 1000/max(w.count, 1)), 1)
	w.count = w.count * kept
	w.sum = w.sum * kept
	w.squares = w.squares * kept
	w.agedAt = now
}
