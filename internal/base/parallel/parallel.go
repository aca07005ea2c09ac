// Package parallel spreads independent work over the processors, and keeps the
// results in order.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Map applies work to every input. Results and errors are in the inputs' order.
func Map[In, Out any](inputs []In, work func(In) (Out, error)) ([]Out, []error) {
	results := make([]Out, len(inputs))
	errs := make([]error, len(inputs))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(inputs)) {
		workers.Go(func() {
			for {
				i := int(taken.Add(1)) - 1
				if i >= len(inputs) {
					return
				}
				results[i], errs[i] = work(inputs[i])
			}
		})
	}
	workers.Wait()
	return results, errs
}
