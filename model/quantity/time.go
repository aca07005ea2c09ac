package quantity

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

const day = 24 * time.Hour

var durationMeasure = measure{
	noun:        "a length of time",
	example:     "250ms, 30 s, 10 min, 2 h or 1 day",
	maximum:     int64(36500 * day),
	maximumText: "36500 days",
	unit: func(number, name string) (int64, error) {
		switch strings.TrimSuffix(strings.ToLower(name), "s") {
		case "month", "year":
			return 0, fmt.Errorf("%q has no fixed length: write a number of days", number+" "+name)
		}
		return int64(timeUnit(name)), nil
	},
}

// timeUnit returns the length of a unit of time, or 0 for no such unit.
func timeUnit(name string) time.Duration {
	if name == "M" { // it means months as often as minutes
		return 0
	}
	switch strings.ToLower(name) {
	case "us", "µs", "μs":
		return time.Microsecond
	case "ms", "msec", "millisecond", "milliseconds":
		return time.Millisecond
	case "", "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return day
	case "w", "week", "weeks":
		return 7 * day
	}
	return 0
}

var spaceAfterUnit = regexp.MustCompile(`([hms]) +`)

// ParseDuration reads "250ms", "10 min", "1h30m", "daily" or a bare number of
// seconds.
func ParseDuration(text string) (time.Duration, error) {
	nanoseconds, err := durationMeasure.parse(text)
	if err == nil {
		return time.Duration(nanoseconds), nil
	}
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "hourly":
		return time.Hour, nil
	case "daily":
		return day, nil
	case "weekly":
		return 7 * day, nil
	}
	compound, compoundErr := time.ParseDuration(spaceAfterUnit.ReplaceAllString(strings.TrimSpace(text), "$1"))
	if compoundErr == nil && compound > 0 && int64(compound) <= durationMeasure.maximum {
		return compound, nil
	}
	return 0, err
}

// FormatDuration returns d in the largest unit that divides it: "90 s", "10 min".
func FormatDuration(d time.Duration) string {
	switch {
	case d == 0:
		return "0 s"
	case d%time.Hour == 0:
		return fmt.Sprintf("%d h", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%d min", d/time.Minute)
	case d < time.Second:
		return decimal(int64(d), int64(time.Millisecond), 6) + " ms"
	}
	return decimal(int64(d), int64(time.Second), 9) + " s"
}
