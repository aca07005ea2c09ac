package policy

import (
	"cmp"
	"math"
)

// Performance is what one server did in some time. Times are in seconds.
type Performance struct {
	// Resident is the sum of the time that requests spent in it.
	Seconds, Resident float64
	Finished          int
	// Alone is the mean time of those that had it almost to themselves, or 0 if none did.
	Alone float64
	// Waited says that requests had to wait for a slot.
	Waited bool
}

// Search finds the concurrency of a server that does not state it: the least
// that still gets its whole throughput. Past that, more requests only make each
// slower, and the waiting is done inside the server, where it cannot be ordered.
//
// Once the server shows that strain, its concurrency is its throughput times its
// unstrained service time, by Little's law.
type Search struct {
	// Limit is 0 for none.
	Limit int

	// first is the limit until there is strain, and sum the cycles that are not yet judged.
	first, cycles int
	sum           Performance

	unstrained    float64
	strains, calm int
	found         bool
	// formerRate and formerTime are from before the limit came down, if it just has, and former is that limit.
	formerRate, formerTime float64
	former                 int
}

// NewSearch starts one. A wary one has a limit from the start, which doubles while
// requests wait: a flood could otherwise fill the server with minutes of work before it is seen.
func NewSearch(wary bool) Search {
	const first = 32
	if wary {
		return Search{Limit: first, first: first}
	}
	return Search{}
}

// Strained reports whether the limit comes from strain that is not long over.
func (s Search) Strained() bool { return s.found }

// Next gives the search after another cycle.
func (s Search) Next(p Performance) Search {
	const (
		enough, longest  = 20, 4 // requests to judge by, and cycles to wait for them
		strain, ease     = 1.6, 1.3
		leastBusy, least = 8, 2
	)
	if p.Alone > 0 {
		s.unstrained = cmp.Or(s.unstrained, p.Alone) + (p.Alone-cmp.Or(s.unstrained, p.Alone))/4
	}
	p = Performance{Seconds: s.sum.Seconds + p.Seconds, Resident: s.sum.Resident + p.Resident, Finished: s.sum.Finished + p.Finished, Waited: s.sum.Waited || p.Waited}
	s.sum = p
	s.cycles++
	if p.Finished < enough && s.cycles < longest {
		return s
	}
	s.sum = (Performance{})
	s.cycles = 0
	if p.Finished < enough/4 {
		return s.relax(p)
	}
	busy := p.Resident / p.Seconds
	rate := float64(p.Finished) / p.Seconds
	serviceTime := p.Resident / float64(p.Finished)
	formerRate := s.formerRate
	s.unstrained = min(cmp.Or(s.unstrained, serviceTime), serviceTime)
	s.formerRate = 0
	switch {
	case p.Waited && rate < 0.8*formerRate && serviceTime > 0.85*s.formerTime:
		// It was not strain: the requests have become heavier.
		s.Limit = s.former
		s.unstrained = serviceTime
		s.strains = 0
	case serviceTime > strain*s.unstrained && (s.found || busy >= leastBusy):
		s.strains++
		if s.strains >= 2 {
			knee := int(math.Ceil(1.25*rate*s.unstrained)) + 1
			s.formerRate = rate
			s.formerTime = serviceTime
			s.former = s.Limit
			s.calm = 0
			s.found = true
			s.Limit = max(knee, int(busy/2), least)
		}
	case serviceTime < ease*s.unstrained:
		s.strains = 0
		return s.relax(p)
	}
	return s
}

func (s Search) relax(p Performance) Search {
	const patience = 12 // calm judgements, after which it starts again
	s.calm++
	switch {
	case s.Limit == 0:
	case p.Waited && s.found:
		s.Limit += max(s.Limit/4, 1)
		s.calm = 0
	case p.Waited:
		s.Limit = min(2*s.Limit, math.MaxUint16)
		s.calm = 0
	case s.calm >= patience && s.found:
		s.Limit = s.first
		s.found = false
	}
	return s
}
