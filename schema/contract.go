package schema

// Contract is the agreement between a provider and one customer.
var Contract = &Model{Name: "contract", Steps: contractSteps, Root: &Element{
	Name: "ESLA", Label: "Contract", Help: "An agreement between a provider and one customer.",
	Attributes: []Attribute{versionAttribute},
	Children: []Child{
		one(informationSection), one(roleSection), one(servicesSection),
		optional(price),
		optional(transferAllowance).labelled("Pooled transfer allowance"),
		optional(requestAllowance).labelled("Pooled request allowance"),
		zeroOrMore(freeClause),
	},
	Recipes: []Recipe{{XML: `<ESLA><RoleSection><Role Name="Customer"/><Role Name="Server"/></RoleSection></ESLA>`}},
}}

var contractSteps = []Step{
	{Title: "Parties", Help: "Who is the contract with?", Parts: []string{"RoleSection"}},
	{Title: "Term", Help: "When does it run?", Parts: []string{"InformationSection"}},
	{Title: "Services", Help: "What do you host for them?", Parts: []string{"ServicesSection"}},
	{Title: "Levels", Help: "What do you promise, and at which hours?", Parts: []string{"Event", "Class"}},
	{
		Title: "Uptime", Help: "What uptime do you promise each month?",
		Parts: []string{"MonthlyUptime", "Maintenance"},
	},
	{Title: "Reports", Help: "What are they told, and where does it go?", Parts: []string{"Report"}},
	{
		Title: "Price", Help: "What do they pay?", Extras: "an allowance, a committed rate or a clause",
		Parts: []string{"Price", "TransferAllowance", "RequestAllowance", "CommittedRate", "Clause"},
	},
}

var informationSection = &Element{
	Name: "InformationSection", Label: "Name and term", Help: "What the contract is called, and when it runs.",
	Children: []Child{
		one(leaf("ContractName", textType, "Contract name", "A name that no other contract in the site has.").
			withGuidance(Guidance{Echo: Echo{Of: "Customer", Name: "OrganizationName"}})),
		zeroOrMore(leaf("FormerName", textType, "Former name",
			"A name that the contract had before. The ledger needs it only if it cannot recognise a renamed contract.").
			withGuidance(detail)),
		optional(&Element{
			Name:  "Duration",
			Label: "Term", Help: "When the contract runs. Without it, the contract has no start and no end.",
			Attributes: []Attribute{{
				Name: "TimeZone", Type: zoneType, Default: "UTC",
				Label: "Time zone", Help: "The zone of these dates, and of windows that name none.",
			}, billingMonthAttribute},
			Children: []Child{
				optional(leaf("StartDate", dateType, "First day",
					"The first day on which the contract is in force.").withGuidance(startsAs(StartToday))),
				optional(leaf("EndDate", dateType, "Last day",
					"The last day on which the contract is in force, unless it renews.").
					withGuidance(startsAs(StartInAYear))),
				optional(renewal),
			},
		}),
	},
}

var roleType = choiceType("role", []string{"Customer", "Server", "Arbitrator"},
	map[string]string{"service provider": "Server", "serviceprovider": "Server", "provider": "Server"}).
	withLabels(map[string]string{"Server": "Provider"})

var roleSection = &Element{
	Name: "RoleSection", Label: "Parties", Help: "The parties. A contract needs a customer and a provider.",
	Children: []Child{oneOrMore(&Element{
		Name: "Role", Label: "Party", Help: "One party to the contract.",
		Attributes: []Attribute{{
			Name: "Name", Type: roleType, Default: "Customer", Guidance: Guidance{Names: true, Detail: true},
			Label: "Role", Help: "The party's role. The provider's is written `Server` or `service provider`.",
		}},
		Children: []Child{one(rolePlayer)},
		Recipes: []Recipe{
			{Label: "Arbitrator", Help: "A third party that settles disputes.", XML: `<Role Name="Arbitrator"/>`},
			{Label: "Customer", Help: "An organisation that buys the services.", XML: `<Role Name="Customer"/>`},
			{Label: "Provider", Help: "An organisation that hosts them.", XML: `<Role Name="Server"/>`},
		},
	})},
}

var rolePlayer = &Element{
	Name: "RolePlayer", Label: "Organisation", Help: "The organisation in this role.",
	Attributes: []Attribute{
		{
			Name: "MemberId", Type: textOrEmptyType, Required: true, Guidance: detail,
			Label: "Identifier", Help: "Its registered identifier, such as a DUNS number.",
		},
		{
			Name: "IdCodeType", Type: textOrEmptyType, Required: true, Guidance: detail,
			Label: "Kind of identifier", Help: "The register that the identifier is from.",
		},
	},
	Children: []Child{
		one(leaf("OrganizationName", textType, "Company name", "The organisation's name.").withGuidance(naming)),
		oneOrMore(contact),
	},
}

var contact = &Element{
	Name: "Contact", Label: "Contact", Help: "A person or department that speaks for the organisation.",
	Attributes: []Attribute{
		{
			Name: "Type", Type: textType, Required: true, Guidance: Guidance{Starter: "MainContact", Detail: true},
			Label: "Kind of contact", Help: "What to contact them about, such as `MainContact`.",
		},
	},
	Children: []Child{
		one(leaf("Name", textType, "Contact name", "The person or department.").withGuidance(naming)),
		one(&Element{
			Name: "Address", Label: "Postal address", Help: "Where letters go.",
			Children: []Child{
				oneOrMore(leaf("AddressLine", textOrEmptyType, "Street",
					"A line of the street address.").withGuidance(Guidance{Ordered: true})),
				one(leaf("City", textOrEmptyType, "City", "The city or town.")),
				one(leaf("State", textOrEmptyType, "State", "The state, province or county.").withGuidance(detail)),
				one(leaf("Zip", textOrEmptyType, "Postcode", "The postal code.")),
				one(leaf("Country", textOrEmptyType, "Country", "The country.")),
			},
		}),
		one(leaf("EMail", mailType, "Mail", "Where mail goes.")),
		one(leaf("Telephone", textOrEmptyType, "Telephone", "The telephone number.")),
		one(leaf("Fax", textOrEmptyType, "Fax", "The fax number.").withGuidance(detail)),
	},
}
