package recorder

import "time"

type summable[T any] interface {
	comparable
	Plus(other T, times int64) T
}

// window is the sum of what was added over the last while.
type window[T summable[T]] struct {
	length  time.Duration
	sum     T
	entries []entry[T]
}

type entry[T any] struct {
	at    int64
	value T
}

// add also lets go of what is too old, so it is called at every tick.
func (w *window[T]) add(now time.Time, value T) {
	const mostEntries = 1000
	var nothing T
	if last := len(w.entries) - 1; value != nothing && last >= 0 && now.Unix()-w.entries[last].at < int64(w.length/time.Second)/mostEntries {
		w.entries[last].value = w.entries[last].value.Plus(value, 1)
	} else if value != nothing {
		w.entries = append(w.entries, entry[T]{now.Unix(), value})
	}
	w.sum = w.sum.Plus(value, 1)
	for len(w.entries) > 0 && time.Duration(now.Unix()-w.entries[0].at)*time.Second >= w.length {
		w.sum = w.sum.Plus(w.entries[0].value, -1)
		w.entries = w.entries[1:]
	}
}
