package record

import (
	"slices"
	"time"
)

// Run is a time for which a dispatcher ran.
type Run struct {
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
}

// Within gives how much of it is between two instants.
func (r Run) Within(from, until time.Time) time.Duration {
	return time.Duration(max(min(r.End.Unix(), until.Unix())-max(r.Start.Unix(), from.Unix()), 0)) * time.Second
}

// Runs has each dispatcher's, the oldest first.
type Runs map[string][]Run

// Add takes in a later one, and gives the run that it has become a part of.
func (all Runs) Add(dispatcher string, run Run) Run {
	own := all[dispatcher]
	if len(own) == 0 || run.Start.After(own[len(own)-1].End) {
		all[dispatcher] = append(own, run)
		return run
	}
	last := &own[len(own)-1]
	if run.End.After(last.End) {
		last.End = run.End
	}
	return *last
}

// Last gives the end of the latest of some dispatchers' runs, or the zero time.
func (all Runs) Last(dispatchers []string) (end time.Time) {
	for _, name := range dispatchers {
		if own := all[name]; len(own) > 0 && own[len(own)-1].End.After(end) {
			end = own[len(own)-1].End
		}
	}
	return end
}

// Measured gives how much of a time was covered by any of some dispatchers. A service that
// has none is never measured, and so misses nothing.
func (all Runs) Measured(dispatchers []string, from, until time.Time) (sum time.Duration) {
	var runs []Run
	for _, name := range dispatchers {
		runs = append(runs, all[name]...)
	}
	if len(dispatchers) == 0 {
		runs = []Run{{from, until}}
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
