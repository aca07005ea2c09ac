package policy

import (
	"cmp"
	"math"
)

// ServerSample is what was measured of one server over some period. Times are in seconds.
type ServerSample struct {
	// Seconds is the length of the period, and SlotSeconds the total time that requests spent in the server.
	Seconds, SlotSeconds float64
	// Finished counts the requests that ended.
	Finished int
	// Uncontended is the mean time of the requests that had the server almost to themselves, or 0 if none did.
	Uncontended float64
	// Waited is true if any request had to wait for a slot.
	Waited bool
}

// ConcurrencySearch is an adaptive concurrency limit, for a server that does not state its concurrency. It looks for
// the lowest limit that still gets the server's whole throughput. Beyond that limit, more requests only make each one
// slower, and they wait inside the server, where the dispatcher cannot reorder them.
//
// A server is congested when its service time is well above its baseline, which is the service time without
// contention. By Little's law, its concurrency is then its throughput times that baseline.
type ConcurrencySearch struct {
	// Limit is the current limit, or 0 for none.
	Limit int

	// initialLimit applies while no congestion has been found.
	initialLimit int
	// pending sums the cycles that have not been evaluated yet.
	pending       ServerSample
	pendingCycles int

	baseline float64 // in seconds
	// slowCount counts the evaluations with a high service time since the last with a normal one.
	slowCount int
	// calmCount counts the evaluations without congestion since the limit was last cut or raised.
	calmCount int
	congested bool
	// beforeCut is the state from before the limit was last cut. Its throughput is 0 unless the last evaluation that
	// had enough requests made that cut.
	beforeCut struct {
		limit                   int
		throughput, serviceTime float64
	}
}

// NewConcurrencySearch starts a search. With slowStart, there is a limit from the beginning, which doubles while
// requests wait. Without it, a flood could fill the server with minutes of work before the congestion is measured.
func NewConcurrencySearch(slowStart bool) ConcurrencySearch {
	const slowStartLimit = 32
	if slowStart {
		return ConcurrencySearch{Limit: slowStartLimit, initialLimit: slowStartLimit}
	}
	return ConcurrencySearch{}
}

// Congested reports whether the limit comes from current or recent congestion.
func (s ConcurrencySearch) Congested() bool { return s.congested }

// Next returns the state of the search after another cycle.
func (s ConcurrencySearch) Next(cycle ServerSample) ConcurrencySearch {
	const (
		enoughRequests = 20 // for an evaluation
		maxCycles      = 4  // to wait for that many requests
	)
	if cycle.Uncontended > 0 {
		s.baseline = cmp.Or(s.baseline, cycle.Uncontended)
		s.baseline += (cycle.Uncontended - s.baseline) / 4
	}
	s.pending.Seconds += cycle.Seconds
	s.pending.SlotSeconds += cycle.SlotSeconds
	s.pending.Finished += cycle.Finished
	s.pending.Waited = s.pending.Waited || cycle.Waited
	s.pendingCycles++
	if s.pending.Finished < enoughRequests && s.pendingCycles < maxCycles {
		return s
	}

	period := s.pending
	s.pending = ServerSample{}
	s.pendingCycles = 0
	if period.Finished < enoughRequests/4 {
		return s.relax(period)
	}
	return s.evaluate(period)
}

// evaluate returns the state of the search after a period with enough requests to measure a service time.
func (s ConcurrencySearch) evaluate(period ServerSample) ConcurrencySearch {
	const (
		slowAbove   = 1.6 // times the baseline
		normalBelow = 1.3 // times the baseline
		minBusy     = 8   // requests in progress, below which slowness is not taken for new congestion
		minLimit    = 2
	)
	busy := period.SlotSeconds / period.Seconds
	throughput := float64(period.Finished) / period.Seconds
	serviceTime := period.SlotSeconds / float64(period.Finished)
	s.baseline = min(cmp.Or(s.baseline, serviceTime), serviceTime)
	before := s.beforeCut
	s.beforeCut.throughput = 0

	switch {
	case period.Waited && throughput < 0.8*before.throughput && serviceTime > 0.85*before.serviceTime:
		// The cut cost throughput and saved no time. So there was no congestion: the requests have become heavier.
		s.Limit = before.limit
		s.baseline = serviceTime
		s.slowCount = 0
	case serviceTime > slowAbove*s.baseline && (s.congested || busy >= minBusy):
		s.slowCount++
		if s.slowCount >= 2 {
			s.beforeCut.limit = s.Limit
			s.beforeCut.throughput = throughput
			s.beforeCut.serviceTime = serviceTime
			s.calmCount = 0
			s.congested = true
			concurrency := int(math.Ceil(1.25*throughput*s.baseline)) + 1 // Little's law, with a margin
			s.Limit = max(concurrency, int(busy/2), minLimit)
		}
	case serviceTime < normalBelow*s.baseline:
		s.slowCount = 0
		return s.relax(period)
	}
	return s
}

// relax returns the state of the search after a period without congestion. It raises the limit if requests waited.
func (s ConcurrencySearch) relax(period ServerSample) ConcurrencySearch {
	const resetAfter = 12 // calm evaluations, after which the search starts again
	s.calmCount++
	if s.Limit == 0 {
		return s
	}
	switch {
	case period.Waited && s.congested:
		s.Limit += max(s.Limit/4, 1)
		s.calmCount = 0
	case period.Waited:
		s.Limit = min(2*s.Limit, math.MaxUint16)
		s.calmCount = 0
	case s.congested && s.calmCount >= resetAfter:
		s.Limit = s.initialLimit
		s.congested = false
	}
	return s
}
