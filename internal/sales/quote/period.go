package quote

import (
	"fmt"
	"iter"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// Period is the range of days that a quote covers, in the contract's time zone. It includes First and Last.
type Period struct {
	First calendar.Date `json:"first"`
	Last  calendar.Date `json:"last"`
	Zone  calendar.Zone `json:"zone"`
	// WholeTerm is true if the period covers every day of the contract.
	WholeTerm bool `json:"wholeTerm"`
}

const (
	monthsPerYear = 12
	// maxTermMonths is the longest term that is quoted whole. A longer term is quoted as if it had no end.
	maxTermMonths   = 10 * monthsPerYear
	maxPeriodMonths = 100 * monthsPerYear
)

// quotedTerm returns the term to quote from: a renewing contract's first term, unless some days were asked for.
func quotedTerm(contract *model.Contract, first, last calendar.Date) calendar.Term {
	if first.IsZero() && last.IsZero() {
		return contract.FirstTerm()
	}
	return contract.Term
}

// choosePeriod returns the days to quote: those from first to last that are within the term.
// A zero first or last stands for that end of the term. An open-ended term is quoted for a year.
func choosePeriod(term calendar.Term, now time.Time, first, last calendar.Date) (Period, error) {
	hasEnd := !term.End.IsZero()
	openEnded := !hasEnd || term.Start.IsZero() || !term.End.Before(term.Start.Add(maxTermMonths, 0))
	if first.IsZero() && term.Start.IsZero() {
		first = calendar.Today(now)
	}
	if first.IsZero() || first.Before(term.Start) {
		first = term.Start
	}
	if last.IsZero() && openEnded {
		last = first.Add(monthsPerYear, -1)
	}
	if last.IsZero() || hasEnd && term.End.Before(last) {
		last = term.End
	}
	switch {
	case hasEnd && term.End.Before(first):
		return Period{}, fmt.Errorf("the contract ends on %s, before the quote would start on %s", term.End, first)
	case last.Before(first):
		return Period{}, fmt.Errorf("the quote would end on %s, before it starts on %s", last, first)
	case !last.Before(first.Add(maxPeriodMonths, 0)):
		return Period{}, fmt.Errorf("a quote can cover at most %d years", maxPeriodMonths/monthsPerYear)
	}
	return Period{First: first, Last: last, Zone: term.Zone, WholeTerm: first == term.Start && last == term.End}, nil
}

// String returns the first and last days, and says so if they are the whole term.
func (p Period) String() string {
	if p.WholeTerm {
		return fmt.Sprintf("%s to %s, the whole term", p.First, p.Last)
	}
	return fmt.Sprintf("%s to %s", p.First, p.Last)
}

// Interval is a span of time, including From and excluding Until, in which a service is not switched
// from one level to another by an operator or a constraint.
type Interval struct {
	From, Until time.Time
	// Switched is the index of the level that the service is switched to, or calendar.NoLevel if the
	// service follows its calendar.
	Switched int
}

// monthPart is the part of an Interval that falls within one billing month.
type monthPart struct {
	Interval
	// monthLength is the length of the whole month, including any daylight saving change.
	monthLength time.Duration
}

// byMonth splits the interval at the start of each billing month.
func (i Interval) byMonth(cycle calendar.BillingCycle) iter.Seq[monthPart] {
	return func(yield func(monthPart) bool) {
		for rest := i; rest.From.Before(rest.Until); {
			month := cycle.MonthOf(rest.From)
			part := monthPart{Interval: rest, monthLength: month.End.Sub(month.Start)}
			if month.End.Before(part.Until) {
				part.Until = month.End
			}
			if !yield(part) {
				return
			}
			rest.From = month.End
		}
	}
}
