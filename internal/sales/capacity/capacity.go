// Package capacity shows what a site has sold over a week and over a year, and
// what it can still sell. Its figures are the validator's.
package capacity

import (
	"fmt"
	"slices"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator"
)

// Query asks how much can be sold for some dates and hours.
type Query struct {
	// From is now: nothing before it counts.
	From time.Time
	Term calendar.Term
	// Window is in the term's zone.
	Window calendar.Window
}

// Check refuses dates that leave nothing to sell.
func (q Query) Check() error {
	switch last := q.Term.End; {
	case !last.IsZero() && last.Before(q.Term.Start):
		return fmt.Errorf("the last day, %s, is before the first, %s", last, q.Term.Start)
	case q.Term.Ended(q.From):
		return fmt.Errorf("%s has passed; to look back, give --at too", last)
	}
	return nil
}

func (q Query) firstDay() calendar.Date {
	if today := calendar.DateOf(q.From, q.Term.Zone); !today.Before(q.Term.Start) {
		return today
	}
	return q.Term.Start
}

// Report is the answer for each limit of a site.
type Report struct {
	Query
	Limits []Resource
}

// Resource is the outlook for one limit.
type Resource struct {
	validator.Capacity
	// Room is nil if the hours asked about never come.
	Room *validator.Room
	// Week has the peak of each hour of seven days, and Year that of each of twelve months.
	Week, Year Series
}

// Series is the peak of each of some periods. Starts has one more: the end of the last.
type Series struct {
	Starts []time.Time
	Peaks  []int64
}

// Of answers a question about a site. Its charts begin with the dates asked about.
func Of(site *model.Site, q Query) *Report {
	zone := q.Term.Zone
	first := q.firstDay()
	hours := Hours(first, zone)
	months := []time.Time{first.Start(zone)}
	for n := range 12 {
		months = append(months, first.Add(0, 1-first.Day).Add(n+1, 0).Start(zone))
	}
	o := &Report{Query: q}
	for _, limit := range validator.Limits(site) {
		if !limit.Stated {
			continue
		}
		p := Resource{Capacity: limit.Measure(q.From), Week: Series{hours, limit.Peaks(hours, nil)}, Year: Series{months, limit.Peaks(months, nil)}}
		if room, ever := limit.Room(q.From, q.Term, []calendar.Window{q.Window}); ever {
			p.Room = &room
		}
		o.Limits = append(o.Limits, p)
	}
	return o
}

// Oversold reports whether some limit is exceeded at any time.
func (o *Report) Oversold() bool {
	return slices.ContainsFunc(o.Limits, func(p Resource) bool { return p.Peak > p.Limit })
}

// HoursInWeek is the length of a week's Series.
const HoursInWeek = 7 * 24

// Hours lists the start of each hour of seven days by a zone's clocks, and the
// end of the last. An hour that the clocks skip is empty, and one that they
// repeat is long.
func Hours(first calendar.Date, zone calendar.Zone) []time.Time {
	starts := make([]time.Time, HoursInWeek+1)
	for i := range starts {
		starts[i] = first.Add(0, i/24).At(calendar.Clock(i%24*60), zone)
	}
	return starts
}
