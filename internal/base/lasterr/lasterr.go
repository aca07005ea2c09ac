// Package lasterr keeps the latest error of an operation that is retried, for other goroutines to read.
package lasterr

import "sync/atomic"

// Value holds the latest error. It is safe for concurrent use, and the zero Value has no error.
type Value struct{ err atomic.Pointer[error] }

// Get returns the latest error, or nil.
func (v *Value) Get() error { return deref(v.err.Load()) }

// Set records the result of an attempt, which is nil for a success.
func (v *Value) Set(err error) { v.err.Store(&err) }

// SetIfChanged records an error, which must not be nil, and reports whether its message differs from that of the
// previous error.
func (v *Value) SetIfChanged(err error) bool {
	previous := deref(v.err.Swap(&err))
	return previous == nil || previous.Error() != err.Error()
}

func deref(err *error) error {
	if err == nil {
		return nil
	}
	return *err
}
