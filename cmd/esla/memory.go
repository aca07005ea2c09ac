package main

import (
	"os"
	"runtime/debug"
)

// tuneGC tunes the garbage collector for a short job: it runs seldom while the heap is small, and often as the
// heap nears a gigabyte. The limit is soft, so a site that needs more memory still gets it.
// tuneGC does nothing if GOGC or GOMEMLIMIT is set.
func tuneGC() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(200)
		debug.SetMemoryLimit(800 << 20)
	}
}
