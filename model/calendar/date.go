// Package calendar says when things are in force: dates, time zones, weekly
// windows, a contract's term, and which of a service's levels applies. The
// validator and the enforcer both ask it, so they agree on every instant.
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

// String gives the ISO 8601 form, 2027-03-15.
func (d Date) String() string { return fmt.Sprintf("%04d-%02d-%02d", d.Year, d.Month, d.Day) }

// MarshalText gives the same form as String.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what ParseDate does.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDate(string(text))
	return err
}

// DateOf gives the day that a zone's clocks show at an instant.
func DateOf(at time.Time, zone Zone) Date { return Today(zone.In(at)) }

// Today gives the day of an instant, in the zone that it is given in.
func Today(now time.Time) Date {
	year, month, day := now.Date()
	return Date{year, month, day}
}

// Add gives the date some months and days later. Days past the end of a month
// run on into the next.
func (d Date) Add(months, days int) Date { return Today(d.utc().AddDate(0, months, days)) }

// Start gives the first instant of the day in a zone.
func (d Date) Start(zone Zone) time.Time { return d.At(0, zone) }

// At gives the instant at which a zone's clocks first reach a time of the day, or
// jump past it.
func (d Date) At(clock Clock, zone Zone) time.Time {
	return time.Unix(zone.crossings(d.midnight() + wallTime(clock.seconds()))[0], 0).UTC()
}

func (d Date) utc() time.Time { return time.Date(d.Year, d.Month, d.Day, 0, 0, 0, 0, time.UTC) }

func (d Date) midnight() wallTime { return wallTime(d.utc().Unix()) }

func (d Date) exists() bool {
	year, month, day := d.utc().Date()
	return d.Year >= 1 && d == Date{year, month, day}
}

var (
	// Spreadsheets add a midnight to the dates that they export.
	midnightSuffix = regexp.MustCompile(`(?i)[t ]0?0:00(:00(\.0+)?)?$`)
	dateSeparators = regexp.MustCompile(`[-/.,\s\x{a0}\x{2010}-\x{2013}]+`)
	dayOfMonth     = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)?$`)
	yearDigits     = regexp.MustCompile(`^\d{4}$`)
)

// ParseDate reads a date in any spelling that has one reading: 2027-03-25,
// 25/03/2027, 25 March 2027, Mar 25, 2027. It refuses 03/04/2027.
func ParseDate(text string) (Date, error) {
	text = strings.TrimSpace(text)
	for _, layout := range []string{time.DateOnly, "20060102"} {
		if t, err := time.Parse(layout, text); err == nil && t.Year() > 0 {
			return Date{t.Year(), t.Month(), t.Day()}, nil
		}
	}
	parts := dateSeparators.Split(strings.ToLower(midnightSuffix.ReplaceAllString(text, "")), 5)
	weekday, named := parseWeekday(parts[0])
	if named {
		parts = parts[1:]
	}
	readings := dateReadings(parts)
	if len(readings) == 0 {
		return Date{}, fmt.Errorf("%q is not a date: write it like 2027-03-25, with the year in full", text)
	}
	var dates []Date
	for _, date := range readings {
		if date.exists() && (!named || date.utc().Weekday() == weekday) {
			dates = append(dates, date)
		}
	}
	switch {
	case len(dates) == 0:
		return Date{}, fmt.Errorf("%q is not a day of the calendar", text)
	case dates[0] != dates[len(dates)-1]:
		const spelt = "2 January 2006"
		return Date{}, fmt.Errorf("%q could be %s or %s: write %s or %s", text,
			dates[0].utc().Format(spelt), dates[1].utc().Format(spelt), dates[0], dates[1])
	}
	return dates[0], nil
}

// dateReadings tries the parts as year-month-day, day-month-year and
// month-day-year.
func dateReadings(parts []string) []Date {
	if len(parts) != 3 {
		return nil
	}
	var readings []Date
	for _, order := range [][3]int{{0, 1, 2}, {2, 1, 0}, {2, 0, 1}} {
		month, ok := parseMonth(parts[order[1]])
		day := dayOfMonth.FindStringSubmatch(parts[order[2]])
		if ok && day != nil && yearDigits.MatchString(parts[order[0]]) {
			readings = append(readings, Date{atoi(parts[order[0]]), month, atoi(day[1])})
		}
	}
	return readings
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

func abbreviates(text, name string) bool {
	return len(text) >= 3 && len(text) <= len(name) && strings.EqualFold(text, name[:len(text)])
}

// atoi reads digits that a pattern has matched; none are 0.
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
