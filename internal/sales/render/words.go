package render

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

func date(d calendar.Date) string { return fmt.Sprintf("%d %s %d", d.Day, d.Month, d.Year) }

func days(d calendar.Days) string {
	if d == calendar.EveryDay {
		return "every day"
	}
	names := []string{"-", " to "}
	for day := time.Sunday; day <= time.Saturday; day++ {
		names = append(names, day.String()[:3], day.String())
	}
	return "on " + spelling.Join(strings.Split(strings.NewReplacer(names...).Replace(d.String()), ","), "and on")
}

var unitNames = map[string]string{"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "day": "day"}

func length(d time.Duration) string {
	const day = 24 * time.Hour
	if d > 0 && d%day == 0 {
		return spelling.Count(int(d/day), "day")
	}
	number, unit, _ := strings.Cut(quantity.FormatDuration(d), " ")
	if number == "1" {
		return "1 " + unitNames[unit]
	}
	return number + " " + unitNames[unit] + "s"
}

func every(d time.Duration) string { return "every " + strings.TrimPrefix(length(d), "1 ") }

func requests(t quantity.Throughput) string {
	number, unit, _ := strings.Cut(t.String(), "/")
	if number == "1" {
		return "1 request per " + unitNames[unit]
	}
	return number + " requests per " + unitNames[unit]
}

var wordBreak = regexp.MustCompile(`^(\p{Lu}\p{Ll}+)(Contact)$`)

// spaced turns the customary MainContact into words.
func spaced(kind string) string {
	if wordBreak.MatchString(kind) {
		return strings.ToLower(wordBreak.ReplaceAllString(kind, "$1 $2"))
	}
	return kind
}

func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + " " + value
}

func joinGiven(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}
