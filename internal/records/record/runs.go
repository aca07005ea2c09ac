package record

import (
	"slices"
	"time"
)

// Run is an unbroken span of time for which a dispatcher was running and measuring.
type Run struct {
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
}

// Within returns how much of the run lies between two instants, in whole seconds.
func (r Run) Within(from, until time.Time) time.Duration {
	start := max(r.Start.Unix(), from.Unix())
	end := min(r.End.Unix(), until.Unix())
	return time.Duration(max(end-start, 0)) * time.Second
}

// Runs maps a dispatcher's name to its runs, the oldest first.
type Runs map[string][]Run

// Add appends a later run, or merges it into the dispatcher's last run if the two touch. It returns the stored run.
func (all Runs) Add(dispatcher string, run Run) Run {
	runs := all[dispatcher]
	if len(runs) == 0 || run.Start.After(runs[len(runs)-1].End) {
		all[dispatcher] = append(runs, run)
		return run
	}
	last := &runs[len(runs)-1]
	if run.End.After(last.End) {
		last.End = run.End
	}
	return *last
}

// Last returns the latest time at which any of the dispatchers was running, or the zero time.
func (all Runs) Last(dispatchers []string) (end time.Time) {
	for _, name := range dispatchers {
		if runs := all[name]; len(runs) > 0 && runs[len(runs)-1].End.After(end) {
			end = runs[len(runs)-1].End
		}
	}
	return end
}

// Measured returns how much of the time between two instants at least one of the dispatchers was running. With no
// dispatchers it returns the whole time: such a service is never measured, and so misses no measurement.
func (all Runs) Measured(dispatchers []string, from, until time.Time) (sum time.Duration) {
	var runs []Run
	for _, name := range dispatchers {
		runs = append(runs, all[name]...)
	}
	if len(dispatchers) == 0 {
		runs = []Run{{Start: from, End: until}}
	}
	slices.SortFunc(runs, func(a, b Run) int { return a.Start.Compare(b.Start) })
	for _, run := range runs {
		sum += run.Within(from, until)
		if run.End.After(from) {
			from = run.End
		}
	}
	return sum
}
