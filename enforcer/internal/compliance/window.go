package compliance

import "time"

// summable is a value that can be added to another, or subtracted with a factor of -1.
type summable[T any] interface {
	comparable
	Plus(other T, times int64) T
}

// window is the sum of the values that were added within a sliding length of time.
type window[T summable[T]] struct {
	length time.Duration
	sum    T
	// entries has the values in the window, oldest first. Values that are close in time share an entry, so that a
	// long window has only about maxEntries.
	entries []windowEntry[T]
}

const maxEntries = 1000

// windowEntry is the sum of the values that were added from one time until the next entry.
type windowEntry[T any] struct {
	// at is a Unix time.
	at    int64
	value T
}

// rescale replaces each value with the result of a function that is linear, or nearly so.
func (w *window[T]) rescale(scaled func(T) T) {
	var sum T
	for i := range w.entries {
		w.entries[i].value = scaled(w.entries[i].value)
		sum = sum.Plus(w.entries[i].value, 1)
	}
	w.sum = sum
}

// add adds a value, and drops those that have become too old. It must be called even when the value is zero.
func (w *window[T]) add(now time.Time, value T) {
	var zero T
	if value != zero {
		w.sum = w.sum.Plus(value, 1)
		resolution := int64(w.length/time.Second) / maxEntries
		last := len(w.entries) - 1
		if last >= 0 && now.Unix()-w.entries[last].at < resolution {
			w.entries[last].value = w.entries[last].value.Plus(value, 1)
		} else {
			w.entries = append(w.entries, windowEntry[T]{at: now.Unix(), value: value})
		}
	}
	for len(w.entries) > 0 && time.Duration(now.Unix()-w.entries[0].at)*time.Second >= w.length {
		w.sum = w.sum.Plus(w.entries[0].value, -1)
		w.entries = w.entries[1:]
	}
}
