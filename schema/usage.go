package schema

import (
	"fmt"
	"math"

	"example.com/esla/internal/base/spelling"
)

var transferAllowance = &Element{
	Name: "TransferAllowance", Guidance: extra, Label: "Transfer allowance",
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
			Name: "Per", Type: sizeUnitType, Default: "1 GB", Guidance: unless("@ThenBandwidth"),
			Label: "Prices are per", Help: "The unit that the bands' prices are for.",
		},
		rounding(unless("@ThenBandwidth")),
		{
			Name: "ThenBandwidth", Type: bandwidthType, Guidance: unless("TransferBand"), Label: "Then at most",
			Help: "In place of bands, each service's maximum bandwidth for the rest of the month.",
		},
	},
	Children: []Child{zeroOrMore(overageBand("TransferBand", sizeUnitType, "@ThenBandwidth"))},
	Recipes: []Recipe{
		{
			Label: "then a price for each GB", Help: "One price for all transfer beyond it.",
			XML: `<TransferAllowance><TransferBand/></TransferAllowance>`,
		},
		{
			Label: "then three bands", Help: "The next 10 TB, 40 TB more, and the rest.",
			XML: `<TransferAllowance><TransferBand Next="10 TB"/><TransferBand Next="40 TB"/><TransferBand/>` +
				`</TransferAllowance>`,
		},
		{
			Label: "then slower", Help: "No overage, but a lower maximum bandwidth.",
			XML: `<TransferAllowance ThenBandwidth="10 Mbit/s"/>`,
		},
	},
}

var requestAllowance = &Element{
	Name: "RequestAllowance", Guidance: extra, Label: "Request allowance",
	Help: "The requests that each month's price includes. " + pooledHelp,
	Attributes: []Attribute{
		{
			Name: "Included", Type: requestCountType, Required: true, Guidance: startsAs("1000000"),
			Label: "Included", Help: "The requests that the month's price includes.",
		},
		{
			Name: "Per", Type: requestUnitType, Default: "1000000", Guidance: unless("@ThenThroughput"),
			Label: "Prices are per", Help: "The number of requests that the bands' prices are for.",
		},
		rounding(unless("@ThenThroughput")),
		{
			Name: "ThenThroughput", Type: throughputType, Guidance: unless("RequestBand"), Label: "Then at most",
			Help: "In place of bands, each service's maximum throughput for the rest of the month.",
		},
	},
	Children: []Child{zeroOrMore(overageBand("RequestBand", requestUnitType, "@ThenThroughput"))},
	Recipes: []Recipe{
		{
			Label: "then by the million", Help: "A price for each further million or part.",
			XML: `<RequestAllowance Rounding="up"><RequestBand/></RequestAllowance>`,
		},
		{
			Label: "then slower", Help: "No overage, but a lower maximum throughput.",
			XML: `<RequestAllowance ThenThroughput="10/s"/>`,
		},
	},
}

const pooledHelp = "Outside a service, it is pooled over the services that have none of their own."

// overageBand returns the element for a band of an allowance. lowerMaximum names the alternative to bands.
func overageBand(name string, size *Type, lowerMaximum string) *Element {
	return &Element{
		Name: name, Guidance: Guidance{Ordered: true, Compact: true, Applies: without(lowerMaximum)},
		Label: "Overage band", Help: "The price of a part of the use beyond the allowance.",
		Attributes: []Attribute{
			{
				Name: "Next", Type: size, Guidance: Guidance{IfAbsent: "all the rest"}, Label: "For the next",
				Help: "The size of the band. The last band has none, and prices all the rest.",
			},
			{
				Name: "Price", Type: priceType, Required: true, Guidance: suchAs("0.08"),
				Label: "Price", Help: "What one unit costs in this band.",
			},
		},
	}
}

var committedRate = &Element{
	Name: "CommittedRate", Guidance: extra, Label: "Committed rate",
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
		rounding(Guidance{}),
	},
	Recipes: []Recipe{
		{Label: "then by 95th percentile", Help: "A price for each further Mbit/s.", XML: `<CommittedRate/>`},
	},
}

func rounding(guidance Guidance) Attribute {
	return Attribute{
		Name: "Rounding", Type: roundingType, Default: "none", Guidance: guidance, Label: "A part of a unit",
		Help: "Whether a part of a unit is charged in proportion (`none`), or as a whole (`up`).",
	}
}

// unless returns the guidance for a field that has no use beside a sibling.
func unless(sibling string) Guidance { return Guidance{Applies: without(sibling)} }

var (
	roundingType = choiceType("rounding", []string{"none", "up"}, nil).
			withLabels(map[string]string{"none": "In proportion", "up": "As a whole unit"})

	requestCountType = requestsType("requests", 0, "a number of requests", "2000000")
	requestUnitType  = requestsType("request-unit", 1, "a number of requests above 0", "1000000")
	sizeUnitType     = aboveZero(sizeType)
)

// requestsType returns the type of a count of requests. Its error gives an example, because its range is too wide to
// be of help.
func requestsType(name string, minimum int, noun, example string) *Type {
	t := countType(name, minimum, min(1e15, math.MaxInt), example)
	count := t.canonical
	t.canonical = func(text string) (string, error) {
		value, err := count(text)
		if err == nil {
			return value, nil
		}
		if _, advice := spelling.SplitAdvice(err); advice != "" {
			return value, err
		}
		return value, fmt.Errorf("%q is not %s: write it like %s", text, noun, example)
	}
	return t
}

// aboveZero returns a type that has the values of an ordered type, but for zero.
func aboveZero(t *Type) *Type {
	narrowed := *t
	narrowed.Name += "-above-0"
	narrowed.Help += " It must be more than 0."
	narrowed.canonical = func(text string) (string, error) {
		value, err := t.canonical(text)
		if err == nil && t.size(value) == 0 {
			return value, fmt.Errorf("%q is nothing at all: write more than 0, like %s", text, t.Example)
		}
		return value, err
	}
	return &narrowed
}
