package schema

import "slices"

var servicesSection = &Element{
	Name: "ServicesSection", Label: "Services", Help: "What the provider hosts for the customer.",
	Children: []Child{
		zeroOrMore(hostedService("HTTPService", "Web site", "A web site.", zeroOrMore(host))),
		zeroOrMore(hostedService("FTPService", "FTP site", "One port of an FTP site.")),
		zeroOrMore(hostedService("AudioService", "Media source", "A source of audio or other media.")),
		zeroOrMore(backupService),
	},
	Groups: []Group{{AtLeastOne, []string{"HTTPService", "FTPService", "AudioService", "BackupService"}}},
}

const serviceNameHelp = "A name that no other service in the contract has."

func hostedService(name, label, help string, extra ...Child) *Element {
	return &Element{
		Name: name, Label: label, Help: help,
		Attributes: []Attribute{{Name: "Name", Type: textType, Required: true, Label: "Service name", Help: serviceNameHelp}},
		Children: slices.Concat(
			[]Child{one(clusterAddress), one(port)},
			extra,
			[]Child{one(priority), optional(benchmarkValue), zeroOrMore(report), oneOrMore(event)},
		),
	}
}

var backupService = &Element{
	Name: "BackupService", Label: "Backup", Help: "An archive of the customer's data. Its bandwidth runs from the customer to the servers.",
	Attributes: []Attribute{{Name: "Name", Type: textType, Default: "backup", Label: "Service name", Help: serviceNameHelp}},
	Children: []Child{
		optional(clusterAddress), optional(port), optional(priority), optional(benchmarkValue),
		one(leaf("Frequency", durationType, "Frequency", "The time between backups.")),
		one(leaf("Depth", positiveType, "Backups kept", "How many backups are in the rotation.")),
		zeroOrMore(report), oneOrMore(event),
	},
	Groups: []Group{{AllOrNone, []string{"ClusterAddress", "Port"}}},
}

var (
	clusterAddress = leaf("ClusterAddress", ipType, "Address", "The address that users connect to.")
	port           = leaf("Port", portType, "Port", "The port that users connect to.")
	host           = leaf("Host", hostType, "Host name",
		"A name that the site answers to. Sites can share an address and port if all of them name their hosts.")
	priority = leaf("Priority", priorityType, "Priority", "Who gets spare bandwidth first: the lower number wins.").orElse("100")
)

var benchmarkValue = &Element{
	Name: "BenchmarkValue", Type: weightType, Label: "Weight of a request",
	Help: "How much work one request is, where the benchmark's own is 100.",
	Attributes: []Attribute{
		{Name: "Name", Type: textType, Required: true, Label: "Benchmark", Help: "The benchmark that the weight is measured by."},
	},
}

var report = &Element{
	Name: "Report", Label: "Report", Help: "A report that the customer receives.",
	Attributes: []Attribute{
		{
			Name: "Type", Type: choiceType("report-type", []string{"Standard", "Emergency", "Modification"}, nil), Default: "Standard",
			Label: "Kind of report", Help: "Average use, violations, or changes of level.",
		},
		{Name: "Recipient", Type: mailType, Required: true, Label: "Recipient", Help: "Where the report goes."},
	},
	Children: []Child{optional(leaf("Interval", durationType, "Interval",
		"The time between standard reports, or the least time between emergency reports.").orElse("1 h"))},
}
