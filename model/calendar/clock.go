package calendar

import (
	"fmt"
	"regexp"
	"strings"
)

// Clock is a time of day, in minutes after midnight.
type Clock int

// EndOfDay is 24:00.
const EndOfDay Clock = 24 * 60

var clockPattern = regexp.MustCompile(`(?i)^(\d\d?)(?::(\d\d)(?::00)?)? ?(?:([ap])\.?m\.?)?$`)

// ParseClock reads "09:00", "9:30 pm" or "24:00", to the minute.
func ParseClock(text string) (Clock, error) {
	clock, ok := parseClock(strings.TrimSpace(text))
	if !ok {
		return 0, fmt.Errorf("%q is not a time of day: write hours and minutes, from 00:00 to 24:00", text)
	}
	return clock, nil
}

func parseClock(text string) (clock Clock, ok bool) {
	match := clockPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	hour := atoi(match[1])
	minute := atoi(match[2])
	meridiem := strings.ToLower(match[3])
	valid := match[2] != "" // a bare hour needs am or pm
	if meridiem != "" {
		valid = hour >= 1 && hour <= 12
		hour %= 12
	}
	if meridiem == "p" {
		hour += 12
	}
	clock = Clock(hour*60 + minute)
	return clock, valid && minute < 60 && clock <= EndOfDay
}

func (c Clock) seconds() int64 { return int64(c) * 60 }

// String returns the 24-hour form, 09:00.
func (c Clock) String() string { return fmt.Sprintf("%02d:%02d", c/60, c%60) }

// MarshalText returns the same form as String.
func (c Clock) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText accepts the same forms as ParseClock.
func (c *Clock) UnmarshalText(text []byte) (err error) {
	*c, err = ParseClock(string(text))
	return err
}
