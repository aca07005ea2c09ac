package schema

import "slices"

var servicesSection = &Element{
	Name: "ServicesSection", Label: "Services", Help: "What the provider hosts for the customer.",
	Children: []Child{
		zeroOrMore(hostedService("HTTPService", "Web site", "Pages or an API, served over HTTP or HTTPS.", "web", "80",
			[]Child{zeroOrMore(host), optional(encrypted)}, zeroOrMore(class), optional(sessions))),
		zeroOrMore(hostedService("FTPService", "FTP site", "Files, served over FTP in passive mode.", "ftp", "21", []Child{optional(passivePorts)})),
		zeroOrMore(hostedService("AudioService", "Media source", "A source of audio or other media.", "media", "8000", nil)),
		zeroOrMore(backupService),
	},
	Groups: []Group{{AtLeastOne, []string{"HTTPService", "FTPService", "AudioService", "BackupService"}, "service"}},
}

const serviceNameHelp = "A name that no other service in the contract has."

func hostedService(name, label, help, starter, usualPort string, reached []Child, last ...Child) *Element {
	return &Element{
		Name: name, Label: label, Help: help,
		Attributes: []Attribute{
			{Name: "Name", Type: textType, Required: true, Guidance: uniqueName(starter), Label: "Service name", Help: serviceNameHelp},
			gradeAttribute,
		},
		Children: slices.Concat(
			[]Child{one(clusterAddress().guided(starts("127.0.0.1"))), one(port().guided(starts(usualPort)))},
			reached,
			[]Child{one(priority), optional(benchmarkValue), zeroOrMore(report), optional(credit), oneOrMore(event)},
			last,
		),
	}
}

var backupService = &Element{
	Name: "BackupService", Label: "Backup", Help: "An archive of the customer's data. Its bandwidth runs from the customer to the servers.",
	Attributes: []Attribute{
		{Name: "Name", Type: textType, Default: "backup", Guidance: uniqueName("backup"), Label: "Service name", Help: serviceNameHelp},
		gradeAttribute,
	},
	Children: []Child{
		optional(clusterAddress()), optional(port()), optional(priority), optional(benchmarkValue),
		one(leaf("Frequency", durationType, "Frequency", "The time between backups.").guided(starts("daily"))),
		one(leaf("Depth", positiveType, "Backups kept", "How many backups are in the rotation.").guided(starts("7"))),
		zeroOrMore(report), optional(credit), oneOrMore(event),
	},
	Groups: []Group{{AllOrNone, []string{"ClusterAddress", "Port"}, ""}},
}

func clusterAddress() *Element {
	return leaf("ClusterAddress", ipType, "Address", "The address that users connect to.")
}

func port() *Element { return leaf("Port", portType, "Port", "The port that users connect to.") }

var gradeAttribute = Attribute{
	Name: "Grade", Type: gradeType, Guidance: Guidance{Refers: AGrade},
	Label: "Grade", Help: "The house grade that it starts from. Picking one replaces its priority, levels and reports.",
}

var (
	host = leaf("Host", hostType, "Host name",
		"A name that the site answers to. Sites can share an address and port if all of them name their hosts.")
	encrypted = leaf("TLS", yesNoType, "Encrypted",
		"Whether users connect with TLS. Without it, they do on port 443 only. The layout says where TLS ends.").guided(detail)
	passivePorts = leaf("PassivePorts", portRangeType, "Data ports",
		"The ports that users' data connections come to. Without them, any free one is used.").guided(detail)
	priority = leaf("Priority", priorityType, "Priority", "Who gets spare capacity first: the lower number wins.").orElse("100")
)

var benchmarkValue = &Element{
	Name: "BenchmarkValue", Type: weightType, Guidance: detail, Label: "Weight of a request",
	Help: "How much work one request is, where the benchmark's own is 100.",
	Attributes: []Attribute{
		{Name: "Name", Type: textType, Required: true, Guidance: starts("standard"),
			Label: "Benchmark", Help: "The benchmark that the weight is measured by."},
	},
}

var report = reportTo(Attribute{
	Name: "Recipient", Type: mailType, Required: true, Guidance: Guidance{Echo: Echo{"Customer", "EMail"}},
	Label: "Recipient", Help: "Where the report goes.",
})

var reportType = choiceType("report-type", []string{"Standard", "Emergency", "Modification"}, nil).
	saying(map[string]string{"Standard": "Usage report", "Emergency": "Violation report", "Modification": "Level change report"})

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
			"The time between reports of use, or the least time between reports of violations.").orElse("1 h"))},
		Recipes: []Recipe{
			{"Usage report", "Average use, once a day.", `<Report Type="Standard"><Interval>daily</Interval></Report>`},
			{"Violation report", "When a promise is broken.", `<Report Type="Emergency"/>`},
			{"Level change report", "When another level takes over.", `<Report Type="Modification"/>`},
		},
	}
}
