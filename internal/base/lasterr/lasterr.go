// Package lasterr keeps the outcome of something that is tried again and again, for other goroutines to ask.
package lasterr

import "sync/atomic"

// Value is the latest outcome. The zero Last has no error.
type Value struct{ err atomic.Pointer[error] }

// Get gives the error, or nil.
func (l *Value) Get() error { return of(l.err.Load()) }

// Set notes an outcome.
func (l *Value) Set(err error) { l.err.Store(&err) }

// SetIfChanged notes an error, and reports whether it says something other than the one before.
func (l *Value) SetIfChanged(err error) bool {
	before := of(l.err.Swap(&err))
	return before == nil || before.Error() != err.Error()
}

func of(err *error) error {
	if err == nil {
		return nil
	}
	return *err
}
