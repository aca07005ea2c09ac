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
			Name: "Measure", Type: measureType, Default: "time", Guidance: extra, Label: "Measured by",
			Help: "The time for which the service is down, the mean error rate of intervals, or bad minutes.",
		},
		{
			Name: "ErrorInterval", Type: errorIntervalType, Default: "5 min", Guidance: forMeasure("error-rate"),
			Label: "Error rate interval", Help: "For `error-rate`, the length of each interval.",
		},
		{
			Name: "MinimumRequests", Type: positiveType, Default: "1", Guidance: forMeasure("bad-minutes"),
			Label: "Requests in a bad minute", Help: "For `bad-minutes`, the fewest requests that a bad minute has.",
		},
		{
			Name: "ErrorShare", Type: fractionType, Default: "10%", Guidance: forMeasure("bad-minutes"),
			Label: "Errors in a bad minute",
			Help:  "For `bad-minutes`, a minute is bad if more than this share of its requests fail.",
		},
		{
			Name: "ShortestOutage", Type: secondsType, Guidance: extra,
			Label: "Shortest outage", Help: "An outage whose whole length is less than this is ignored.",
		},
		{
			Name: "InMaintenance", Type: inMaintenanceType, Default: "up", Guidance: extra,
			Label: "Time in maintenance",
			Help:  "Whether maintenance counts as up, or is left out of both the downtime and the month.",
		},
		{
			Name: "Cap", Type: fractionType, Default: "100%", Guidance: Guidance{Extra: true, Example: "50%"},
			Label: "Largest credit", Help: "The largest credit for a month, as a share of its price.",
		},
		{
			Name: "Floor", Type: priceType, Guidance: Guidance{Extra: true, Example: "1"},
			Label: "No credit up to", Help: "A credit of this amount or less is not issued.",
		},
	},
	Children: []Child{zeroOrMore(creditTier), optional(creditSteps), optional(proRataCredit)},
	Recipes: []Recipe{
		{
			Label: "three tiers", Help: "10%, 25% or 100% of the month's price back.", Usual: true,
			XML: `<MonthlyUptime>` + threeTiers + `</MonthlyUptime>`,
		},
		{
			Label: "one tier", Help: "10% back for a month that falls short.",
			XML: `<MonthlyUptime><Tier Credit="10%"/></MonthlyUptime>`,
		},
		{
			Label: "in steps", Help: "5% back for each 30 minutes too many.",
			XML: `<MonthlyUptime><Steps Length="30 min" Credit="5%"/></MonthlyUptime>`,
		},
		{
			Label: "pro rata", Help: "Ten times the lost time's price, up to 50%.",
			XML: `<MonthlyUptime Cap="50%"><ProRata Times="10"/></MonthlyUptime>`,
		},
		{
			Label: "by error rate", Help: "Three tiers, on the share of failed requests.",
			XML: `<MonthlyUptime Measure="error-rate" ErrorInterval="5 min">` + threeTiers + `</MonthlyUptime>`,
		},
		{
			Label: "by bad minutes", Help: "Three tiers, on minutes with over 10% errors.",
			XML: `<MonthlyUptime Measure="bad-minutes" MinimumRequests="100" ErrorShare="10%">` +
				threeTiers + `</MonthlyUptime>`,
		},
	},
}

const threeTiers = `<Tier Credit="10%"/><Tier Credit="25%"/><Tier Credit="100%"/>`

// forMeasure returns the guidance for a setting that only one measure of uptime uses.
func forMeasure(measure string) Guidance {
	return Guidance{Extra: true, Applies: &Condition{Sibling: "@Measure", Is: measure}}
}

// tierLadder starts the first tier at the promised uptime, and the deeper tiers at the usual figures below it.
var tierLadder = &Ladder{Top: "@Target", Rungs: []string{"99%", "95%", "90%", "80%", "50%"}}

var creditTier = &Element{
	Name: "Tier", Guidance: Guidance{Compact: true, Applies: without("Steps", "ProRata")}, Label: "Credit tier",
	Help: "The credit for a month whose uptime is below a figure. Only the deepest tier applies.",
	Attributes: []Attribute{
		{
			Name: "Below", Type: fractionType, Required: true, Guidance: Guidance{Names: true, Follows: tierLadder},
			Label: "Uptime below", Help: "The tier applies if the month's uptime is less than this.",
		},
		creditShare("The credit, as a share of the month's price."),
	},
}

