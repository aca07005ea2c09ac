package schema

import (
	"fmt"

	"example.com/esla/model/calendar"
)

var price = &Element{
	Name: "Price", Label: "Price",
	Help: "What the customer pays. With no monthly price, publishing copies the farm's rate card here.",
	Attributes: []Attribute{
		{
			Name: "Monthly", Type: priceType, Guidance: Guidance{Example: "1000", IfAbsent: "by the rate card"},
			Label: "Monthly price",
			Help: "The negotiated price of the whole contract for a month, before discount and tax. " +
				"It replaces the rate card's rates and fees.",
		},
		{
			Name: "Currency", Type: currencyType, Guidance: Guidance{IfAbsent: "the rate card's"},
			Label: "Currency", Help: "The currency of every amount in the contract, if not the rate card's.",
		},
		{
			Name: "SetupFee", Type: priceType, Guidance: suchAs("150"),
			Label: "Setup fee", Help: "Charged once for the whole contract, in place of the rate card's setup fees.",
		},
		{
			Name: "Discount", Type: fractionType, Guidance: suchAs("10%"),
			Label: "Discount", Help: "The share that is taken off the recurring price.",
		},
		{
			Name: "Tax", Type: fractionType, Guidance: suchAs("20%"),
			Label: "Tax", Help: "The share that is added to all charges, less credits.",
		},
		{
			Name: "YearlyRise", Type: fractionType, Guidance: suchAs("3%"), Label: "Yearly rise",
			Help: "The share by which the recurring price rises on each anniversary of the first day.",
		},
		{
			Name: "AsOf", Type: dateType, Guidance: extra, Label: "Price as of",
			Help: "A day on which the price is as stated, if not the first day. Only later anniversaries raise it.",
		},
	},
	Children: []Child{optional(&Element{
		Name: "Rates", Guidance: Guidance{Recorded: true, Applies: without("@Monthly")}, Label: "Signed rates",
		Help: "The rate card that the contract was published under. A later rate card does not change it: " +
			"`esla reprice` does.",
		Attributes: []Attribute{ratePeriodAttribute},
		Children:   rateCard.Children,
	})},
}

var renewal = &Element{
	Name: "Renewal", Label: "Automatic renewal",
	Help: "The contract renews after its last day, and keeps its capacity, until a party gives notice.",
	Attributes: []Attribute{
		{
			Name: "For", Type: termLengthType, Required: true, Guidance: startsAs("1 year"),
			Label: "Renews for", Help: "The length of each further term.",
		},
		{
			Name: "Notice", Type: periodType, Required: true, Guidance: startsAs("3 months"),
			Label: "Notice period", Help: "How long before the end of a term notice must be given.",
		},
		{
			Name: "NoticeGiven", Type: dateType, Guidance: extra, Label: "Notice given on",
			Help: "The day on which a party gave notice. The contract ends with the first term that it is in time for.",
		},
	},
	Recipes: []Recipe{
		{Label: "Year by year", Help: "With 3 months' notice.", XML: `<Renewal For="1 year" Notice="3 months"/>`},
		{Label: "Month by month", Help: "With 14 days' notice.", XML: `<Renewal For="1 month" Notice="14 days"/>`},
	},
}

var billingMonthAttribute = Attribute{
	Name: "BillingMonth", Default: "calendar", Guidance: detail,
	Type: choiceType("billing-month", []string{"calendar", "from-start-day"}, nil).
		withLabels(map[string]string{"calendar": "Calendar month", "from-start-day": "From the start day"}),
	Label: "Billing month",
	Help:  "The month by which the price, uptime and usage are settled: the calendar's, or one from the first day.",
}

var freeClause = &Element{
	Name: "Clause", Type: textType, Guidance: Guidance{Ordered: true, Extra: true, Prose: true}, Label: "Clause",
	Help: "A term that esla cannot measure, such as support times. The agreement prints it, and its digest covers it.",
	Attributes: []Attribute{{
		Name: "Title", Type: textType, Required: true, Guidance: Guidance{Starter: "Support", Names: true},
		Label: "Title", Help: "The clause's heading.",
	}},
}

const periodPattern = `[0-9]+ (year|month|day)s?`

var (
	periodType = &Type{
		Name: "period", canonical: asPrinted(calendar.ParsePeriod), pattern: periodPattern, Example: "3 months",
		Units: periodUnits, size: afterParsing(calendar.ParsePeriod, usualLength),
		Help: "Whole years, months, weeks or days: `1 year`, `3 months`, `30 days`.",
	}
	termLengthType = &Type{
		Name: "term-length", canonical: asPrinted(parseTermLength), pattern: periodPattern, Example: "1 year",
		Units: periodUnits, size: periodType.size,
		Help: "A period of at least a day: `1 year`, `3 months`, `30 days`.",
	}
	periodUnits = []string{"months", "days", "years"}
)

// usualLength orders periods. It returns twelfths of a day, and takes a year as 365 days.
func usualLength(p calendar.Period) int64 { return int64(p.Months*365 + p.Days*12) }

func parseTermLength(text string) (calendar.Period, error) {
	period, err := calendar.ParsePeriod(text)
	if err == nil && period.IsZero() {
		return period, fmt.Errorf("%q is no time at all: write a term of at least a day, like 1 year", text)
	}
	return period, err
}
