package schema

// Workload is the load under which a site is simulated.
var Workload = &Model{Name: "workload", Steps: workloadSteps, Root: &Element{
	Name: "Workload", Label: "Workload", Help: "The load under which `esla simulate` runs a site.",
	Attributes: []Attribute{versionAttribute},
	Children: []Child{
		one(leaf("Duration", durationType, "Duration", "The time that each run measures.").guided(starts("1 h"))),
		optional(leaf("WarmUp", durationType, "Warm-up", "A time before that, which is not measured.")),
		optional(leaf("Runs", countType("runs", 2, 1000, "4"), "Runs", "How many runs, each with other random numbers, the confidence intervals come from.").orElse("4")),
		optional(leaf("Foresight", yesNoType, "Load known ahead", "Whether surge terms are planned for the true coming rate, and not a forecast.").orElse("no").guided(detail)),
		zeroOrMore(load), zeroOrMore(failure),
		zeroOrMore(&Element{
			Name: "Case", Guidance: Guidance{Detail: true, Ordered: true}, Label: "Case", Help: "More loads and failures. Each case is simulated apart.",
			Attributes: []Attribute{{Name: "Name", Type: textType, Required: true, Guidance: uniqueName("busy"), Label: "Case name", Help: "What the report calls it."}},
			Children:   []Child{zeroOrMore(load), zeroOrMore(failure)},
		}),
	},
}}

var workloadSteps = []Step{
	{"Runs", "For how long is the site simulated?", []string{"Duration", "WarmUp", "Runs", "Foresight"}},
	{"Load", "What do the users send, and what goes wrong?", []string{"Load", "Failure", "Case"}},
}

var load = &Element{
	Name: "Load", Label: "Load", Help: "What some users of one service send.",
	Attributes: []Attribute{
		route.Attributes[0],
		{Name: "Service", Type: textType, Guidance: Guidance{Names: true, Refers: AService}, Label: "Service", Help: "The service, if the contract has several."},
		{Name: "Class", Type: textType, Guidance: detail, Label: "Class", Help: "The request class. Without it, each request is classified as a `GET /`, or as its log has it."},
	},
	Children: []Child{
		zeroOrMore(phase("Arrivals", "Open loop", "Requests that come at random, whatever becomes of the others.",
			Attribute{Name: "Rate", Type: throughputType, Required: true, Guidance: naming, Label: "Rate", Help: "Their mean rate."})),
		zeroOrMore(phase("Users", "Closed loop", "Users who each think, send a request, and wait for its answer.",
			Attribute{Name: "Count", Type: countType("users", 0, 1_000_000, "20"), Required: true, Guidance: naming, Label: "Users", Help: "How many there are."},
			Attribute{Name: "Think", Type: durationType, Default: "1 s", Label: "Thinking time", Help: "Its mean. It is exponential."})),
		zeroOrMore(phase("NewSessions", "Session load", "Sessions that start at random, and then keep to the contract's terms.",
			Attribute{Name: "Rate", Type: throughputType, Required: true, Guidance: naming, Label: "Rate", Help: "The mean rate at which they start."})),
		optional(&Element{
			Name: "AccessLog", Guidance: detail, Label: "Access log", Help: "Requests that are replayed once, from the start of the run.",
			Attributes: []Attribute{
				{Name: "File", Type: pathType, Required: true, Label: "File", Help: "A log in the combined or the common format, perhaps gzipped."},
				{Name: "Speed", Type: weightType, Default: "1", Label: "Speed", Help: "How many times faster it is replayed."},
			},
		}),
		zeroOrMore(&Element{
			Name: "ServiceTime", Label: "Service time",
			Help: "An exponential time that a request takes. Several make a hyperexponential one. With none, it follows from the pool's throughput.",
			Attributes: []Attribute{
				{Name: "Mean", Type: durationType, Required: true, Guidance: naming, Label: "Mean", Help: "Its mean."},
				{Name: "Weight", Type: weightType, Default: "1", Label: "Weight", Help: "How often it is drawn, against the others."},
			},
		}),
	},
	Groups: []Group{{ExactlyOne, []string{"Arrivals", "Users", "NewSessions", "AccessLog"}, "step"}},
}

func phase(name, label, help string, attributes ...Attribute) *Element {
	return &Element{
		Name: name, Guidance: Guidance{Ordered: true}, Label: label, Help: help + " Several are steps, which repeat.",
		Attributes: append(attributes, Attribute{Name: "For", Type: durationType, Label: "For", Help: "How long the step lasts. Without it, it lasts to the end."}),
	}
}

var failure = &Element{
	Name: "Failure", Guidance: detail, Label: "Server failure", Help: "A time in which a server is not well.",
	Attributes: []Attribute{
		{Name: "Server", Type: serverType, Required: true, Guidance: naming, Label: "Server", Help: "Its address, as the farm has it."},
		{
			Name: "Kind", Type: choiceType("failure", []string{"down", "failing", "slow"}, nil), Default: "down",
			Label: "It is", Help: "Whether it loses its requests and cannot be reached, answers with errors, or takes ten times as long.",
		},
		{Name: "At", Type: durationType, Required: true, Label: "At", Help: "When it starts, from the start of the run."},
		{Name: "For", Type: durationType, Label: "For", Help: "How long it lasts. Without it, it lasts to the end."},
	},
}