var creditSteps = &Element{
	Name: "Steps", Guidance: Guidance{Extra: true, Applies: without("Tier", "ProRata")}, Label: "Credit in steps",
	Help: "In place of tiers, a credit for each length of downtime, or part of it.",
	Attributes: []Attribute{
		{
			Name: "After", Type: secondsType, Guidance: Guidance{Example: "1 h", IfAbsent: "what the uptime allows"},
			Label: "After the first",
			Help:  "The month's downtime that earns no credit. Without it, that is what the promised uptime allows.",
		},
		{
			Name: "Length", Type: stepType, Required: true, Guidance: startsAs("30 min"),
			Label: "For each", Help: "The length of downtime that earns one step.",
		},
		creditShare("The credit for each step, as a share of the month's price."),
	},
}

var proRataCredit = &Element{
	Name: "ProRata", Guidance: Guidance{Extra: true, Applies: without("Tier", "Steps")}, Label: "Credit pro rata",
	Help: "In place of tiers, a credit for the price of the downtime beyond what the promised uptime allows.",
	Attributes: []Attribute{{
		Name: "Times", Type: weightType, Default: "1", Label: "Times", Help: "How many times that price is credited.",
	}},
}

func creditShare(help string) Attribute {
	return Attribute{
		Name: "Credit", Type: fractionType, Required: true, Guidance: suchAs("10%"), Label: "Credit", Help: help,
	}
}

var maintenance = &Element{
	Name: "Maintenance", Label: "Maintenance window",
	Help: "A time, each week or on one day, in which downtime does not count and the service's other promises are " +
		"suspended.",
	Attributes: []Attribute{
		{
			Name: "Days", Type: daysType, Label: "Days",
			Guidance: Guidance{Names: true, Example: "Sun", IfAbsent: "every day", Applies: without("@Date")},
			Help:     "The days of each week on which the window opens. With no days and no date, it opens daily.",
		},
		{
			Name: "Date", Type: dateType, Guidance: Guidance{Names: true, Applies: without("@Days")},
			Label: "Date", Help: "The one day on which the window opens.",
		},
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
	Recipes: []Recipe{
		{Label: "Sunday night", Help: "Every Sunday, in the small hours.", XML: `<Maintenance Days="Sun"/>`},
		{Label: "Every night", Help: "Every day, in the small hours.", XML: `<Maintenance Days="Mon-Sun"/>`},
		{Label: "On one day", Help: "Once, on a date that you give.", XML: `<Maintenance Date=""/>`},
	},
}

var (
	measureType = choiceType("uptime-measure", []string{"time", "error-rate", "bad-minutes"}, nil).
			withLabels(map[string]string{"time": "Time", "error-rate": "Error rate", "bad-minutes": "Bad minutes"})
	inMaintenanceType = choiceType("in-maintenance", []string{"up", "excluded"}, nil).
				withLabels(map[string]string{"up": "Counts as up", "excluded": "Is left out"})

	secondsType = timeSpanType("seconds", "5 min", "whole seconds",
		func(d time.Duration) bool { return d%time.Second == 0 })
	stepType = timeSpanType("step", "30 min", "whole seconds above 0",
		func(d time.Duration) bool { return d > 0 && d%time.Second == 0 })
	errorIntervalType = timeSpanType("error-interval", "5 min", "whole minutes that divide an hour",
		func(d time.Duration) bool { return d > 0 && d%time.Minute == 0 && time.Hour%d == 0 })
)

// timeSpanType returns the type of a duration that is allowed only some values. The rule describes those values.
func timeSpanType(name, example, rule string, allowed func(time.Duration) bool) *Type {
	parse := func(text string) (time.Duration, error) {
		length, err := quantity.ParseDuration(text)
		if err == nil && !allowed(length) {
			return 0, fmt.Errorf("%q is not %s: write it like %s", text, rule, example)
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
