package quote

import (
	"fmt"
	"iter"
	"time"

	"example.com/esla/model/calendar"
)

// Period is the days that a quote is for, in the contract's zone.
type Period struct {
	First calendar.Date `json:"first"`
	Last  calendar.Date `json:"last"`
	Zone  calendar.Zone `json:"zone"`
	// WholeTerm says that the contract has no other days.
	WholeTerm bool `json:"wholeTerm"`
}

const (
	year = 12 // months
	// A term longer than this is quoted as one with no end is.
	longestTerm   = 10 * year
	longestPeriod = 100 * year
)

// periodOf picks the days to quote: those asked for, within the term.
func periodOf(term calendar.Term, now time.Time, first, last calendar.Date) (Period, error) {
	open := term.End.IsZero() || term.Start.IsZero() || !term.End.Before(term.Start.Add(longestTerm, 0))
	if first.IsZero() && term.Start.IsZero() {
		first = calendar.Today(now)
	}
	if first.IsZero() || first.Before(term.Start) {
		first = term.Start
	}
	if last.IsZero() && open {
		last = first.Add(year, -1)
	}
	if last.IsZero() || !term.End.IsZero() && term.End.Before(last) {
		last = term.End
	}
	switch {
	case !term.End.IsZero() && term.End.Before(first):
		return Period{}, fmt.Errorf("the contract ends on %s, before the quote would start on %s", term.End, first)
	case last.Before(first):
		return Period{}, fmt.Errorf("the quote would end on %s, before it starts on %s", last, first)
	case !last.Before(first.Add(longestPeriod, 0)):
		return Period{}, fmt.Errorf("a quote can cover at most %d years", longestPeriod/year)
	}
	return Period{first, last, term.Zone, first == term.Start && last == term.End}, nil
}

func (p Period) String() string {
	if p.WholeTerm {
		return fmt.Sprintf("%s to %s, the whole term", p.First, p.Last)
	}
	return fmt.Sprintf("%s to %s", p.First, p.Last)
}

// month is the part of a calendar month that is within a period.
type month struct {
	from, until time.Time
	// length is that of the whole month, which a change of the clocks alters.
	length time.Duration
}

// Stretch is a time for which a service is switched to a level, or to calendar.NoLevel.
type Stretch struct {
	From, Until time.Time
	Switched    int
}

func (s Stretch) months(zone calendar.Zone) iter.Seq[month] {
	return func(yield func(month) bool) {
		from := s.From
		until := s.Until
		day := calendar.DateOf(s.From, zone)
		for first := day.Add(0, 1-day.Day); from.Before(until); first = first.Add(1, 0) {
			end := first.Add(1, 0).Start(zone)
			m := month{from, end, end.Sub(first.Start(zone))}
			if until.Before(end) {
				m.until = until
			}
			from = end
			if !yield(m) {
				return
			}
		}
	}
}
