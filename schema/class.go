package schema

var class = &Element{
	Name: "Class", Guidance: Guidance{Ordered: true},
	Label: "Request class",
	Help: "A kind of request, with a queue and objectives of its own. " +
		"A request is in the first class that matches it.",
	Attributes: []Attribute{
		{
			Name: "Name", Type: textType, Required: true, Guidance: uniqueName("pages"),
			Label: "Class name", Help: "A name that no other class of the service has.",
		},
		{
			Name: "Priority", Type: priorityType, Default: "100",
			Label: "Class priority",
			Help:  "Which of the service's classes is served first when not all can be: the lower number wins.",
		},
		{
			Name: "RunningInterval", Type: durationType, Default: "5 min", Guidance: detail,
			Label: "Judged over", Help: "The rolling window over which the class's objectives are evaluated.",
		},
	},
	Children: []Child{
		zeroOrMore(match),
		zeroOrMore(userType),
		optional(responseTime),
		optional(leaf("Reliability", fractionType, "Reliability",
			"The minimum share of the class's requests that get a response other than a server error.")),
		optional(leaf("Uptime", fractionType, "Class uptime",
			"The minimum share of the time in which some server can take the class's requests. "+
				"It is judged over minutes, unlike the service's monthly uptime.")),
		optional(leaf("LongestOutage", durationType, "Longest outage",
			"The longest unbroken time in which no server can take the class's requests.").withGuidance(detail)),
	},
}

var match = &Element{
	Name:  "Match",
	Label: "Match",
	Help:  "A request matches if it has all that is given here. A class with no match takes every request.",
	Attributes: []Attribute{
		{
			Name: "Path", Type: urlPathType, Guidance: naming,
			Label: "Path", Help: "The path, without its query. A `*` stands for anything.",
		},
		{Name: "Method", Type: methodType, Label: "Method", Help: "The request's method."},
		{
			Name: "Host", Type: hostType, Guidance: detail,
			Label: "For the host", Help: "The host name that the request asks for.",
		},
		{
			Name: "Header", Type: headerType, Guidance: detail,
			Label: "With the header", Help: "A header that the request must have.",
		},
		{
			Name: "SOAPAction", Type: textType, Guidance: detail,
			Label: "SOAP action", Help: "The request's SOAP action. A `*` stands for anything.",
		},
	},
}

var userType = &Element{
	Name: "UserType", Guidance: Guidance{Detail: true, Ordered: true},
	Label: "User type",
	Help: "Users who get a priority of their own within the class. " +
		"A request is of the first type whose header it has.",
	Attributes: []Attribute{
		{
			Name: "Name", Type: textType, Required: true, Guidance: uniqueName("members"),
			Label: "Type name", Help: "A name that no other user type of the class has.",
		},
		{
			Name: "Header", Type: headerType, Required: true,
			Label: "Known by the header", Help: "The request header that identifies these users.",
		},
		{
			Name: "Priority", Type: priorityType, Default: "10",
			Label: "User priority",
			Help:  "Who is served first in the class: the lower number wins, and other users have 100.",
		},
	},
}

var responseTime = &Element{
	Name: "ResponseTime", Label: "Response time",
	Help: "How soon requests are answered, their wait included, " +
		"while the service keeps within its guaranteed throughput.",
	Attributes: []Attribute{
		{Name: "Within", Type: durationType, Required: true, Label: "Within", Help: "The limit on the response time."},
		{
			Name: "Percentile", Type: percentileType,
			Label: "For this share",
			Help:  "The share of requests that must meet the limit. Without it, the limit applies to the mean.",
		},
		{
			Name: "Importance", Type: weightType, Default: "1", Guidance: detail,
			Label: "Importance", Help: "The weight of the class's utility, against other classes of the same priority.",
		},
		{
			Name: "Reward", Type: exponentType, Default: "1", Guidance: detail,
			Label: "Power when early",
			Help: "When responses are early, the utility is the seconds to spare, to this power, " +
				"times the importance.",
		},
		{
			Name: "Penalty", Type: exponentType, Default: "1", Guidance: detail,
			Label: "Power when late",
			Help: "When responses are late, the utility is negative: " +
				"the seconds of delay, to this power, times the importance.",
		},
	},
}

var streams = &Element{
	Name: "Streams", Guidance: detail,
	Label: "Bandwidth of a stream",
	Help: "Makes each connection or response a stream at this rate. " +
		"Only as many are admitted as the guarantee carries.",
	Attributes: []Attribute{
		{Name: "Bandwidth", Type: bandwidthType, Required: true, Label: "Bandwidth", Help: "The rate of one stream."},
		{
			Name: "LongestStall", Type: durationType,
			Label: "Longest stall", Help: "The longest that a stream may go without data.",
		},
	},
}
