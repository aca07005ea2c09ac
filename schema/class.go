package schema

var class = &Element{
	Name: "Class", Guidance: Guidance{Ordered: true},
	Label: "Request class", Help: "A kind of request, with a queue and objectives of its own. A request is in the first class that matches it.",
	Attributes: []Attribute{
		{Name: "Name", Type: textType, Required: true, Guidance: uniqueName("pages"), Label: "Class name", Help: "A name that no other class of the service has."},
		{
			Name: "Priority", Type: priorityType, Default: "100",
			Label: "Class priority", Help: "Which of the service's classes is served first when not all can be: the lower number wins.",
		},
		{
			Name: "RunningInterval", Type: durationType, Default: "5 min", Guidance: detail,
			Label: "Judged over", Help: "The time over which its objectives are judged.",
		},
	},
	Children: []Child{
		zeroOrMore(match),
		zeroOrMore(userType),
		optional(responseTime),
		optional(leaf("Reliability", fractionType, "Reliability", "The least share of its requests that get an answer other than a server's error.")),
		optional(leaf("Uptime", fractionType, "Uptime", "Its availability: the least share of the time in which some server can take its requests.")),
		optional(leaf("LongestOutage", durationType, "Longest outage", "The longest time for which no server may be able to.").guided(detail)),
	},
}

var match = &Element{
	Name: "Match", Label: "Match", Help: "A request matches if it has all that is given here. A class with no match takes every request.",
	Attributes: []Attribute{
		{Name: "Path", Type: urlPathType, Guidance: naming, Label: "Path", Help: "The path, without its query. A `*` stands for anything."},
		{Name: "Method", Type: methodType, Label: "Method", Help: "The request's method."},
		{Name: "Host", Type: hostType, Guidance: detail, Label: "For the host", Help: "The name that it asks for."},
		{Name: "Header", Type: headerType, Guidance: detail, Label: "With the header", Help: "A header that it has."},
		{Name: "SOAPAction", Type: textType, Guidance: detail, Label: "SOAP action", Help: "Its SOAP action. A `*` stands for anything."},
	},
}

var userType = &Element{
	Name: "UserType", Guidance: Guidance{Detail: true, Ordered: true},
	Label: "User type", Help: "Users of the class who wait less, or more, than its others. A request is of the first type whose header it has.",
	Attributes: []Attribute{
		{Name: "Name", Type: textType, Required: true, Guidance: uniqueName("members"), Label: "Type name", Help: "A name that no other user type of the class has."},
		{Name: "Header", Type: headerType, Required: true, Label: "Known by the header", Help: "The header that tells them."},
		{
			Name: "Priority", Type: priorityType, Default: "10",
			Label: "User priority", Help: "Who is served first in the class: the lower number wins, and other users have 100.",
		},
	},
}

var responseTime = &Element{
	Name: "ResponseTime", Label: "Response time",
	Help: "How soon requests are answered, their wait included, while the service keeps within its guaranteed throughput.",
	Attributes: []Attribute{
		{Name: "Within", Type: durationType, Required: true, Label: "Within", Help: "The time."},
		{Name: "Percentile", Type: percentileType, Label: "For this share", Help: "The share of requests that are that quick. Without it, the time is their mean."},
		{
			Name: "Importance", Type: weightType, Default: "1", Guidance: detail,
			Label: "Importance", Help: "What a second is worth, against other classes of the same priority.",
		},
		{
			Name: "Reward", Type: exponentType, Default: "1", Guidance: detail,
			Label: "Power when early", Help: "Its utility is the seconds to spare, to this power, times the importance.",
		},
		{
			Name: "Penalty", Type: exponentType, Default: "1", Guidance: detail,
			Label: "Power when late", Help: "Its utility is less than nothing by the seconds of delay, to this power, times the importance.",
		},
	},
}

var streams = &Element{
	Name: "Streams", Guidance: detail,
	Label: "Bandwidth of a stream", Help: "Makes each connection or response a stream at this rate. Only as many are admitted as the guarantee carries.",
	Attributes: []Attribute{
		{Name: "Bandwidth", Type: bandwidthType, Required: true, Label: "Bandwidth", Help: "The rate of one stream."},
		{Name: "LongestStall", Type: durationType, Label: "Longest stall", Help: "The longest that a stream may go without data."},
	},
}
