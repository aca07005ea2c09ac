package main

import (
	"os"
	"runtime/debug"
)

// tuneCollector suits the garbage collector to a short job: it collects seldom
// while memory use is small, and often as that nears a gigabyte. The limit is
// soft, so a site that needs more still gets it. Go's own variables override it.
func tuneCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(200)
		debug.SetMemoryLimit(800 << 20)
	}
}
