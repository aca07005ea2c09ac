package schema

// Contract is the agreement between a provider and one customer.
var Contract = &Model{Name: "contract", Root: &Element{
	Name: "ESLA", Label: "Contract", Help: "An agreement between a provider and one customer.",
	Attributes: []Attribute{versionAttribute},
	Children:   []Child{one(informationSection), one(roleSection), one(servicesSection)},
}}

var informationSection = &Element{
	Name: "InformationSection", Label: "Name and term", Help: "What the contract is called, and when it runs.",
	Children: []Child{
		one(leaf("ContractName", textType, "Contract name", "A name that no other contract in the site has.")),
		optional(&Element{
			Name: "Duration", Label: "Term", Help: "When the contract runs. Without it, the contract has no start and no end.",
			Attributes: []Attribute{{
				Name: "TimeZone", Type: zoneType, Default: "UTC",
				Label: "Time zone", Help: "The zone of these dates, and of windows that name none.",
			}},
			Children: []Child{
				optional(leaf("StartDate", dateType, "First day", "The first day on which the contract is in force.")),
				optional(leaf("EndDate", dateType, "Last day", "The last day on which the contract is in force.")),
			},
		}),
	},
}

var roleType = choiceType("role", []string{"Customer", "Server", "Arbitrator"},
	map[string]string{"service provider": "Server", "serviceprovider": "Server", "provider": "Server"})

var roleSection = &Element{
	Name: "RoleSection", Label: "Parties", Help: "The parties. A contract needs a customer and a provider.",
	Children: []Child{oneOrMore(&Element{
		Name: "Role", Label: "Party", Help: "One party to the contract.",
		Attributes: []Attribute{{
			Name: "Name", Type: roleType, Default: "Customer",
			Label: "Role", Help: "`Server` is the provider, and may be written `service provider`.",
		}},
		Children: []Child{one(rolePlayer)},
	})},
}

var rolePlayer = &Element{
	Name: "RolePlayer", Label: "Organisation", Help: "The organisation in this role.",
	Attributes: []Attribute{
		{Name: "MemberId", Type: noteType, Required: true, Label: "Identifier", Help: "Its registered identifier, such as a DUNS number."},
		{Name: "IdCodeType", Type: noteType, Required: true, Label: "Kind of identifier", Help: "The register that the identifier is from."},
	},
	Children: []Child{
		one(leaf("OrganizationName", textType, "Name", "The organisation's name.")),
		oneOrMore(contact),
	},
}

var contact = &Element{
	Name: "Contact", Label: "Contact", Help: "A person or desk that speaks for the organisation.",
	Attributes: []Attribute{
		{Name: "Type", Type: textType, Required: true, Label: "Kind of contact", Help: "What to contact them about, such as `MainContact`."},
	},
	Children: []Child{
		one(leaf("Name", textType, "Name", "The person or desk.")),
		one(&Element{
			Name: "Address", Label: "Postal address", Help: "Where letters go.",
			Children: []Child{
				oneOrMore(leaf("AddressLine", noteType, "Street", "A line of the street address.")),
				one(leaf("City", noteType, "City", "The city or town.")),
				one(leaf("State", noteType, "State", "The state, province or county.")),
				one(leaf("Zip", noteType, "Postcode", "The postal code.")),
				one(leaf("Country", noteType, "Country", "The country.")),
			},
		}),
		one(leaf("EMail", mailType, "Mail", "Where mail goes.")),
		one(leaf("Telephone", noteType, "Telephone", "The telephone number.")),
		one(leaf("Fax", noteType, "Fax", "The fax number.")),
	},
}
