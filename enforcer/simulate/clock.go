package simulate

import (
	"container/heap"
	"math"
	"time"
)

// never is a time after the end of every simulation.
const never = time.Duration(math.MaxInt64)

// clock is virtual time, with the timers that are set on it.
type clock struct {
	start, now time.Time
	// elapsed is the time from start to now.
	elapsed time.Duration
	timers  timerHeap
	// sequence counts the times that any timer has been set.
	sequence uint64
}

// timer calls fire at a virtual time. It can be set again, whether or not it has fired.
type timer struct {
	fire func()
	at   time.Duration
	// sequence makes timers for the same time fire in the order that they were set.
	sequence uint64
	// position is the timer's index in the heap plus one, or 0 if it is not set.
	position int
}

// at sets a timer for a time since the start.
func (c *clock) at(when time.Duration, t *timer) {
	c.sequence++
	t.at = when
	t.sequence = c.sequence
	if t.position > 0 {
		heap.Fix(&c.timers, t.position-1)
	} else {
		heap.Push(&c.timers, t)
	}
}

// after sets a timer for a time from now.
func (c *clock) after(wait time.Duration, t *timer) { c.at(c.elapsed+min(wait, never-c.elapsed), t) }

// every calls do at the end of each period from now on.
func (c *clock) every(period time.Duration, do func()) {
	t := &timer{}
	t.fire = func() {
		do()
		c.after(period, t)
	}
	c.after(period, t)
}

func (c *clock) cancel(t *timer) {
	if t.position > 0 {
		heap.Remove(&c.timers, t.position-1)
	}
}

// runUntil fires the timers that are due up to and including end.
func (c *clock) runUntil(end time.Duration) {
	for len(c.timers) > 0 && c.timers[0].at <= end {
		next := heap.Pop(&c.timers).(*timer)
		c.moveTo(next.at)
		next.fire()
	}
	c.moveTo(end)
}

func (c *clock) moveTo(elapsed time.Duration) {
	c.elapsed = elapsed
	c.now = c.start.Add(elapsed)
}

// fromSeconds converts seconds to a Duration, which it limits so that sums cannot overflow.
func fromSeconds(seconds float64) time.Duration {
	return time.Duration(min(seconds*float64(time.Second), float64(never/2)))
}

// timerHeap implements heap.Interface, with the next timer to fire first.
type timerHeap []*timer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	if h[i].at != h[j].at {
		return h[i].at < h[j].at
	}
	return h[i].sequence < h[j].sequence
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].position = i + 1
	h[j].position = j + 1
}

func (h *timerHeap) Push(item any) {
	t := item.(*timer)
	*h = append(*h, t)
	t.position = len(*h)
}

func (h *timerHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	last.position = 0
	return last
}
