// Package calendar says when things are in force: dates, time zones, weekly
// windows, a contract's term, and which of a service's levels applies. The
// validator and the enforcer both use it, so they agree on every instant.
package calendar

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Date is a day of the calendar, in no time zone. The zero Date is no date.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

// IsZero reports whether d is no date.
func (d Date) IsZero() bool { return d == Date{} }

// Before reports whether d is an earlier day than other.
func (d Date) Before(other Date) bool { return d.midnight() < other.midnight() }

// String returns the ISO 8601 form, 2027-03-15.
func (d Date) String() string { return fmt.Sprintf("%04d-%02d-%02d", d.Year, d.Month, d.Day) }

// MarshalText returns the same form as String.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText accepts the same forms as ParseDate.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDate(string(text))
	return err
}

// DateOf returns the day that a zone's clocks show at an instant.
func DateOf(at time.Time, zone Zone) Date { return Today(zone.In(at)) }

// Today returns the day of an instant, in the instant's own location.
func Today(now time.Time) Date {
	year, month, day := now.Date()
	return Date{Year: year, Month: month, Day: day}
}

// Add returns the date some months and days later. Days past the end of a month
// run on into the next.
func (d Date) Add(months, days int) Date { return Today(d.utc().AddDate(0, months, days)) }

// Start returns the first instant of the day in a zone.
func (d Date) Start(zone Zone) time.Time { return d.At(0, zone) }

// At returns the instant at which a zone's clocks first reach a time of the day, or
// jump past it.
func (d Date) At(clock Clock, zone Zone) time.Time {
	return time.Unix(zone.crossings(d.midnight() + wallTime(clock.seconds()))[0], 0).UTC()
}

func (d Date) utc() time.Time { return time.Date(d.Year, d.Month, d.Day, 0, 0, 0, 0, time.UTC) }

func (d Date) midnight() wallTime { return wallTime(d.utc().Unix()) }

// exists reports whether the calendar has such a day.
func (d Date) exists() bool { return d.Year >= 1 && d == Today(d.utc()) }

var (
	// Spreadsheets add a midnight to the dates that they export.
	midnightSuffix = regexp.MustCompile(`(?i)[t ]0?0:00(:00(\.0+)?)?$`)
	dateSeparators = regexp.MustCompile(`[-/.,\s\x{a0}\x{2010}-\x{2013}]+`)
	dayOfMonth     = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)?$`)
	yearDigits     = regexp.MustCompile(`^\d{4}$`)
)

// ParseDate reads a date in any spelling that is unambiguous: 2027-03-25, 25/03/2027, 25 March 2027, Mar 25, 2027. It
// refuses 03/04/2027.
func ParseDate(text string) (Date, error) {
	text = strings.TrimSpace(text)
	for _, layout := range []string{time.DateOnly, "20060102"} {
		if t, err := time.Parse(layout, text); err == nil && t.Year() > 0 {
			return Today(t), nil
		}
	}
	parts := dateSeparators.Split(strings.ToLower(midnightSuffix.ReplaceAllString(text, "")), 5)
	weekday, hasWeekday := parseWeekday(parts[0])
	if hasWeekday {
		parts = parts[1:]
	}
	candidates := candidateDates(parts)
	if len(candidates) == 0 {
		return Date{}, fmt.Errorf("%q is not a date: write it like 2027-03-25, with the year in full", text)
	}
	var dates []Date
	for _, date := range candidates {
		if date.exists() && (!hasWeekday || date.utc().Weekday() == weekday) {
			dates = append(dates, date)
		}
	}
	switch {
	case len(dates) == 0:
		return Date{}, fmt.Errorf("%q is not a day of the calendar", text)
	case dates[0] != dates[len(dates)-1]:
		const longForm = "2 January 2006"
		return Date{}, fmt.Errorf("%q could be %s or %s: write %s or %s", text,
			dates[0].utc().Format(longForm), dates[1].utc().Format(longForm), dates[0], dates[1])
	}
	return dates[0], nil
}

// candidateDates returns the dates that three parts could mean, as year-month-day, day-month-year or month-day-year.
func candidateDates(parts []string) []Date {
	if len(parts) != 3 {
		return nil
	}
	var candidates []Date
	orders := []struct{ year, month, day int }{
		{year: 0, month: 1, day: 2},
		{day: 0, month: 1, year: 2},
		{month: 0, day: 1, year: 2},
	}
	for _, order := range orders {
		month, ok := parseMonth(parts[order.month])
		day := dayOfMonth.FindStringSubmatch(parts[order.day])
		if ok && day != nil && yearDigits.MatchString(parts[order.year]) {
			candidates = append(candidates, Date{Year: atoi(parts[order.year]), Month: month, Day: atoi(day[1])})
		}
	}
	return candidates
}

func parseMonth(text string) (time.Month, bool) {
	if number, err := strconv.ParseUint(text, 10, 8); err == nil {
		return time.Month(number), true
	}
	for month := time.January; month <= time.December; month++ {
		if abbreviates(text, month.String()) {
			return month, true
		}
	}
	return 0, false
}

// abbreviates reports whether text is the first three or more letters of a name, in any letter case.
func abbreviates(text, name string) bool {
	return len(text) >= 3 && len(text) <= len(name) && strings.EqualFold(text, name[:len(text)])
}

// atoi reads digits that a pattern has matched. It returns 0 for no digits.
func atoi(digits string) int {
	number, _ := strconv.Atoi(digits)
	return number
}

// ParseInstant reads an RFC 3339 time, or a date, which stands for its first
// instant in UTC.
func ParseInstant(text string) (time.Time, error) {
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return t.UTC(), nil
	}
	date, err := ParseDate(text)
	if err != nil && strings.Contains(text, ":") {
		err = fmt.Errorf("%q is not a time: write it like 2027-03-25T09:00:00Z", text)
	}
	return date.utc(), err
}
