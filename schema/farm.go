package schema

// Farm is what the provider has: bandwidth, dispatchers, servers and storage.
var Farm = &Model{Name: "farm", Steps: farmSteps, Root: &Element{
	Name: "DOC", Label: "Farm", Help: "What the provider has to sell.",
	Attributes: []Attribute{versionAttribute},
	Children: []Child{
		one(farmCommunications),
		optional(&Element{
			Name: "Pools", Label: "Pools", Help: "The servers behind the dispatchers. Only running a site needs them.",
			Children: []Child{zeroOrMore(pool)},
		}),
		optional(leaf("Storage", sizeType, "Storage", "The space for all hosted data and backups.")),
		optional(rateCard), optional(mailServer),
	},
}}

var farmSteps = []Step{
	{Title: "Network", Help: "How much can the farm carry?", Parts: []string{"Communications", "Storage"}},
	{Title: "Pools", Help: "Which servers are behind the dispatchers?", Parts: []string{"Pools"}},
	{
		Title: "Prices",
		Help:  "What does it cost? With no currency, nothing is priced.",
		Parts: []string{"RateCard", "Mail"},
	},
}

var mailServer = &Element{
	Name: "Mail", Guidance: detail,
	Label: "Mail server",
	Help:  "The SMTP server that reports are sent through. Without one, they are written as files.",
	Attributes: []Attribute{
		{
			Name: "Server", Type: serverType, Required: true,
			Label: "Server",
			Help:  "The server's address. The default port is 587, or 465 for `tls`, or 25 for `none`.",
		},
		{
			Name: "Security", Type: choiceType("mail-security", []string{"starttls", "tls", "none"}, nil),
			Default: "starttls",
			Label:   "Encryption",
			Help:    "How the connection is encrypted. Nothing is sent to a server that does not support it.",
		},
		{
			Name: "From", Type: mailType,
			Label: "Sender", Help: "Who reports are from, if not the provider's contact in each contract.",
		},
		{
			Name: "User", Type: textType,
			Label: "User", Help: "The user name to log in with, if that is not in `ESLA_SMTP_USER`.",
		},
		{
			Name: "PasswordFile", Type: pathType,
			Label: "Password file", Help: "A file with the password, if that is not in `ESLA_SMTP_PASSWORD`.",
		},
		{
			Name: "Authority", Type: pathType,
			Label: "Authority file", Help: "A CA certificate, in PEM, to trust in place of the system's.",
		},
	},
}

var dispatcherAddress = leaf("NdAddr", machineType, "Address",
	"The dispatcher's address, by which the layout names it.").
	withGuidance(Guidance{Starter: "127.0.2.1", Names: true})

var farmCommunications = &Element{
	Name: "Communications", Label: "Network", Help: "The farm's bandwidth, and the dispatchers that share it out.",
	Children: []Child{
		one(leaf("AggregateBandwidth", bandwidthType, "Bandwidth",
			"The bandwidth of the whole farm.").withGuidance(startsAs("1 Gbit/s"))),
		optional(leaf("GlobalPolling", durationType, "Manager's interval",
			"The longest time between the manager's allocations of the farm's bandwidth. "+
				"The manager also allocates at each change of demand, and at least four times a second, "+
				"so only an interval shorter than that has any effect.").
			withDefault("20 s").withGuidance(detail)),
		optional(leaf("MinimumConnectionBandwidth", bandwidthType, "Connection minimum",
			"A service that is using its whole budget refuses new connections once each would get less than this. "+
				"0 refuses none.").
			withDefault("16 kB/s").withGuidance(detail)),
		optional(leaf("RetryAfter", durationType, "Retry after",
			"How long a refused HTTP client is told to wait.").withDefault("2 s").withGuidance(detail)),
		optional(leaf("ClientTimeout", durationType, "Client timeout",
			"How long a client may take to send a request's headers, or stall while it sends or receives a body.").
			withDefault("30 s").withGuidance(detail)),
		optional(leaf("IdleTimeout", durationType, "Idle timeout",
			"How long a connection may be idle in both directions.").withDefault("5 min").withGuidance(detail)),
		one(&Element{
			Name: "NetworkDispatchers", Label: "Dispatchers", Help: "The dispatchers that traffic passes through.",
			Children: []Child{oneOrMore(farmDispatcher)},
		}),
	},
}

var farmDispatcher = &Element{
	Name: "ND", Label: "Dispatcher", Help: "One dispatcher.",
	Children: []Child{
		one(dispatcherAddress),
		optional(leaf("NdPort", portType, "Control port",
			"Where `esla dispatcher` serves its status and metrics, on loopback.").
			withDefault("18001").withGuidance(detail)),
		optional(leaf("NdPoll", durationType, "Dispatcher's interval",
			"The longest time between the dispatcher's reports to the manager. "+
				"The dispatcher also reports each change of demand, and at least twice a second, "+
				"so only an interval shorter than that has any effect.").
			withDefault("5 s").withGuidance(detail)),
		optional(leaf("NdBandwidth", bandwidthType, "Bandwidth",
			"The dispatcher's bandwidth, if it is less than the farm's.")),
	},
}

var pool = &Element{
	Name: "Pool", Label: "Pool", Help: "A group of interchangeable backend servers.",
	Attributes: append([]Attribute{
		{
			Name: "Name", Type: textType, Required: true, Guidance: uniqueName("web"),
			Label: "Pool name", Help: "The name by which routes pick the pool.",
		},
		{
			Name: "Throughput", Type: throughputType,
			Label: "Throughput", Help: "The rate of requests of weight 100 that the whole pool can serve.",
		},
		{
			Name: "Benchmark", Type: textType, Guidance: detail,
			Label: "Benchmark",
			Help: "The benchmark that measured the throughput. " +
				"A service weighted by another benchmark gets a warning.",
		},
		{
			Name:    "Utility",
			Type:    choiceType("utility", []string{"minimum", "sum"}, map[string]string{"min": "minimum"}),
			Default: "minimum", Guidance: detail,
			Label: "Shares aim for",
			Help:  "What the classes' shares maximise: the lowest of their utilities, which is fair, or the sum.",
		},
		{
			Name: "Cycle", Type: durationType, Default: "5 s", Guidance: detail,
			Label: "Planning cycle", Help: "How often shares, weights, standby servers and surge terms are planned.",
		},
		{
			Name: "QueueLength", Type: positiveType, Default: "256", Guidance: detail,
			Label: "Queue length", Help: "How many requests of one class may wait on one dispatcher.",
		},
		{
			Name: "QueueTimeout", Type: durationType, Default: "30 s", Guidance: detail,
			Label: "Longest wait", Help: "How long a request may wait for a slot.",
		},
	}, poolPolicies...),
	Children: []Child{oneOrMore(&Element{
		Name: "Server", Label: "Server", Help: "One server.",
		Attributes: []Attribute{
			{
				Name: "Address", Type: serverType, Required: true,
				Guidance: Guidance{Starter: "127.0.0.1:18080", Names: true},
				Label:    "Address", Help: "Where the server listens. With no port, the service's port is used.",
			},
			{
				Name: "Concurrency", Type: positiveType,
				Label: "Concurrency",
				Help: "How many requests the server can serve at once. " +
					"Without it, the limit is found from the server's throughput.",
			},
			{
				Name: "Standby", Type: yesNoType, Default: "no",
				Label: "Standby", Help: "Whether the server is used only while the other servers are not enough.",
			},
		},
	})},
}
