package ingest

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/esla/model/calendar"
)

const (
	secondsPerDay = 24 * 60 * 60
	// A time before firstYear or after lastYear is taken for a mistake.
	firstYear, lastYear = 1990, 2199
	timeAdvice          = "write it like 2027-03-25T09:00:00Z"
)

var (
	// dateAndClock has the groups: date, hour, minute, seconds, a or p, and offset.
	dateAndClock = regexp.MustCompile(`(?i)^(.+?)(?:T|_|,?[\s\pZ]+(?:at )?)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?` +
		`(?:[\s\pZ]*([ap])\.?m\.?)?[\s\pZ]*(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?(?: UTC)?$`)
	offsetParts = regexp.MustCompile(`([+-])(\d\d?):?(\d\d)?$`)
	yearLast    = regexp.MustCompile(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)$`)
	unixTime    = regexp.MustCompile(`^(\d{10}(\.\d+)?|\d{13})$`)
	// serialDay matches a date cell that has lost its format: the days since 1899-12-30, with the time as a fraction.
	serialDay = regexp.MustCompile(`^[3-9]\d{4}([.,]\d+)?$`)
)

// parseTime returns a Unix time, rounded to the second.
func (n *notation) parseTime(text string) (int64, error) {
	at, err := n.parseAnyTime(text)
	if err != nil {
		return 0, err
	}
	if year := time.Unix(at, 0).UTC().Year(); year < firstYear || year > lastYear {
		return 0, fmt.Errorf("%s is in the year %d: %s", quote(text), year, timeAdvice)
	}
	return at, nil
}

func (n *notation) parseAnyTime(text string) (int64, error) {
	for _, layout := range []string{time.RFC3339, "20060102T150405Z0700"} {
		if at, err := time.Parse(layout, text); err == nil {
			return at.Round(time.Second).Unix(), nil
		}
	}
	switch {
	case text == "":
		return 0, errors.New("the cell is empty: every row needs a start and an end")
	case unixTime.MatchString(text):
		seconds := decimal(text)
		if !strings.Contains(text, ".") && len(text) > len("1780358400") {
			seconds /= 1000
		}
		return int64(math.Round(seconds)), nil
	case serialDay.MatchString(text):
		const daysBefore1970 = 25569
		return n.inZone(text, int64(math.Round((decimal(text)-daysBefore1970)*secondsPerDay)))
	}
	return n.parseDateAndClock(text)
}

func (n *notation) parseDateAndClock(text string) (int64, error) {
	parts := dateAndClock.FindStringSubmatch(text)
	if parts == nil {
		parts = []string{text, text, "0", "0", "", "", ""}
	}
	clock, ok := secondsIntoDay(parts[2], parts[3], parts[4], parts[5])
	if !ok || strings.Contains(parts[1], ":") {
		return 0, notATime(text)
	}
	date, err := n.parseDate(text, parts[1])
	if err != nil {
		return 0, err
	}
	wall := date.Start(calendar.Zone{}).Unix() + clock
	if parts[6] == "" {
		return n.inZone(text, wall)
	}
	offset, ok := parseOffset(parts[6])
	if !ok {
		return 0, notATime(text)
	}
	return wall - offset, nil
}

// secondsIntoDay reads a time of day. half is "a" or "p" on a 12-hour clock. 24:00 is the end of the day.
func secondsIntoDay(hourText, minuteText, secondText, half string) (seconds int64, ok bool) {
	hour := int64(decimal(hourText))
	minute := int64(decimal(minuteText))
	second := int64(math.Round(decimal(secondText)))
	if half != "" {
		if hour > 12 {
			return 0, false
		}
		hour %= 12
		if strings.EqualFold(half, "p") {
			hour += 12
		}
	}
	seconds = hour*3600 + minute*60 + second
	return seconds, minute < 60 && second <= 60 && seconds <= secondsPerDay
}

// parseOffset returns the seconds by which a zone such as Z, +02:00 or UTC-5 is ahead of UTC.
func parseOffset(text string) (seconds int64, ok bool) {
	parts := offsetParts.FindStringSubmatch(text)
	if parts == nil {
		return 0, true
	}
	seconds, ok = secondsIntoDay(parts[2], parts[3], "", "")
	if parts[1] == "-" {
		seconds = -seconds
	}
	return seconds, ok
}

// decimal converts digits that a pattern has matched, with either decimal mark. No digits are 0.
func decimal(digits string) float64 {
	value, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	return value
}

// parseDate reads the date part of a cell.
func (n *notation) parseDate(cell, text string) (calendar.Date, error) {
	if parts := yearLast.FindStringSubmatch(text); parts != nil {
		day, month, err := n.dayAndMonth(cell, int(decimal(parts[1])), int(decimal(parts[3])), parts[2])
		if err != nil {
			return calendar.Date{}, err
		}
		year := parts[4]
		if len(year) == 2 {
			if parts[2] == "-" {
				return calendar.Date{}, fmt.Errorf("%s may begin or end with its year: %s", quote(cell), timeAdvice)
			}
			year = "20" + year
		}
		text = fmt.Sprintf("%s-%02d-%02d", year, month, day)
	}
	date, err := calendar.ParseDate(text)
	if err != nil {
		return date, notATime(cell)
	}
	return date, nil
}

// dayAndMonth puts the first two numbers of a date in order. Dates with dots have the day first in every country.
func (n *notation) dayAndMonth(cell string, first, second int, separator string) (day, month int, err error) {
	const months = 12
	switch {
	case first == second || separator == "." && second <= months:
		return first, second, nil
	case first > months:
		n.dayFirst = true
		return first, second, nil
	case second > months && separator != ".":
		n.monthFirst = true
		return second, first, nil
	case first == 0 || second == 0 || second > months:
		return 0, 0, notATime(cell)
	case !n.complete:
		return 0, 0, errUndecided
	case n.dayFirst && !n.monthFirst:
		return first, second, nil
	case n.monthFirst && !n.dayFirst:
		return second, first, nil
	}
	return 0, 0, fmt.Errorf("%s may be %d %s or %d %s: %s",
		quote(cell), first, time.Month(second), second, time.Month(first), timeAdvice)
}

// inZone returns the Unix time at which the file's zone shows a time, given as if it were in UTC.
func (n *notation) inZone(cell string, wall int64) (int64, error) {
	n.zoneless = true
	before, _ := n.zone.Offset(wall - secondsPerDay)
	after, _ := n.zone.Offset(wall + secondsPerDay)
	var instants []int64
	for _, offset := range slices.Compact([]int64{before, after}) {
		if actual, _ := n.zone.Offset(wall - offset); actual == offset {
			instants = append(instants, wall-offset)
		}
	}
	if len(instants) == 1 {
		return instants[0], nil
	}
	if len(instants) > 1 {
		return 0, fmt.Errorf("%s came twice in %s, as the clocks went back: write it with its offset, such as %s",
			quote(cell), n.zone, n.zone.In(time.Unix(instants[0], 0)).Format(time.RFC3339))
	}
	// The time at which the clocks jump forward still names one instant.
	if earlier, _ := n.zone.Offset(wall - before - 1); earlier == before {
		return wall - before, nil
	}
	return 0, fmt.Errorf("%s never came in %s, as the clocks went forward: check --zone", quote(cell), n.zone)
}

func notATime(cell string) error { return fmt.Errorf("%s is not a time: %s", quote(cell), timeAdvice) }
