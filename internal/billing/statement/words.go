package statement

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/quantity"
)

func formatInt(n int64) string { return strconv.FormatInt(n, 10) }

func formatCount(n int64) string { return quote.GroupThousands(formatInt(n)) }

func formatData(bytes int64) string {
	return quantity.Size(admin.RoundToSignificant(float64(bytes))).String()
}

func formatUptime(share float64) string { return record.FormatValue(config.Uptime, share) }

func (a *Account) formatTime(at time.Time) string {
	return a.Zone.In(at).Format("2006-01-02 15:04:05 MST")
}

// formatMonths returns the time that a monthly price is charged for: in whole months, or else in days.
func formatMonths(months decimal.Decimal, length time.Duration) string {
	if months.IsInteger() && months.Sign() > 0 {
		return countOf(months.IntPart(), "month")
	}
	return formatDuration(length)
}

func formatSeconds(seconds int64) string { return formatDuration(time.Duration(seconds) * time.Second) }

// formatDuration returns a duration in days, hours, minutes and seconds, leaving out any that is zero: "2 h 5 s".
func formatDuration(d time.Duration) string {
	const day = 24 * time.Hour
	var parts []string
	if d >= day {
		parts = append(parts, countOf(int64(d/day), "day"))
	}
	add := func(count time.Duration, unit string) {
		if count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count, unit))
		}
	}
	add(d%day/time.Hour, "h")
	add(d%time.Hour/time.Minute, "min")
	add(d%time.Minute/time.Second, "s")
	return cmp.Or(strings.Join(parts, " "), "0 s")
}

func countOf(count int64, unit string) string {
	if count == 1 {
		return "1 " + unit
	}
	return fmt.Sprintf("%d %ss", count, unit)
}
