package schema

// Layout places contracts on dispatchers, and services on pools.
var Layout = &Model{Name: "layout", Steps: layoutSteps, Root: &Element{
	Name: "DOC", Label: "Layout", Help: "Which contracts are in the site, and where they run.",
	Attributes: []Attribute{versionAttribute},
	Children: []Child{
		one(&Element{
			Name: "Communications", Label: "Dispatchers", Help: "The contracts of each dispatcher.",
			Children: []Child{zeroOrMore(layoutDispatcher), zeroOrMore(route)},
		}),
		zeroOrMore(route), zeroOrMore(certificate),
	},
}}

var layoutSteps = []Step{
	{Title: "Contracts", Help: "Which contracts does each dispatcher carry?", Parts: []string{"Communications"}},
	{
		Title: "Routes",
		Help:  "Which pool serves each contract? A farm with one pool needs no routes.",
		Parts: []string{"Route"},
	},
	{
		Title: "Certificates",
		Help:  "For which web sites does the dispatcher terminate TLS?",
		Parts: []string{"Certificate"},
	},
}

var layoutDispatcher = &Element{
	Name: "ND", Label: "Dispatcher", Help: "One of the farm's dispatchers.",
	Children: []Child{
		one(leaf("NdAddr", machineType, "Address", "The dispatcher's address, as the farm has it.").
			withGuidance(Guidance{Names: true, Refers: ADispatcher})),
		zeroOrMore(leaf("SLA", pathType, "Contract",
			"A contract that the dispatcher carries. "+
				"A contract on several dispatchers counts once for the farm, and is split evenly among them.").
			withGuidance(Guidance{Refers: AContract})),
		zeroOrMore(route),
	},
}

var route = &Element{
	Name: "Route", Label: "Route",
	Help: "Picks the pool for a contract's services, on every dispatcher, wherever it is written. " +
		"A farm's only pool needs none.",
	Attributes: []Attribute{
		{
			Name: "SLA", Type: pathType, Required: true, Guidance: Guidance{Names: true, Refers: AContract},
			Label: "Contract", Help: "The contract's file.",
		},
		{
			Name: "Service", Type: textType, Guidance: Guidance{Names: true, Refers: AService},
			Label: "Service",
			Help:  "The service to route. Without it, the route is for every service that has no route of its own.",
		},
		{
			Name: "Pool", Type: textType, Required: true, Guidance: Guidance{Refers: APool},
			Label: "Pool", Help: "The pool that serves it.",
		},
	},
}

var certificate = &Element{
	Name: "Certificate", Label: "Certificate",
	Help: "Makes the dispatchers terminate a web site's TLS, and send plain HTTP to its servers. " +
		"Without a certificate, TLS is passed through.",
	Attributes: []Attribute{
		route.Attributes[0],
		{
			Name: "Service", Type: textType, Guidance: Guidance{Names: true, Refers: AService},
			Label: "Service",
			Help: "The web site. Without it, " +
				"the certificate is for every encrypted web site that has no certificate of its own.",
		},
		{
			Name: "File", Type: pathType, Required: true,
			Label: "Certificate file", Help: "The certificate and its chain, in PEM.",
		},
		{
			Name: "Key", Type: pathType,
			Label: "Key file", Help: "The private key, in PEM, if the certificate file does not have it.",
		},
	},
}
