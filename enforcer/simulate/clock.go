package simulate

import (
	"container/heap"
	"math"
	"time"
)

const never = time.Duration(math.MaxInt64)

// timer is something that will happen. It can be set again, whether or not it has.
type timer struct {
	fire func()
	at   time.Duration
	// order breaks ties, and place is its index in the agenda plus one.
	order uint64
	place int
}

type agenda []*timer

func (a agenda) Len() int { return len(a) }
func (a agenda) Less(i, j int) bool {
	return a[i].at < a[j].at || a[i].at == a[j].at && a[i].order < a[j].order
}

func (a agenda) Swap(i, j int) {
	a[i], a[j] = a[j], a[i]
	a[i].place, a[j].place = i+1, j+1
}

func (a *agenda) Push(t any) {
	*a = append(*a, t.(*timer))
	t.(*timer).place = len(*a)
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	last.place = 0
	return last
}

// clock is virtual time.
type clock struct {
	start, now time.Time
	elapsed    time.Duration
	agenda     agenda
	set        uint64
}

func (c *clock) at(when time.Duration, t *timer) {
	c.set++
	t.at = when
	t.order = c.set
	if t.place > 0 {
		heap.Fix(&c.agenda, t.place-1)
	} else {
		heap.Push(&c.agenda, t)
	}
}

func (c *clock) after(wait time.Duration, t *timer) { c.at(c.elapsed+min(wait, never-c.elapsed), t) }

func (c *clock) cancel(t *timer) {
	if t.place > 0 {
		heap.Remove(&c.agenda, t.place-1)
	}
}

// runUntil fires all that is due by a time, that included.
func (c *clock) runUntil(end time.Duration) {
	for len(c.agenda) > 0 && c.agenda[0].at <= end {
		next := heap.Pop(&c.agenda).(*timer)
		c.elapsed = next.at
		c.now = c.start.Add(next.at)
		next.fire()
	}
	c.elapsed = end
	c.now = c.start.Add(end)
}

func seconds(s float64) time.Duration {
	return time.Duration(min(s*float64(time.Second), float64(never/2)))
}
