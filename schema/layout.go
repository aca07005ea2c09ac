package schema

// Layout places contracts on dispatchers, and services on pools.
var Layout = &Model{Name: "layout", Root: &Element{
	Name: "DOC", Label: "Layout", Help: "Which contracts are in the site, and where they run.",
	Attributes: []Attribute{versionAttribute},
	Children: []Child{
		one(&Element{
			Name: "Communications", Label: "Dispatchers", Help: "The contracts of each dispatcher.",
			Children: []Child{zeroOrMore(layoutDispatcher), zeroOrMore(route)},
		}),
		zeroOrMore(route),
	},
}}

var layoutDispatcher = &Element{
	Name: "ND", Label: "Dispatcher", Help: "One of the farm's dispatchers.",
	Children: []Child{
		one(dispatcherAddress),
		zeroOrMore(leaf("SLA", pathType, "Contract",
			"A contract that it carries. One on several dispatchers counts once for the farm, and evenly for each of them.")),
		zeroOrMore(route),
	},
}

var route = &Element{
	Name: "Route", Label: "Route",
	Help: "Picks the pool for a contract's services, on every dispatcher, wherever it is written. A farm's only pool needs none.",
	Attributes: []Attribute{
		{Name: "SLA", Type: pathType, Required: true, Label: "Contract", Help: "The contract's file."},
		{Name: "Service", Type: textType, Label: "Service", Help: "One service. Without it, all those with no route of their own."},
		{Name: "Pool", Type: textType, Required: true, Label: "Pool", Help: "The pool that serves it."},
	},
}
