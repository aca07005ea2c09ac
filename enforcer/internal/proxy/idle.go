package proxy

import (
	"context"
	"sync/atomic"
	"time"
)

// idleTimer is the idle timeout of a relayed connection. It polls a flag, so that a read costs one atomic store and
// does not reset a timer.
type idleTimer struct{ active atomic.Bool }

// startIdleTimer calls onTimeout when markActive has not been called for timeout, or for up to a quarter longer. The
// timer stops when ctx ends.
func startIdleTimer(ctx context.Context, timeout time.Duration, onTimeout func()) *idleTimer {
	const checksPerTimeout = 4
	interval := timeout / checksPerTimeout
	t := &idleTimer{}
	idleChecks := 0
	var next atomic.Pointer[time.Timer]
	var check func()
	check = func() {
		idleChecks++
		wasActive := t.active.Swap(false)
		if wasActive {
			idleChecks = 0
		}
		if idleChecks == checksPerTimeout {
			onTimeout()
		} else if ctx.Err() == nil {
			next.Store(time.AfterFunc(interval, check))
		}
	}
	next.Store(time.AfterFunc(interval, check))
	context.AfterFunc(ctx, func() { next.Load().Stop() })
	return t
}

func (t *idleTimer) markActive() { t.active.Store(true) }
