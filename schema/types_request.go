package schema

import (
	"fmt"
	"strings"

	"golang.org/x/net/http/httpguts"

	"example.com/esla/internal/base/address"
	"example.com/esla/model/quantity"
)

var (
	urlPathType = &Type{
		Name: "url-path", Example: "/search/*", pattern: `[/*].*`,
		Help: "A path that starts with `/`, after percent-decoding. A `*` stands for anything: `/cart/*`, `*.jpg`.",
		canonical: func(text string) (string, error) {
			if strings.IndexAny(text, "/*") != 0 || strings.Contains(text, "?") {
				return "", fmt.Errorf("%q is not a path: write it like /search/*, with no host and no query", text)
			}
			return text, nil
		},
	}
	methodType = &Type{
		Name: "method", Example: "POST", pattern: `[^a-z ]+`, Help: "One HTTP method: `GET`, `POST`.",
		canonical: func(text string) (string, error) {
			if !httpguts.ValidHeaderFieldName(text) {
				return "", fmt.Errorf("%q is not one method: write it like POST", text)
			}
			return strings.ToUpper(text), nil
		},
	}
	headerType = &Type{
		Name: "header", Example: "X-Plan: gold",
		Help: "A name, for any value, or a name and a value in which `*` stands for anything: " +
			"`Authorization`, `X-Plan: gold`, `Cookie: *member=1*`.",
		canonical: func(text string) (string, error) {
			if name, _, _ := strings.Cut(text, ":"); !httpguts.ValidHeaderFieldName(name) {
				return "", fmt.Errorf("%q is not a header: write it like X-Plan: gold", text)
			}
			return text, nil
		},
	}
	percentileType = &Type{
		Name: "percentile", Example: "95%", pattern: fractionType.pattern, size: fractionType.size,
		withUnit: fractionType.withUnit,
		Help:     "A fraction above 0 and below 100%.",
		canonical: func(text string) (string, error) {
			share, err := quantity.ParseFraction(text)
			if err != nil {
				return text, err
			}
			if share == 0 || share == quantity.One {
				return text, fmt.Errorf("%q is none or all, which no queue can promise: write it like 99.9%%", text)
			}
			return text, nil
		},
	}
	exponentType = &Type{
		Name: "exponent", Example: "1.5", pattern: numberPattern, size: weightType.size,
		Help: "A number above 0, and at most 4.",
		canonical: func(text string) (string, error) {
			power, err := parseWeight(text)
			if err != nil {
				return text, err
			}
			if power > 4*quantity.One {
				return text, fmt.Errorf("%q is too large: the most is 4", text)
			}
			return text, nil
		},
	}
	portRangeType = &Type{
		Name: "port-range", Example: "30000-30099", pattern: `[0-9]+-[0-9]+`,
		canonical: asPrinted(address.ParsePortRange),
		Help:      "The first and the last port of a range: `30000-30099`.",
	}
	yesNoType = choiceType("yes-or-no", []string{"no", "yes"},
		map[string]string{"true": "yes", "false": "no", "1": "yes", "0": "no"})
)
