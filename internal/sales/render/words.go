package render

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// formatDate returns a date like "1 March 2027".
func formatDate(d calendar.Date) string { return fmt.Sprintf("%d %s %d", d.Day, d.Month, d.Year) }

// formatDays returns days of the week like "on Monday to Friday and on Sunday".
func formatDays(d calendar.Days) string {
	if d == calendar.EveryDay {
		return "every day"
	}
	replacements := []string{"-", " to "}
	for day := time.Sunday; day <= time.Saturday; day++ {
		replacements = append(replacements, day.String()[:3], day.String())
	}
	spelledOut := strings.NewReplacer(replacements...).Replace(d.String())
	return "on " + spelling.Join(strings.Split(spelledOut, ","), "and on")
}

var unitNames = map[string]string{"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "day": "day"}

// formatDuration returns a duration like "90 minutes".
func formatDuration(d time.Duration) string {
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

// spellOut returns a duration to the nearest second, like "7 hours and 12 minutes".
func spellOut(d time.Duration) string {
	d = d.Round(time.Second)
	var parts []string
	for _, unit := range []time.Duration{time.Hour, time.Minute, time.Second} {
		if whole := d.Truncate(unit); whole > 0 {
			_, name, _ := strings.Cut(formatDuration(unit), " ")
			parts = append(parts, spelling.Count(int(whole/unit), name))
			d -= whole
		}
	}
	return cmp.Or(spelling.Join(parts, "and"), "0 seconds")
}

// formatFrequency returns an interval like "every hour" or "every 2 days".
func formatFrequency(interval time.Duration) string {
	return "every " + strings.TrimPrefix(formatDuration(interval), "1 ")
}

// formatThroughput returns a throughput like "50 requests per second".
func formatThroughput(t quantity.Throughput) string {
	number, unit, _ := strings.Cut(t.String(), "/")
	if number == "1" {
		return "1 request per " + unitNames[unit]
	}
	return number + " requests per " + unitNames[unit]
}

// formatBandwidth returns a bandwidth in both bits and bytes, like "8 Mbit/s (1 MB/s)".
func formatBandwidth(b quantity.Bandwidth) string { return b.Bits() + " (" + b.String() + ")" }

var camelCaseContact = regexp.MustCompile(`^(\p{Lu}\p{Ll}+)(Contact)$`)

// formatContactKind turns a customary kind like "MainContact" into "main contact". It leaves other kinds alone.
func formatContactKind(kind string) string {
	if camelCaseContact.MatchString(kind) {
		return strings.ToLower(camelCaseContact.ReplaceAllString(kind, "$1 $2"))
	}
	return kind
}

// withLabel returns a value after its label, or "" if the value is empty.
func withLabel(label, value string) string {
	if value == "" {
		return ""
	}
	return label + " " + value
}

// inQuotes returns a value in quotation marks, or "" if the value is empty.
func inQuotes(value string) string {
	if value == "" {
		return ""
	}
	return "“" + value + "”"
}

// joinNonEmpty is like strings.Join, but leaves out empty parts.
func joinNonEmpty(separator string, parts ...string) string {
	nonEmpty := slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" })
	return strings.Join(nonEmpty, separator)
}
