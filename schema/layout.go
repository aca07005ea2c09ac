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
	{"Contracts", "Which contracts does each dispatcher carry?", []string{"Communications"}},
	{"Routes", "Which pool serves each contract? A farm with one pool needs no routes.", []string{"Route"}},
	{"Certificates", "Which web sites have their TLS ended at the dispatcher?", []string{"Certificate"}},
}

var layoutDispatcher = &Element{
	Name: "ND", Label: "Dispatcher", Help: "One of the farm's dispatchers.",
	Children: []Child{
		one(leaf("NdAddr", machineType, "Address", "The dispatcher's address, as the farm has it.").
			guided(Guidance{Names: true, Refers: ADispatcher})),
		zeroOrMore(leaf("SLA", pathType, "Contract",
			"A contract that it carries. One on several dispatchers counts once for the farm, and evenly for each of them.").
			guided(Guidance{Refers: AContract})),
		zeroOrMore(route),
	},
}

var route = &Element{
	Name: "Route", Label: "Route",
	Help: "Picks the pool for a contract's services, on every dispatcher, wherever it is written. A farm's only pool needs none.",
	Attributes: []Attribute{
		{Name: "SLA", Type: pathType, Required: true, Guidance: Guidance{Names: true, Refers: AContract},
			Label: "Contract", Help: "The contract's file."},
		{Name: "Service", Type: textType, Guidance: Guidance{Names: true, Refers: AService},
			Label: "Service", Help: "One service. Without it, all those with no route of their own."},
		{Name: "Pool", Type: textType, Required: true, Guidance: Guidance{Refers: APool}, Label: "Pool", Help: "The pool that serves it."},
	},
}

var certificate = &Element{
	Name: "Certificate", Label: "Certificate",
	Help: "Has the dispatchers end a web site's TLS, and speak plain HTTP to its servers. Without one, TLS is passed through.",
	Attributes: []Attribute{
		route.Attributes[0],
		{Name: "Service", Type: textType, Guidance: Guidance{Names: true, Refers: AService}, Label: "Service", Help: "One web site. Without it, all the encrypted ones with none of their own."},
		{Name: "File", Type: pathType, Required: true, Label: "Certificate file", Help: "The certificate and its chain, in PEM."},
		{Name: "Key", Type: pathType, Label: "Key file", Help: "The private key, in PEM, if the other file does not have it."},
	},
}
