package policy

import (
	"cmp"
	"math"
)

// Performance is what one server did in a cycle. Times are in seconds.
type Performance struct {
	// Busy is the mean of its requests in progress, and Rate those that it finished a second.
	Busy, Rate float64
	Finished   int
	// Alone is the mean time of those that had it almost to themselves, or 0 if none did.
	Alone float64
	// Waited says that requests had to wait for a slot.
	Waited bool
}

// Search finds the concurrency of a server that does not state it: the least
// that still gets its whole throughput. Past that, more requests only make each
// slower, and the waiting is done inside the server, where it cannot be ordered.
//
// It sets no limit until the server shows that strain. By Little's law the
// concurrency is then its throughput times its unstrained service time.
type Search struct {
	// Limit is 0 for none.
	Limit int

	unstrained     float64
	strained, calm int
	// lowered is the rate before the limit last came down, if it just has, and former is that limit.
	lowered float64
	former  int
}

// Next gives the search after another cycle.
func (s Search) Next(p Performance) Search {
	const (
		enough           = 20 // requests, to judge by
		strain, ease     = 1.6, 1.3
		leastBusy, least = 8, 2
		patience         = 12 // calm cycles, after which the limit is lifted
	)
	if p.Alone > 0 {
		s.unstrained = cmp.Or(s.unstrained, p.Alone) + (p.Alone-cmp.Or(s.unstrained, p.Alone))/4
	}
	if p.Finished < enough {
		return s.relax(p, patience)
	}
	serviceTime, lowered := p.Busy/p.Rate, s.lowered
	s.unstrained, s.lowered = min(cmp.Or(s.unstrained, serviceTime), serviceTime), 0
	switch {
	case p.Waited && p.Rate < 0.85*lowered:
		// It was not strain: the requests have become heavier.
		s.Limit, s.unstrained, s.strained = s.former, serviceTime, 0
	case serviceTime > strain*s.unstrained && (s.Limit > 0 || p.Busy >= leastBusy):
		if s.strained++; s.strained >= 2 {
			knee := int(math.Ceil(1.25*p.Rate*s.unstrained)) + 1
			s.lowered, s.former, s.calm = p.Rate, s.Limit, 0
			s.Limit = max(knee, int(p.Busy/2), least)
		}
	case serviceTime < ease*s.unstrained:
		s.strained = 0
		return s.relax(p, patience)
	}
	return s
}

func (s Search) relax(p Performance, patience int) Search {
	switch s.calm++; {
	case s.Limit == 0:
	case p.Waited:
		s.Limit, s.calm = s.Limit+max(s.Limit/4, 1), 0
	case s.calm >= patience:
		s.Limit = 0
	}
	return s
}
