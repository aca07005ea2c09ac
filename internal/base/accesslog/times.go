package accesslog

import (
	"strings"
	"time"
)

// A time outside these years is damage, and is not read.
const firstYear, lastYear = 1970, 2199

// stampCache reads times that state their zone. It remembers the last, since a busy log repeats it.
type stampCache struct {
	text string
	time time.Time
}

// parse reads 25/Mar/2027:09:00:00 +0000, or a time in the form of RFC 3339.
func (c *stampCache) parse(text string) (time.Time, bool) {
	if text == c.text && text != "" {
		return c.time, true
	}
	at, ok := parseCommon(text)
	if !ok {
		at, ok = parseISO(text)
	}
	if ok {
		*c = stampCache{text: text, time: at}
	}
	return at, ok
}

// parseCommon reads the time of the common log format.
func parseCommon(text string) (time.Time, bool) {
	wall, rest, ok := parseWall(text)
	nanoseconds, rest := cutFraction(rest)
	offset, hasOffset := parseOffset(rest)
	return time.Unix(wall-offset, nanoseconds), ok && hasOffset
}

// parseWall reads 25/Mar/2027:09:00:00 at the start of a text, as if it were in UTC.
func parseWall(text string) (wall int64, rest string, ok bool) {
	const length = len("25/Mar/2027:09:00:00")
	if len(text) < length || text[2] != '/' || text[6] != '/' || text[11] != ':' || text[14] != ':' || text[17] != ':' {
		return 0, "", false
	}
	ok = true
	number := func(digits string, lowest, highest int64) int {
		n, isNumber := parseNumber(digits)
		ok = ok && isNumber && lowest <= n && n <= highest
		return int(n)
	}
	day := number(text[:2], 1, 31)
	month := monthOf(text[3:6])
	midnight := time.Date(number(text[7:11], firstYear, lastYear), month, day, 0, 0, 0, 0, time.UTC)
	seconds := number(text[12:14], 0, 23)*3600 + number(text[15:17], 0, 59)*60 + number(text[18:20], 0, 60)
	return midnight.Unix() + int64(seconds), text[length:], ok && month != 0 && midnight.Day() == day
}

// monthOf returns the month with an English abbreviation, or 0.
func monthOf(abbreviation string) time.Month {
	for month := time.January; month <= time.December; month++ {
		if strings.EqualFold(abbreviation, month.String()[:3]) {
			return month
		}
	}
	return 0
}

// cutFraction reads the fraction of a second at the start of a text, if there is one.
func cutFraction(text string) (nanoseconds int64, rest string) {
	rest, found := strings.CutPrefix(text, ".")
	for scale := int64(time.Second / 10); found && rest != "" && isDigit(rest[0]); scale /= 10 {
		nanoseconds += int64(rest[0]-'0') * scale
		rest = rest[1:]
	}
	return nanoseconds, rest
}

// parseOffset reads " +0100" as seconds.
func parseOffset(text string) (seconds int64, ok bool) {
	if len(text) != len(" +0100") || text[0] != ' ' || text[1] != '+' && text[1] != '-' {
		return 0, false
	}
	hours, hasHours := parseNumber(text[2:4])
	minutes, hasMinutes := parseNumber(text[4:])
	seconds = hours*3600 + minutes*60
	if text[1] == '-' {
		seconds = -seconds
	}
	return seconds, hasHours && hasMinutes && hours <= 24 && minutes < 60
}

// parseISO reads a time in the form of RFC 3339. The colon in its offset may be missing, as journalctl writes it.
func parseISO(text string) (time.Time, bool) {
	if len(text) < len("2027-03-25T09:00:00Z") || text[4] != '-' {
		return time.Time{}, false
	}
	at, err := time.Parse(time.RFC3339, text)
	if err != nil {
		at, err = time.Parse("2006-01-02T15:04:05Z0700", text)
	}
	return at, err == nil && firstYear <= at.Year() && at.Year() <= lastYear
}

// parseEpoch reads a Unix time in seconds, milliseconds, microseconds or nanoseconds, with or without a fraction.
func parseEpoch(text string) (time.Time, bool) {
	const secondsDigits = 10 // from 2001 to 2286
	whole, fraction, _ := strings.Cut(text, ".")
	if len(whole) < secondsDigits || (len(whole)-secondsDigits)%3 != 0 {
		return time.Time{}, false
	}
	seconds, ok := parseNumber(whole[:secondsDigits])
	nanoseconds, rest := cutFraction("." + whole[secondsDigits:] + fraction)
	at := time.Unix(seconds, nanoseconds)
	return at, ok && rest == "" && at.UTC().Year() <= lastYear
}
