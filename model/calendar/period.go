package calendar

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Period is a length of time as a contract states it: in calendar months, or in days.
type Period struct {
	Months, Days int
}

var periodPattern = regexp.MustCompile(`(?i)^(\d{1,5}) ?(years?|yrs?|y|months?|mo|weeks?|w|days?|d)$`)

// ParsePeriod reads a whole number of years, months, weeks or days, such as "12 months" or "30 days".
func ParsePeriod(text string) (Period, error) {
	match := periodPattern.FindStringSubmatch(strings.Join(strings.Fields(text), " "))
	if match == nil {
		return Period{}, fmt.Errorf("%q is not a period: write it like 1 year, 3 months, 6 weeks or 30 days", text)
	}
	count := atoi(match[1])
	period := Period{Days: count}
	switch strings.ToLower(match[2])[0] {
	case 'y':
		period = Period{Months: 12 * count}
	case 'm':
		period = Period{Months: count}
	case 'w':
		period = Period{Days: 7 * count}
	}
	if period.Months > 100*12 || period.Days > 100*365 {
		return Period{}, fmt.Errorf("%q is more than 100 years", text)
	}
	return period, nil
}

// IsZero reports whether the period is no time at all.
func (p Period) IsZero() bool { return p == Period{} }

// String returns the period in words: "1 year", "3 months" or "30 days".
func (p Period) String() string {
	switch {
	case p.Months == 0:
		return countOf(p.Days, "day")
	case p.Months%12 == 0:
		return countOf(p.Months/12, "year")
	}
	return countOf(p.Months, "month")
}

func countOf(count int, unit string) string {
	if count == 1 {
		return "1 " + unit
	}
	return fmt.Sprintf("%d %ss", count, unit)
}

// Shift returns the date a number of periods later, or earlier if times is negative. If the month that it reaches is
// too short for the day, it stops at that month's last day.
func (d Date) Shift(p Period, times int) Date {
	month := Date{Year: d.Year, Month: d.Month, Day: 1}.Add(p.Months*times, 0)
	return dayOrLast(month.Year, month.Month, d.Day).Add(0, p.Days*times)
}

// dayOrLast returns a day of a month, or the month's last day if it has no such day.
func dayOrLast(year int, month time.Month, day int) Date {
	last := Date{Year: year, Month: month, Day: 1}.Add(1, -1)
	last.Day = min(last.Day, day)
	return last
}
