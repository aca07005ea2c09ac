package proxy

import (
	"context"
	"sync/atomic"
	"time"
)

// watchdog ends a connection that carries nothing.
type watchdog struct{ fed atomic.Bool }

// watch calls expire once the dog has gone unfed for a time, or up to a quarter
// more, unless ctx has ended.
func watch(ctx context.Context, limit time.Duration, expire func()) *watchdog {
	const looks = 4
	w := &watchdog{}
	quiet := 0
	var next atomic.Pointer[time.Timer]
	var look func()
	look = func() {
		quiet++
		if w.fed.Swap(false) {
			quiet = 0
		}
		if quiet == looks {
			expire()
		} else if ctx.Err() == nil {
			next.Store(time.AfterFunc(limit/looks, look))
		}
	}
	next.Store(time.AfterFunc(limit/looks, look))
	context.AfterFunc(ctx, func() { next.Load().Stop() })
	return w
}

func (w *watchdog) feed() { w.fed.Store(true) }
