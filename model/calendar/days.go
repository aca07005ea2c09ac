package calendar

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Days is a set of days of the week.
type Days uint8

// EveryDay holds all seven days.
const EveryDay Days = 1<<7 - 1

const weekend Days = 1<<time.Saturday | 1<<time.Sunday

// Has reports whether day is in the set.
func (d Days) Has(day time.Weekday) bool { return d&(1<<day) != 0 }

var (
	dayRangeMark = regexp.MustCompile(`\s*[-\x{2010}-\x{2014}]\s*|\s+to\s+`)
	dayListMark  = regexp.MustCompile(`[,;\s]+`)
)

// ParseDays reads days and ranges of days, such as "Mon-Fri", "Sat, Sun" or
// "Fri-Mon", or one of the words weekdays, weekends and daily.
func ParseDays(text string) (Days, error) {
	var days Days
	list := dayRangeMark.ReplaceAllString(strings.ToLower(strings.TrimSpace(text)), "-")
	for _, item := range dayListMark.Split(list, -1) {
		more := parseDayRange(item)
		if more == 0 {
			return 0, fmt.Errorf("%q is not a list of days: write it like Mon-Fri or Sat,Sun", text)
		}
		days |= more
	}
	return days, nil
}

// parseDayRange reads one item of a list of days. It returns no days if the item is not valid.
func parseDayRange(item string) Days {
	switch item {
	case "daily":
		return EveryDay
	case "weekdays":
		return EveryDay &^ weekend
	case "weekend", "weekends":
		return weekend
	}
	from, to, isRange := strings.Cut(item, "-")
	if !isRange {
		to = from
	}
	day, firstOK := parseWeekday(from)
	last, lastOK := parseWeekday(to)
	if !firstOK || !lastOK {
		return 0
	}
	days := Days(1) << last
	for ; day != last; day = (day + 1) % 7 {
		days |= 1 << day
	}
	return days
}

func parseWeekday(text string) (time.Weekday, bool) {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(text, day.String()) {
			return day, true
		}
	}
	return 0, false
}

// String lists the days from Monday on, with runs of three or more as ranges.
func (d Days) String() string {
	has := func(n int) bool { return n <= 7 && d.Has(time.Weekday(n%7)) }
	name := func(n int) string { return time.Weekday(n % 7).String()[:3] }
	var items []string
	for n := 1; n <= 7; n++ {
		switch {
		case has(n) && has(n+1) && has(n+2):
			first := n
			for has(n + 1) {
				n++
			}
			items = append(items, name(first)+"-"+name(n))
		case has(n):
			items = append(items, name(n))
		}
	}
	return strings.Join(items, ",")
}

// MarshalText returns the same form as String.
func (d Days) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText accepts the same forms as ParseDays.
func (d *Days) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDays(string(text))
	return err
}
