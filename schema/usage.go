package schema

import (
	"fmt"
	"math"
)

var transferAllowance = &Element{
	Name: "TransferAllowance", Label: "Transfer allowance",
	Help: "The data that each month's price includes. " + pooledHelp,
	Attributes: []Attribute{
		{
			Name: "Included", Type: sizeType, Required: true, Guidance: startsAs("1 TB"),
			Label: "Included", Help: "The data that the month's price includes.",
		},
		{
			Name: "Direction", Type: choiceType("direction", []string{"out", "in", "both"}, nil), Default: "out",
			Label: "Direction", Help: "Which bytes count: those sent out to clients, those that come in, or both.",
		},
		{
			Name: "Per", Type: sizeUnitType, Default: "1 GB",
			Label: "Prices are per", Help: "The unit that the bands' prices are for.",
		},
		roundingAttribute,
		{
			Name: "ThenBandwidth", Type: bandwidthType, Label: "Or then at most",
			Help: "In place of bands, each service's maximum bandwidth for the rest of the month.",
		},
	},
	Children: []Child{zeroOrMore(overageBand("TransferBand", sizeUnitType))},
}

var requestAllowance = &Element{
	Name: "RequestAllowance", Label: "Request allowance",
	Help: "The requests that each month's price includes. " + pooledHelp,
	Attributes: []Attribute{
		{
			Name: "Included", Type: requestCountType, Required: true, Guidance: startsAs("1000000"),
			Label: "Included", Help: "The requests that the month's price includes.",
		},
		{
			Name: "Per", Type: requestUnitType, Default: "1000000",
			Label: "Prices are per", Help: "The number of requests that the bands' prices are for.",
		},
		roundingAttribute,
		{
			Name: "ThenThroughput", Type: throughputType, Label: "Or then at most",
			Help: "In place of bands, each service's maximum throughput for the rest of the month.",
		},
	},
	Children: []Child{zeroOrMore(overageBand("RequestBand", requestUnitType))},
}

const pooledHelp = "Outside a service, it is pooled over the services that have none of their own."

func overageBand(name string, size *Type) *Element {
	return &Element{
		Name: name, Guidance: Guidance{Ordered: true},
		Label: "Overage band", Help: "The price of a part of the use beyond the allowance.",
		Attributes: []Attribute{
			{
				Name: "Next", Type: size, Label: "For the next",
				Help: "The size of the band. The last band has none, and prices all the rest.",
			},
			{Name: "Price", Type: priceType, Required: true, Label: "Price", Help: "What one unit costs in this band."},
		},
	}
}

var committedRate = &Element{
	Name: "CommittedRate", Label: "Committed rate",
	Help: "Percentile billing. A sample is the higher of the mean rates in and out over 5 minutes. " +
		"The month's highest samples are dropped, and the next is billed.",
	Attributes: []Attribute{
		{
			Name: "Bandwidth", Type: bandwidthType, Required: true, Guidance: startsAs("100 Mbit/s"),
			Label: "Committed rate", Help: "The rate that the month's price includes.",
		},
		{
			Name: "Price", Type: priceType, Required: true,
			Label: "Price above it", Help: "The price for a month of each unit above the committed rate.",
		},
		{
			Name: "Per", Type: aboveZero(bandwidthType), Default: "1 Mbit/s",
			Label: "Per", Help: "The unit that the price is for.",
		},
		{
			Name: "Percentile", Type: percentileType, Default: "95%",
			Label: "Percentile", Help: "At 95%, the highest 5% of the month's samples are dropped.",
		},
		roundingAttribute,
	},
}

var roundingAttribute = Attribute{
	Name:    "Rounding",
	Default: "none",
	Type: choiceType("rounding", []string{"none", "up"}, nil).
		withLabels(map[string]string{"none": "In proportion", "up": "As a whole unit"}),
	Label: "A part of a unit",
	Help:  "Whether a part of a unit is charged in proportion (`none`), or as a whole (`up`).",
}

var (
	requestCountType = countType("requests", 0, min(1e15, math.MaxInt), "2000000")
	requestUnitType  = countType("request-unit", 1, min(1e15, math.MaxInt), "1000000")
	sizeUnitType     = aboveZero(sizeType)
)

// aboveZero returns a type that has the values of an ordered type, but for zero.
func aboveZero(t *Type) *Type {
	narrowed := *t
	narrowed.Name += "-above-0"
	narrowed.Help += " It must be more than 0."
	narrowed.canonical = func(text string) (string, error) {
		value, err := t.canonical(text)
		if err == nil && t.size(value) == 0 {
			return value, fmt.Errorf("%q must be more than 0", text)
		}
		return value, err
	}
	return &narrowed
}
