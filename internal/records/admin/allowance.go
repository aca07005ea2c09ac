package admin

import (
	"time"

	"github.com/dustin/go-humanize"

	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// FormatAmount formats an exact number of bytes or requests: "1.5 TB" or "2,000,000 requests".
func FormatAmount(of clause.Metered, amount int64) string {
	switch {
	case of != clause.Requests:
		return quantity.Size(amount).String()
	case amount == 1:
		return "1 request"
	}
	return humanize.Comma(amount) + " requests"
}

// FormatUse is FormatAmount with the direction of the bytes: "1.5 TB out".
func FormatUse(of clause.Metered, amount int64) string {
	switch of {
	case clause.Requests:
		return FormatAmount(of, amount)
	case clause.BytesBoth:
		return FormatAmount(of, amount) + " in and out"
	}
	return FormatAmount(of, amount) + " " + string(of)
}

func allowanceRows(services []Service) [][]string {
	rows := [][]string{{"SERVICE", "USED THIS MONTH", "ALLOWANCE", "THROTTLED"}}
	for _, service := range services {
		for _, a := range service.Allowances {
			used := a.Used
			maximum := formatRate(a.Maximum)
			if a.Of != clause.Requests {
				used = int64(RoundToSignificant(float64(used)))
				maximum = formatBandwidth(a.Maximum)
			}
			included := FormatUse(a.Of, a.Included)
			if a.Pooled {
				included += ", pooled"
			}
			throttled := "no"
			if a.Throttled {
				throttled = "to " + maximum + ", until " + a.Until.Format(time.RFC3339)
			}
			rows = append(rows, []string{service.String(), FormatAmount(a.Of, used), included, throttled})
		}
	}
	return rows
}
