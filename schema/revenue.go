package schema

import (
	"fmt"

	"example.com/esla/model/quantity"
)

var surge = &Element{
	Name: "Surge", Guidance: detail, Label: "Normal and surge terms",
	Help: "A normal request rate, with a penalty for serving less, and a surge rate, " +
		"with a reward for serving more. Neither is a guarantee, so they may be sold past the pool's throughput.",
	Attributes: []Attribute{
		{
			Name: "Normal", Type: throughputType, Required: true,
			Label: "Normal throughput",
			Help:  "The rate below which the provider pays for each request that is not served.",
		},
		{
			Name: "Limit", Type: throughputType, Required: true,
			Label: "Surge throughput",
			Help:  "The rate up to which the customer pays for each request above the normal one.",
		},
		{
			Name: "Within", Type: durationType, Required: true,
			Label: "Within", Help: "How soon a request must be answered, its wait included.",
		},
		{
			Name: "Percentile", Type: percentileType, Default: "90%",
			Label: "For this share",
			Help: "The share of requests that must be in time. " +
				"If it is missed, only on-time requests count as served, plus the allowed late share.",
		},
		{
			Name: "Penalty", Type: priceType, Required: true,
			Label: "Penalty",
			Help:  "What the provider pays for each request that is not served, below the normal rate.",
		},
		{
			Name: "Reward", Type: priceType, Required: true,
			Label: "Reward", Help: "What the customer pays for each request that is served above the normal rate.",
		},
		{
			Name: "Interval", Type: durationType, Default: "5 min",
			Label: "Settled every", Help: "The interval over which the rates are measured and settled.",
		},
	},
}

var sessions = &Element{
	Name: "Sessions", Guidance: detail, Label: "User sessions",
	Help: "Admits and bills the site's users by the session. Every request of an accepted session is served.",
	Attributes: []Attribute{
		{
			Name: "Requests", Type: positiveType, Required: true,
			Label: "Requests", Help: "How many requests a session has. The next request starts another session.",
		},
		{
			Name: "Rate", Type: rateType, Required: true,
			Label: "Rate", Help: "The rate at which a session sends its requests.",
		},
		{
			Name: "Wait", Type: durationType, Required: true,
			Label: "Mean wait", Help: "The longest that a session's requests may wait for a server, on average.",
		},
		{
			Name: "Charge", Type: priceType, Required: true,
			Label: "Charge", Help: "What the customer pays for each session that is accepted.",
		},
		{
			Name: "Penalty", Type: priceType, Required: true,
			Label: "Penalty", Help: "What the provider pays for a session whose mean wait is too long.",
		},
		{
			Name: "PenaltyKind", Type: choiceType("penalty-kind", []string{"flat", "proportional"}, nil),
			Default: "flat",
			Label:   "The penalty is",
			Help:    "Whether the penalty is paid once, or for each second by which the mean wait is too long.",
		},
		{
			Name: "Timeout", Type: durationType, Default: "5 min",
			Label: "Ends after", Help: "The idle time after which a session is over.",
		},
	},
}

var credit = &Element{
	Name: "Credit", Guidance: detail, Label: "Credit",
	Help: "What the customer gets back for the provider's violations, " +
		"beside the penalties of surge terms and user sessions.",
	Attributes: []Attribute{
		{
			Name: "Each", Type: priceType, Default: "0",
			Label: "Credit for each violation", Help: "The amount for each violation.",
		},
		{
			Name: "PerHour", Type: priceType, Default: "0",
			Label: "Credit for each hour", Help: "The amount for each hour that a violation lasts.",
		},
		{
			Name: "Limit", Type: fractionType,
			Label: "Credit limit",
			Help:  "The maximum credit in one statement, as a share of the service's price in that statement.",
		},
	},
}

var rateType = &Type{
	Name: "rate", Example: "2/s", pattern: throughputType.pattern, size: throughputType.size,
	withUnit: throughputType.withUnit,
	Help:     "A throughput above 0.",
	canonical: func(text string) (string, error) {
		rate, err := quantity.ParseThroughput(text)
		if err != nil {
			return text, err
		}
		if rate == 0 {
			return text, fmt.Errorf("%q is no rate at all: write one like 2/s", text)
		}
		return text, nil
	},
}

// poolPolicies are the attributes of a pool that say how its requests are admitted and scheduled.
var poolPolicies = []Attribute{
	{
		Name: "Scheduling", Type: choiceType("scheduling", []string{"shares", "fcfs", "priority"}, nil),
		Default: "shares", Guidance: detail,
		Label: "Scheduling",
		Help: "Which request goes next, after those that are guaranteed: " +
			"by shares, by arrival, or by priority and then the stricter objective.",
	},
	{
		Name:    "SurgePolicy",
		Type:    choiceType("surge-policy", []string{"percentile", "chebyshev", "markov", "static"}, nil),
		Default: "percentile", Guidance: detail,
		Label: "Surge policy",
		Help: "The bound by which surge terms are planned each cycle, " +
			"or `static` to keep the plan that was generated.",
	},
	{
		Name: "SessionPolicy",
		Type: choiceType("session-policy",
			[]string{"lending", "admit-all", "threshold", "current-state", "long-run"}, nil),
		Default: "lending", Guidance: detail, Label: "Session policy", Help: "Which user sessions are accepted.",
	},
	{
		Name: "Discipline", Type: choiceType("discipline", []string{"first-come", "processor-sharing"}, nil),
		Default: "first-come", Guidance: detail,
		Label: "Servers work",
		Help:  "Whether a request has its slot's full speed, or a server divides its speed among all its requests.",
	},
	{
		Name: "Utilisation", Type: percentileType, Default: "95%", Guidance: detail,
		Label: "Planned use",
		Help:  "The maximum share of its capacity that a service with surge terms is planned to use.",
	},
	{
		Name: "Season", Type: durationType, Default: "24 h", Guidance: detail,
		Label: "Season", Help: "The time after which load is expected to repeat.",
	},
	{
		Name: "SessionLimit", Type: positiveType, Default: "10000", Guidance: detail,
		Label: "Session limit", Help: "How many user sessions each dispatcher remembers.",
	},
}
