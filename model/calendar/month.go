package calendar

import "time"

// BillingCycle divides time into a contract's billing months.
type BillingCycle struct {
	// Day is the day of the calendar month on which each billing month starts. A calendar month that is too short uses
	// its last day. With 0 or 1, billing months are calendar months.
	Day  int
	Zone Zone
}

// Month is one billing month.
type Month struct {
	// First and Last are its first and last days.
	First, Last Date
	// Start is its first instant, and End is the first instant of the next billing month.
	Start, End time.Time
}

// StartingIn returns the billing month that starts in the calendar month of a day.
func (c BillingCycle) StartingIn(day Date) Month {
	following := Date{Year: day.Year, Month: day.Month, Day: 1}.Add(1, 0)
	first := dayOrLast(day.Year, day.Month, max(c.Day, 1))
	next := dayOrLast(following.Year, following.Month, max(c.Day, 1))
	return Month{First: first, Last: next.Add(0, -1), Start: first.Start(c.Zone), End: next.Start(c.Zone)}
}

// MonthOf returns the billing month that holds an instant.
func (c BillingCycle) MonthOf(at time.Time) Month {
	day := DateOf(at, c.Zone)
	month := c.StartingIn(day)
	switch {
	case at.Before(month.Start):
		return c.StartingIn(day.Add(0, -day.Day))
	case !at.Before(month.End): // The clocks were set back across the month's last midnight.
		return c.StartingIn(month.Last.Add(0, 1))
	}
	return month
}
