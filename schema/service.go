package schema

import "slices"

var servicesSection = &Element{
	Name: "ServicesSection", Label: "Services", Help: "What the provider hosts for the customer.",
	Children: []Child{
		zeroOrMore(hostedService("HTTPService", "Web site", "Pages or an API, served over HTTP or HTTPS.", "web", "80",
			[]Child{zeroOrMore(host), optional(encrypted)}, zeroOrMore(class), optional(sessions))),
		zeroOrMore(hostedService("FTPService", "FTP site", "Files, served over FTP in passive mode.", "ftp", "21",
			[]Child{optional(passivePorts)})),
		zeroOrMore(hostedService("AudioService", "Media source", "A source of audio or other media.", "media", "8000",
			nil)),
		zeroOrMore(backupService),
	},
	Groups: []Group{{
		Rule: AtLeastOne, Names: []string{"HTTPService", "FTPService", "AudioService", "BackupService"},
		Noun: "service",
	}},
}

// monthlyTerms lists the terms of a service that are settled month by month.
var monthlyTerms = []Child{
	optional(monthlyUptime), zeroOrMore(maintenance),
	optional(transferAllowance), optional(requestAllowance), optional(committedRate),
}

const serviceNameHelp = "A name that no other service in the contract has."

// hostedService returns the element for a kind of service that listens on an address and port. The addressing
// children follow the port, and those in more follow the levels.
func hostedService(name, label, help, starter, usualPort string, addressing []Child, more ...Child) *Element {
	return &Element{
		Name: name, Label: label, Help: help,
		Attributes: []Attribute{
			{
				Name: "Name", Type: textType, Required: true, Guidance: uniqueName(starter),
				Label: "Service name", Help: serviceNameHelp,
			},
			gradeAttribute,
		},
		Children: slices.Concat(
			[]Child{
				one(clusterAddress().withGuidance(startsAs("127.0.0.1"))),
				one(port().withGuidance(startsAs(usualPort))),
			},
			addressing,
			[]Child{one(priority), optional(benchmarkValue), zeroOrMore(report), optional(credit), oneOrMore(event)},
			more,
			monthlyTerms,
		),
	}
}

var backupService = &Element{
	Name:  "BackupService",
	Label: "Backup", Help: "An archive of the customer's data. Its bandwidth runs from the customer to the servers.",
	Attributes: []Attribute{
		{
			Name: "Name", Type: textType, Default: "backup", Guidance: uniqueName("backup"),
			Label: "Service name", Help: serviceNameHelp,
		},
		gradeAttribute,
	},
	Children: append([]Child{
		optional(clusterAddress()), optional(port()), optional(priority), optional(benchmarkValue),
		one(leaf("Frequency", durationType, "Frequency", "The time between backups.").withGuidance(startsAs("daily"))),
		one(leaf("Depth", positiveType, "Backups kept",
			"How many backups are in the rotation.").withGuidance(startsAs("7"))),
		zeroOrMore(report), optional(credit), oneOrMore(event),
	}, monthlyTerms...),
	Groups: []Group{{Rule: AllOrNone, Names: []string{"ClusterAddress", "Port"}}},
}

func clusterAddress() *Element {
	return leaf("ClusterAddress", ipType, "Address", "The address that clients connect to.")
}

func port() *Element { return leaf("Port", portType, "Port", "The port that clients connect to.") }

var gradeAttribute = Attribute{
	Name: "Grade", Type: gradeType, Guidance: Guidance{Refers: AGrade},
	Label: "Grade",
	Help: "The house grade that the service starts from. " +
		"Picking one replaces its priority, levels, reports, uptime, maintenance and usage terms.",
}

var (
	host = leaf("Host", hostType, "Host name",
		"A name that the site answers to. Sites can share an address and port if all of them name their hosts.")
	encrypted = leaf("TLS", yesNoType, "Encrypted",
		"Whether clients connect with TLS. Without it, they do on port 443 only. "+
			"The layout says where TLS is terminated.").
		withGuidance(detail)
	passivePorts = leaf("PassivePorts", portRangeType, "Data ports",
		"The ports for clients' data connections. Without them, any free port is used.").withGuidance(detail)
	priority = leaf("Priority", priorityType, "Priority",
		"Who gets spare capacity first: the lower number wins.").withDefault("100")
)

var benchmarkValue = &Element{
	Name: "BenchmarkValue", Type: weightType, Guidance: detail, Label: "Weight of a request",
	Help: "How much work one request is, where the benchmark's own request is 100.",
	Attributes: []Attribute{
		{
			Name: "Name", Type: textType, Required: true, Guidance: startsAs("standard"),
			Label: "Benchmark", Help: "The benchmark that the weight is measured by.",
		},
	},
}

var report = reportTo(Attribute{
	Name: "Recipient", Type: mailType, Required: true, Guidance: Guidance{Echo: Echo{Of: "Customer", Name: "EMail"}},
	Label: "Recipient", Help: "Where the report goes.",
})

var reportType = choiceType("report-type", []string{"Standard", "Emergency", "Modification"}, nil).
	withLabels(map[string]string{
		"Standard":     "Usage report",
		"Emergency":    "Violation report",
		"Modification": "Level change report",
	})

// reportTo returns the Report element. Contracts and house grades differ only in their Recipient attribute.
func reportTo(recipient Attribute) *Element {
	return &Element{
		Name: "Report", Label: "Report", Help: "A report that the customer receives.",
		Attributes: []Attribute{
			{
				Name: "Type", Type: reportType, Default: "Standard", Guidance: naming,
				Label: "Kind of report", Help: "Average use, violations, or changes of level.",
			},
			recipient,
		},
		Children: []Child{optional(leaf("Interval", durationType, "Interval",
			"The time between reports of use, or the least time between reports of violations.").withDefault("1 h"))},
		Recipes: []Recipe{
			{
				Label: "Usage report",
				Help:  "Average use, once a day.",
				XML:   `<Report Type="Standard"><Interval>daily</Interval></Report>`,
			},
			{Label: "Violation report", Help: "When a promise is broken.", XML: `<Report Type="Emergency"/>`},
			{
				Label: "Level change report",
				Help:  "When another level takes over.",
				XML:   `<Report Type="Modification"/>`,
			},
		},
	}
}
