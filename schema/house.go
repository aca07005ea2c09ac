package schema

// House is the model of a house model: a provider's own defaults and restrictions for its contracts.
var House = &Model{Name: "house", Steps: houseSteps, Root: &Element{
	Name: "HouseModel", Label: "House model", Help: "What this provider's contracts start with, and what they may say.",
	Attributes: []Attribute{versionAttribute},
	Children: []Child{
		optional(&Element{
			Name:  "Provider",
			Label: "Provider", Help: "Your own company, which every new contract gets as its provider.",
			Attributes: rolePlayer.Attributes, Children: rolePlayer.Children,
		}),
		zeroOrMore(houseField), zeroOrMore(houseRule), zeroOrMore(houseGrade),
	},
}}

var houseSteps = []Step{
	{Title: "Provider", Help: "Who are you, as your contracts name you?", Parts: []string{"Provider"}},
	{Title: "Fields", Help: "Which fields of a contract get a default, or are narrowed?", Parts: []string{"Field"}},
	{Title: "Rules", Help: "Which fields need others, or rule them out?", Parts: []string{"Rule"}},
	{Title: "Grades", Help: "Which ready-made services do you sell?", Parts: []string{"Grade"}},
}

var (
	fieldType = &Type{
		Name: "field", Example: "HTTPService/Port",
		Help: "The end of a path in a contract, with `@` before an attribute: " +
			"`Port`, `HTTPService/Port`, `Report/@Type`.",
	}
	valueType = &Type{Name: "value", Help: "A value of the field that `Path` names, written as in a contract."}

	aValue = Guidance{Refers: AValue}
	aBound = Guidance{Refers: ABound}

	pathAttribute = Attribute{
		Name: "Path", Type: fieldType, Required: true, Guidance: Guidance{Names: true, Refers: AField},
		Label: "Contract field", Help: "The part of a contract that this is about.",
	}
	sinceAttribute = Attribute{
		Name: "Since", Type: dateType, Guidance: detail,
		Label: "Applies since", Help: "Contracts that started before this day are exempt.",
	}
)

var houseField = &Element{
	Name: "Field", Label: "Field", Help: "Gives a field of the contract a default, or narrows it.",
	Attributes: []Attribute{
		pathAttribute,
		{
			Name: "Default", Type: valueType, Guidance: aValue,
			Label: "Default", Help: "The field's initial value in the editor.",
		},
		{
			Name: "Minimum", Type: valueType, Guidance: aBound,
			Label: "Minimum", Help: "The lowest value that the field may have.",
		},
		{
			Name: "Maximum", Type: valueType, Guidance: aBound,
			Label: "Maximum", Help: "The highest value that the field may have.",
		},
		{
			Name: "Presence", Type: choiceType("presence", []string{"optional", "required", "forbidden"}, nil),
			Default: "optional",
			Label:   "Presence", Help: "Whether a contract must have the field, or must not.",
		},
		{Name: "Message", Type: textType, Label: "Message", Help: "Your reason, shown when a contract breaks this."},
		sinceAttribute,
	},
	Children: []Child{zeroOrMore(leaf("Choice", valueType, "Choice",
		"A value that the field may have. If there are any, no other is allowed.").withGuidance(aValue))},
}

var houseRule = &Element{
	Name:  "Rule",
	Label: "Rule",
	Help:  "Ties one part of a contract to others, within the nearest level, service or contract that holds both.",
	Attributes: []Attribute{
		{
			Name: "Message", Type: textType, Required: true, Guidance: naming,
			Label: "Message", Help: "What to say when a contract breaks the rule.",
		},
		sinceAttribute,
	},
	Children: []Child{
		one(condition("If", "If a contract has", "The part that makes the rule apply.", Attribute{
			Name: "AtLeast", Type: valueType, Guidance: aBound,
			Label: "Or at least", Help: "Only values from this one up count.",
		})),
		zeroOrMore(condition("Requires", "It must have", "A part that must then be there.")),
		zeroOrMore(condition("Excludes", "It must not have", "A part that must then not be there.")),
	},
	Groups: []Group{{Rule: AtLeastOne, Names: []string{"Requires", "Excludes"}, Noun: "consequence"}},
}

// condition returns an element of a Rule that names a contract field and, optionally, a value.
func condition(name, pathLabel, help string, more ...Attribute) *Element {
	path := pathAttribute
	path.Label = pathLabel
	return &Element{
		Name: name, Label: name, Help: help,
		Attributes: append([]Attribute{
			path,
			{
				Name: "Is", Type: valueType, Guidance: aValue,
				Label: "With the value", Help: "Only this value counts. Without it, any does.",
			},
		}, more...),
	}
}

var houseGrade = &Element{
	Name: "Grade", Label: "Grade", Help: "A ready-made service, which an account manager picks by name.",
	Attributes: []Attribute{
		{
			Name: "Name", Type: textType, Required: true, Guidance: uniqueName("Gold"),
			Label: "Grade name", Help: "A name that no other grade has.",
		},
		{Name: "Description", Type: textType, Label: "Description", Help: "A line that helps to choose it."},
	},
	Children: append([]Child{
		optional(priority), optional(benchmarkValue),
		zeroOrMore(reportTo(Attribute{
			Name: "Recipient", Type: mailType,
			Label: "Recipient", Help: "Where the report goes, if not to the customer's first contact.",
		})),
		oneOrMore(event),
	}, monthlyTerms...),
}
