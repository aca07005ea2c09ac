package schema

// Workload is the load under which a site is simulated.
var Workload = &Model{Name: "workload", Steps: workloadSteps, Root: &Element{
	Name: "Workload", Label: "Workload", Help: "The load under which `esla simulate` runs a site.",
	Attributes: []Attribute{versionAttribute},
	Children: []Child{
		one(leaf("Duration", durationType, "Duration",
			"The time that each run measures.").withGuidance(startsAs("1 h"))),
		optional(leaf("WarmUp", durationType, "Warm-up",
			"The time that each run simulates before it starts to measure.")),
		optional(leaf("Runs", countType("runs", 2, 1000, "4"), "Runs",
			"How many runs, each with other random numbers, the confidence intervals come from.").withDefault("4")),
		optional(leaf("Foresight", yesNoType, "Load known ahead",
			"Whether surge terms are planned for the true coming rate, and not a forecast.").
			withDefault("no").withGuidance(detail)),
		zeroOrMore(load), zeroOrMore(failure),
		zeroOrMore(&Element{
			Name: "Case", Guidance: Guidance{Detail: true, Ordered: true},
			Label: "Case", Help: "More loads and failures. Each case is simulated apart.",
			Attributes: []Attribute{{
				Name: "Name", Type: textType, Required: true, Guidance: uniqueName("busy"),
				Label: "Case name", Help: "What the report calls it.",
			}},
			Children: []Child{zeroOrMore(load), zeroOrMore(failure)},
		}),
	},
}}

var workloadSteps = []Step{
	{
		Title: "Runs",
		Help:  "For how long is the site simulated?",
		Parts: []string{"Duration", "WarmUp", "Runs", "Foresight"},
	},
	{Title: "Load", Help: "What do the users send, and what goes wrong?", Parts: []string{"Load", "Failure", "Case"}},
}

var load = &Element{
	Name: "Load", Label: "Load", Help: "What some users of one service send.",
	Attributes: []Attribute{
		route.Attributes[0],
		{
			Name: "Service", Type: textType, Guidance: Guidance{Names: true, Refers: AService},
			Label: "Service", Help: "The service, if the contract has several.",
		},
		{
			Name: "Class", Type: textType, Guidance: detail,
			Label: "Class",
			Help:  "The request class. Without it, each request is classified as a `GET /`, or as its log has it.",
		},
	},
	Children: []Child{
		zeroOrMore(phase("Arrivals", "Open loop", "Requests that come at random, whatever becomes of the others.",
			Attribute{
				Name: "Rate", Type: throughputType, Required: true, Guidance: naming,
				Label: "Rate", Help: "The mean arrival rate.",
			})),
		zeroOrMore(phase("Users", "Closed loop", "Users who each think, send a request, and wait for its answer.",
			Attribute{
				Name: "Count", Type: countType("users", 0, 1_000_000, "20"), Required: true, Guidance: naming,
				Label: "Users", Help: "How many users there are.",
			},
			Attribute{
				Name: "Think", Type: durationType, Default: "1 s",
				Label: "Thinking time", Help: "The mean thinking time, which is exponentially distributed.",
			})),
		zeroOrMore(phase("NewSessions", "Session load",
			"Sessions that start at random, and then keep to the contract's terms.",
			Attribute{
				Name: "Rate", Type: throughputType, Required: true, Guidance: naming,
				Label: "Rate", Help: "The mean rate at which they start.",
			})),
		optional(&Element{
			Name: "AccessLog", Guidance: detail,
			Label: "Access log", Help: "Requests that are replayed once, from the start of the run.",
			Attributes: []Attribute{
				{
					Name: "File", Type: pathType, Required: true,
					Label: "File",
					Help:  "An access log in any format that `esla ingest` reads, perhaps gzipped.",
				},
				{
					Name: "Speed", Type: weightType, Default: "1",
					Label: "Speed", Help: "How many times faster the log is replayed.",
				},
			},
		}),
		zeroOrMore(&Element{
			Name: "ServiceTime", Label: "Service time",
			Help: "An exponentially distributed time that a request takes. " +
				"Several make a hyperexponential distribution. " +
				"With none, the time follows from the pool's throughput.",
			Attributes: []Attribute{
				{
					Name: "Mean", Type: durationType, Required: true, Guidance: naming,
					Label: "Mean", Help: "The mean service time.",
				},
				{
					Name: "Weight", Type: weightType, Default: "1",
					Label: "Weight", Help: "How often this service time is drawn, relative to the others.",
				},
			},
		}),
	},
	Groups: []Group{{Rule: ExactlyOne, Names: []string{"Arrivals", "Users", "NewSessions", "AccessLog"}, Noun: "step"}},
}

// phase returns the element for one step of a load, which has the given attributes and a duration.
func phase(name, label, help string, attributes ...Attribute) *Element {
	return &Element{
		Name: name, Guidance: Guidance{Ordered: true},
		Label: label, Help: help + " Several of these are steps, which run in turn and then repeat.",
		Attributes: append(attributes, Attribute{
			Name: "For", Type: durationType,
			Label: "For", Help: "How long the step lasts. Without it, it lasts to the end.",
		}),
	}
}

var failure = &Element{
	Name: "Failure", Guidance: detail,
	Label: "Server failure", Help: "A period in which a server is down, failing or slow.",
	Attributes: []Attribute{
		{
			Name: "Server", Type: serverType, Required: true, Guidance: naming,
			Label: "Server", Help: "The server's address, as the farm has it.",
		},
		{
			Name: "Kind", Type: choiceType("failure", []string{"down", "failing", "slow"}, nil), Default: "down",
			Label: "It is",
			Help: "Whether the server loses its requests and cannot be reached, answers with errors, " +
				"or takes ten times as long.",
		},
		{
			Name: "At", Type: durationType, Required: true,
			Label: "At", Help: "When the failure starts, from the start of the run.",
		},
		{
			Name: "For", Type: durationType,
			Label: "For", Help: "How long the failure lasts. Without it, it lasts to the end.",
		},
	},
}
