package schema

import (
	"example.com/esla/internal/base/constraint"
	"example.com/esla/internal/base/spelling"
)

// event is a service level. The ESLA paper, whose element names the format keeps, calls it an Event.
var event = &Element{
	Name: "Event", Guidance: Guidance{Ordered: true},
	Label: "Level", Help: "A service level: some promises, and when they are in force.",
	Attributes: []Attribute{{
		Name: "Value", Type: textType, Required: true, Guidance: uniqueName("Initial"),
		Label: "Level name",
		Help: "A name that no other level of the service has. " +
			"Of the levels with no window, the one called `Initial` is the default.",
	}, {
		Name: "Hold", Type: durationType, Default: "1 min", Guidance: detail,
		Label: "Hold time",
		Help:  "How long the level's conditions must have held before it takes over, and have failed before it ends.",
	}},
	Children: []Child{
		zeroOrMore(when),
		zeroOrMore(leaf("Constraint", expressionType, "Condition",
			"The level is in force while all its conditions hold. They may use "+
				spelling.Join(constraint.Names(), "and")+
				", in bytes per second, requests per second, seconds and fractions.").withGuidance(detail)),
		one(resourceList),
	},
	Recipes: []Recipe{
		{
			Label: "Office hours",
			Help:  "The working day, Monday to Friday.",
			XML:   `<Event Value="OfficeHours"><When/></Event>`,
		},
		{
			Label: "Nights",
			Help:  "Every night, 22:00 to 06:00.",
			XML:   `<Event Value="Nights"><When Days="Mon-Sun" From="22:00" To="06:00"/></Event>`,
		},
		{
			Label: "Weekends",
			Help:  "All of Saturday and Sunday.",
			XML:   `<Event Value="Weekends"><When Days="Sat,Sun" From="00:00" To="24:00"/></Event>`,
		},
		{Label: "On call", Help: "No hours of its own: an operator switches to it.", XML: `<Event Value="OnCall"/>`},
	},
}

var when = &Element{
	Name: "When", Label: "Window", Help: "A time of the week, by the wall clock, in which the level is in force.",
	Attributes: []Attribute{
		{
			Name: "Days", Type: daysType, Default: "Mon-Sun", Guidance: Guidance{Starter: "Mon-Fri", Names: true},
			Label: "Days", Help: "The days on which the window opens.",
		},
		{
			Name: "From", Type: clockType, Default: "00:00", Guidance: startsAs("09:00"),
			Label: "From", Help: "When the window opens.",
		},
		{
			Name: "To", Type: clockType, Default: "24:00", Guidance: startsAs("18:00"),
			Label: "To", Help: "When the window closes: on the next day, if this is before `From`.",
		},
		{
			Name: "TimeZone", Type: zoneType, Guidance: detail,
			Label: "Time zone", Help: "The zone of the clock, if not the contract's.",
		},
		{
			Name: "StartDate", Type: dateType, Guidance: detail,
			Label: "First day", Help: "The first day on which the window may open.",
		},
		{
			Name: "EndDate", Type: dateType, Guidance: detail,
			Label: "Last day", Help: "The last day on which the window may open.",
		},
	},
}

var resourceList = &Element{
	Name:  "ResourceList",
	Label: "Promises", Help: "What is promised at this level. A maximum that is left out is no limit.",
	Children: []Child{
		optional(guarantee("GuaranteedBandwidth", bandwidthType, "Guaranteed bandwidth",
			"Bandwidth that the service gets whenever it wants it.")),
		optional(leaf("MaximumBandwidth", bandwidthType, "Maximum bandwidth",
			"The most that the service may use. 0 lets nothing through.")),
		optional(guarantee("GuaranteedThroughput", throughputType, "Guaranteed throughput",
			"The rate of requests that will be served.")),
		optional(leaf("MaximumThroughput", throughputType, "Maximum throughput",
			"The highest rate of requests that is accepted.").withGuidance(detail)),
		optional(leaf("MaximumServiceTime", durationType, "Maximum service time",
			"The longest that a request may take once it is being served.").
			withGuidance(detail)),
		optional(surge), optional(streams),
		optional(leaf("Storage", sizeType, "Storage", "The size of the hosted data, or of one backup.")),
	},
}

// guarantee returns the element for a guaranteed amount of type t, with the terms on which it is measured.
func guarantee(name string, t *Type, label, help string) *Element {
	return &Element{
		Name: name, Label: label, Help: help,
		Children: []Child{one(leaf("GuaranteedValue", t, "Amount", "How much is guaranteed.")), one(availability)},
	}
}

var availability = &Element{
	Name: "Availability", Guidance: detail,
	Label: "How it is judged",
	Help:  "The guarantee is violated when the mean score of a running interval's samples is below the limit.",
	Children: []Child{
		one(leaf("RunningInterval", durationType, "Running interval",
			"The time over which samples are averaged.").withGuidance(startsAs("5 min"))),
		optional(leaf("SampleInterval", durationType, "Sample interval",
			"The length of one sample.").withGuidance(startsAs("5 s"))),
		optional(leaf("SampleCount", positiveType, "Samples", "How many samples a running interval has.")),
		one(leaf("Limit", fractionType, "Limit", "The lowest acceptable mean score.").withGuidance(startsAs("99%"))),
	},
	Groups: []Group{{Rule: ExactlyOne, Names: []string{"SampleInterval", "SampleCount"}}},
}
