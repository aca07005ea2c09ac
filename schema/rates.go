package schema

var rateCard = &Element{
	Name:  "RateCard",
	Label: "Rate card", Help: "The prices from which contracts are quoted. Anything that has no price here is free.",
	Attributes: []Attribute{
		{Name: "Currency", Type: currencyType, Required: true, Label: "Currency", Help: "The currency of every price."},
		ratePeriodAttribute,
	},
	Children: []Child{
		optional(leaf("SetupFee", priceType, "Setup fee", "Charged once for each service.")),
		optional(leaf("ServiceFee", priceType, "Service fee", "Charged for each service, all through the term.")),
		optional(rate("BandwidthRate", bandwidthType, "1 Mbit/s", "Price of bandwidth",
			"The price of guaranteed bandwidth, while its level is in force.")),
		optional(rate("ThroughputRate", throughputType, "1/s", "Price of throughput",
			"The price of guaranteed throughput, in requests of weight 100, while its level is in force.")),
		optional(rate("StorageRate", sizeType, "1 GB", "Price of storage",
			"The price of storage, at all hours. A backup pays for each copy that is kept.")),
		optional(leaf("Reserve", fractionType, "Reserve",
			"The share of the price that is charged for reserved capacity: "+
				"that of levels which are on call or have a condition.").
			withDefault("0%")),
	},
}

var ratePeriodAttribute = Attribute{
	Name: "Every", Type: choiceType("billing-period", []string{"hour", "month"}, nil), Default: "hour",
	Label: "Prices are for each",
	Help:  "The time that a price buys. A month is the contract's billing month.",
}

// rate returns the element for the price of a unit of one resource.
func rate(name string, unit *Type, usualUnit, label, help string) *Element {
	return &Element{
		Name: name, Label: label, Help: help,
		Attributes: []Attribute{
			{Name: "Price", Type: priceType, Required: true, Label: "Price", Help: "What one unit costs."},
			{
				Name: "Per", Type: unit, Required: true, Guidance: startsAs(usualUnit),
				Label: "Per", Help: "The unit that the price is for.",
			},
		},
	}
}
