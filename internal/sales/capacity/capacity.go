// Package capacity shows what a site has sold over a week and over a year, and
// what it can still sell. It takes all its figures from the validator.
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
	// From is the present time. Nothing before it counts.
	From time.Time
	// Term holds the dates to sell.
	Term calendar.Term
	// Window holds the days of the week and the hours to sell, in the term's time zone.
	Window calendar.Window
}

// Check returns an error if the query's dates leave nothing to sell.
func (q Query) Check() error {
	last := q.Term.End
	switch {
	case !last.IsZero() && last.Before(q.Term.Start):
		return fmt.Errorf("the last day, %s, is before the first, %s", last, q.Term.Start)
	case q.Term.Ended(q.From):
		return fmt.Errorf("%s has passed; to look back, give --at too", last)
	}
	return nil
}

// firstDay returns the first day of the term, or today if that is later.
func (q Query) firstDay() calendar.Date {
	today := calendar.DateOf(q.From, q.Term.Zone)
	if today.Before(q.Term.Start) {
		return q.Term.Start
	}
	return today
}

// Report answers a Query, for each limit that a site states.
type Report struct {
	Query
	Limits []Resource
}

// Resource shows how much of one limit is sold, and how much is left.
type Resource struct {
	validator.Capacity
	// Room is what can still be sold. It is nil if the query's hours never occur within its dates.
	Room *validator.Room
	// Week has the peak of each hour of seven days, and Year has the peak of each of twelve months.
	Week, Year Series
}

func (r Resource) oversold() bool { return r.Peak > r.Limit }

// Series holds the peak amount sold in each of some consecutive periods.
type Series struct {
	// Starts holds the start of each period, and then the end of the last period.
	Starts []time.Time
	Peaks  []int64
}

// Of answers a query about a site. The report's series begin on the query's first day.
func Of(site *model.Site, q Query) *Report {
	hours := Hours(q.firstDay(), q.Term.Zone)
	months := monthStarts(q.firstDay(), q.Term.Zone)
	report := &Report{Query: q}
	for _, limit := range validator.Limits(site) {
		if !limit.Stated {
			continue
		}
		resource := Resource{
			Capacity: limit.Measure(q.From),
			Week:     Series{Starts: hours, Peaks: limit.Peaks(hours, nil)},
			Year:     Series{Starts: months, Peaks: limit.Peaks(months, nil)},
		}
		if room, ok := limit.Room(q.From, q.Term, []calendar.Window{q.Window}); ok {
			resource.Room = &room
		}
		report.Limits = append(report.Limits, resource)
	}
	return report
}

// Oversold reports whether some limit is exceeded at any time.
func (r *Report) Oversold() bool { return slices.ContainsFunc(r.Limits, Resource.oversold) }

// HoursInWeek is the number of peaks in a week's Series.
const HoursInWeek = 7 * 24

// Hours returns the start of each hour of seven days by a zone's clocks, and then the end of the last hour.
// At a daylight saving change, an hour that the clocks skip is empty, and an hour that they repeat is longer.
func Hours(first calendar.Date, zone calendar.Zone) []time.Time {
	starts := make([]time.Time, HoursInWeek+1)
	for i := range starts {
		starts[i] = first.Add(0, i/24).At(calendar.Clock(i%24*60), zone)
	}
	return starts
}

// monthStarts returns the start of the day first, and then the start of each of the next twelve months.
func monthStarts(first calendar.Date, zone calendar.Zone) []time.Time {
	firstOfMonth := first.Add(0, 1-first.Day)
	starts := []time.Time{first.Start(zone)}
	for n := range 12 {
		starts = append(starts, firstOfMonth.Add(n+1, 0).Start(zone))
	}
	return starts
}
