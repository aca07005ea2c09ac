package schema

import (
	"fmt"
	"time"

	"example.com/esla/model/quantity"
)

var monthlyUptime = &Element{
	Name: "MonthlyUptime", Label: "Monthly uptime",
	Help: "The share of each billing month for which the service is up, and the credit if it is not.",
	Attributes: []Attribute{
		{
			Name: "Target", Type: fractionType, Required: true, Guidance: startsAs("99.9%"),
			Label: "Uptime", Help: "The promised uptime: 1 − downtime / the month.",
		},
		{
			Name: "Measure", Type: measureType, Default: "time", Guidance: detail, Label: "Measured by",
			Help: "The time for which the service is down, the mean error rate of intervals, or bad minutes.",
		},
		{
			Name: "ErrorInterval", Type: errorIntervalType, Default: "5 min", Guidance: detail,
			Label: "Error rate interval", Help: "For `error-rate`, the length of each interval.",
		},
		{
			Name: "MinimumRequests", Type: positiveType, Default: "1", Guidance: detail,
			Label: "Requests in a bad minute", Help: "For `bad-minutes`, the fewest requests that a bad minute has.",
		},
		{
			Name: "ErrorShare", Type: fractionType, Default: "10%", Guidance: detail, Label: "Errors in a bad minute",
			Help: "For `bad-minutes`, a minute is bad if more than this share of its requests fail.",
		},
		{
			Name: "ShortestOutage", Type: secondsType, Guidance: detail,
			Label: "Shortest outage", Help: "An outage whose whole length is less than this is ignored.",
		},
		{
			Name: "InMaintenance", Type: inMaintenanceType, Default: "up", Guidance: detail, Label: "Maintenance",
			Help: "Whether maintenance counts as up, or is left out of both the downtime and the month.",
		},
		{
			Name: "Cap", Type: fractionType, Default: "100%", Guidance: detail,
			Label: "Largest credit", Help: "The largest credit for a month, as a share of its price.",
		},
		{
			Name: "Floor", Type: priceType, Guidance: detail,
			Label: "No credit up to", Help: "A credit of this amount or less is not issued.",
		},
	},
	Children: []Child{zeroOrMore(creditTier), optional(creditSteps), optional(proRataCredit)},
}

var creditTier = &Element{
	Name: "Tier", Label: "Credit tier",
	Help: "The credit for a month whose uptime is below a figure. Only the deepest tier applies.",
	Attributes: []Attribute{
		{
			Name: "Below", Type: fractionType, Required: true, Guidance: naming,
			Label: "Uptime below", Help: "The tier applies if the month's uptime is less than this.",
		},
		creditShare("The credit, as a share of the month's price."),
	},
}

var creditSteps = &Element{
	Name: "Steps", Guidance: detail, Label: "Credit in steps",
	Help: "In place of tiers, a credit for each length of downtime, or part of it.",
	Attributes: []Attribute{
		{
			Name: "After", Type: secondsType, Label: "After the first",
			Help: "The month's downtime that earns no credit. Without it, that is what the promised uptime allows.",
		},
		{
			Name: "Length", Type: stepType, Required: true, Guidance: startsAs("30 min"),
			Label: "For each", Help: "The length of downtime that earns one step.",
		},
		creditShare("The credit for each step, as a share of the month's price."),
	},
}

var proRataCredit = &Element{
	Name: "ProRata", Guidance: detail, Label: "Credit pro rata",
	Help: "In place of tiers, a credit for the price of the downtime beyond what the promised uptime allows.",
	Attributes: []Attribute{{
		Name: "Times", Type: weightType, Default: "1", Label: "Times", Help: "How many times that price is credited.",
	}},
}

func creditShare(help string) Attribute {
	return Attribute{Name: "Credit", Type: fractionType, Required: true, Label: "Credit", Help: help}
}

var maintenance = &Element{
	Name: "Maintenance", Label: "Maintenance window",
	Help: "A time, each week or on one day, in which downtime does not count and the service's other promises are " +
		"suspended.",
	Attributes: []Attribute{
		{
			Name: "Days", Type: daysType, Guidance: naming, Label: "Days",
			Help: "The days of each week on which the window opens. With no days and no date, it opens daily.",
		},
		{Name: "Date", Type: dateType, Label: "Or on the day", Help: "The one day on which the window opens."},
		{
			Name: "From", Type: clockType, Required: true, Guidance: startsAs("02:00"),
			Label: "From", Help: "When the window opens.",
		},
		{
			Name: "To", Type: clockType, Required: true, Guidance: startsAs("04:00"),
			Label: "To", Help: "When the window closes: on the next day, if this is before `From`.",
		},
		{
			Name: "TimeZone", Type: zoneType, Guidance: detail,
			Label: "Time zone", Help: "The zone of the clock, if not the contract's.",
		},
	},
}

var (
	measureType = choiceType("uptime-measure", []string{"time", "error-rate", "bad-minutes"}, nil).
			withLabels(map[string]string{"time": "Time", "error-rate": "Error rate", "bad-minutes": "Bad minutes"})
	inMaintenanceType = choiceType("in-maintenance", []string{"up", "excluded"}, nil).
				withLabels(map[string]string{"up": "Counts as up", "excluded": "Is left out"})

	secondsType = timeSpanType("seconds", "5 min", "whole seconds",
		func(d time.Duration) bool { return d%time.Second == 0 })
	stepType = timeSpanType("step", "30 min", "whole seconds, and at least one",
		func(d time.Duration) bool { return d > 0 && d%time.Second == 0 })
	errorIntervalType = timeSpanType("error-interval", "5 min", "whole minutes that divide an hour",
		func(d time.Duration) bool { return d > 0 && d%time.Minute == 0 && time.Hour%d == 0 })
)

// timeSpanType returns the type of a duration that is allowed only some values. The rule describes those values.
func timeSpanType(name, example, rule string, allowed func(time.Duration) bool) *Type {
	parse := func(text string) (time.Duration, error) {
		length, err := quantity.ParseDuration(text)
		if err == nil && !allowed(length) {
			return 0, fmt.Errorf("%q is not allowed here: write %s, like %s", text, rule, example)
		}
		return length, err
	}
	return &Type{
		Name: name, canonical: asTyped(parse), pattern: durationType.pattern, Example: example,
		Units: []string{"min", "h", "s"},
		size:  sizeBy(parse), withUnit: afterParsing(parse, quantity.FormatDuration),
		Help: "A duration of " + rule + ".",
	}
}
