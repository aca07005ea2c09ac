package schema

import (
	"example.com/esla/internal/base/constraint"
	"example.com/esla/internal/base/spelling"
)

var event = &Element{
	Name: "Event", Guidance: Guidance{Ordered: true},
	Label: "Level", Help: "A service level: some promises, and when they are in force.",
	Attributes: []Attribute{{
		Name: "Value", Type: textType, Required: true, Guidance: uniqueName("Initial"),
		Label: "Level name", Help: "A name that no other level of the service has. Of the levels with no window, the one called `Initial` is the default.",
	}, {
		Name: "Hold", Type: durationType, Default: "1 min", Guidance: detail,
		Label: "Hold time", Help: "How long its conditions must have held before it takes over, and have failed before it ends.",
	}},
	Children: []Child{
		zeroOrMore(when),
		zeroOrMore(leaf("Constraint", expressionType, "Condition",
			"The level is in force while all its conditions hold. They may use "+spelling.Join(constraint.Names(), "and")+
				", in bytes per second, requests per second, seconds and fractions.").guided(detail)),
		one(resourceList),
	},
	Recipes: []Recipe{
		{"Office hours", "The working day, Monday to Friday.", `<Event Value="OfficeHours"><When/></Event>`},
		{"Nights", "Every night, 22:00 to 06:00.", `<Event Value="Nights"><When Days="Mon-Sun" From="22:00" To="06:00"/></Event>`},
		{"Weekends", "All of Saturday and Sunday.", `<Event Value="Weekends"><When Days="Sat,Sun" From="00:00" To="24:00"/></Event>`},
		{"On call", "No hours of its own: an operator switches to it.", `<Event Value="OnCall"/>`},
	},
}

var when = &Element{
	Name: "When", Label: "Window", Help: "A time of the week, by the wall clock, in which the level is in force.",
	Attributes: []Attribute{
		{Name: "Days", Type: daysType, Default: "Mon-Sun", Guidance: Guidance{Starter: "Mon-Fri", Names: true},
			Label: "Days", Help: "The days on which the window opens."},
		{Name: "From", Type: clockType, Default: "00:00", Guidance: starts("09:00"), Label: "From", Help: "When it opens."},
		{Name: "To", Type: clockType, Default: "24:00", Guidance: starts("18:00"),
			Label: "To", Help: "When it closes: on the next day, if this is before `From`."},
		{Name: "TimeZone", Type: zoneType, Guidance: detail, Label: "Time zone", Help: "The zone of the clock, if not the contract's."},
		{Name: "StartDate", Type: dateType, Guidance: detail, Label: "First day", Help: "The first day on which it may open."},
		{Name: "EndDate", Type: dateType, Guidance: detail, Label: "Last day", Help: "The last day on which it may open."},
	},
}

var resourceList = &Element{
	Name: "ResourceList", Label: "Promises", Help: "What is promised at this level. A maximum that is left out is no limit.",
	Children: []Child{
		optional(guarantee("GuaranteedBandwidth", bandwidthType, "Guaranteed bandwidth", "Bandwidth that the service gets whenever it wants it.")),
		optional(leaf("MaximumBandwidth", bandwidthType, "Maximum bandwidth", "The most that the service may use. 0 lets nothing through.")),
		optional(guarantee("GuaranteedThroughput", throughputType, "Guaranteed throughput", "The rate of requests that will be served.")),
		optional(leaf("MaximumThroughput", throughputType, "Maximum throughput", "The highest rate of requests that is accepted.").guided(detail)),
		optional(leaf("MaximumServiceTime", durationType, "Maximum service time", "The longest that a request may take once it is being served.").
			guided(detail)),
		optional(surge), optional(streams),
		optional(leaf("Storage", sizeType, "Storage", "The size of the hosted data, or of one backup.")),
	},
}

func guarantee(name string, t *Type, label, help string) *Element {
	return &Element{
		Name: name, Label: label, Help: help,
		Children: []Child{one(leaf("GuaranteedValue", t, "Amount", "How much is guaranteed.")), one(availability)},
	}
}

var availability = &Element{
	Name: "Availability", Guidance: detail,
	Label: "How it is judged", Help: "The guarantee is violated when the mean score of a running interval's samples is below the limit.",
	Children: []Child{
		one(leaf("RunningInterval", durationType, "Running interval", "The time over which samples are averaged.").guided(starts("5 min"))),
		optional(leaf("SampleInterval", durationType, "Sample interval", "The length of one sample.").guided(starts("5 s"))),
		optional(leaf("SampleCount", positiveType, "Samples", "How many samples a running interval has.")),
		one(leaf("Limit", fractionType, "Limit", "The lowest acceptable mean score.").guided(starts("99%"))),
	},
	Groups: []Group{{ExactlyOne, []string{"SampleInterval", "SampleCount"}, ""}},
}
