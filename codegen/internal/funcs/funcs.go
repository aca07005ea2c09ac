// Package funcs holds the functions that templates may call, in addition to those of text/template. They
// quote text for each target's syntax, convert quantities, and do whole-number arithmetic.
package funcs

import (
	"errors"
	"fmt"
	"strings"
	"text/template"

	"example.com/esla/model/quantity"
)

// function is one template function, with its line in the template reference. Many of the implementations
// take arguments of type any, because a template may pass a string, a number or a quantity.
type function struct {
	// usage is the function's name followed by its arguments.
	usage string
	call  any
	// returns describes the result.
	returns string
}

func define(usage string, call any, returns string) function {
	return function{usage: usage, call: call, returns: returns}
}

var functions = []function{
	define("comment TEXT", comment, "the text as one printable line, to follow a `#`"),
	define("json VALUE", toJSON, "the value as JSON, which is also valid YAML, and a valid PromQL string"),
	define("shell TEXT", quoteShell, "the text as one word for a POSIX shell"),
	define("haproxy TEXT", quoteHAProxy,
		"the text as one argument for HAProxy. Where HAProxy reads a log format, double each `%` too"),
	define("nginx TEXT", quoteNginx,
		"the text as one argument for nginx. nginx cannot escape `$`, so that becomes `＄`"),
	define("markdown TEXT", quoteMarkdown, "the text as a line or a table cell of Markdown"),
	define("csv TEXT", quoteCSV, "the text as a quoted field that no spreadsheet runs as a formula"),
	define("literal TEXT", literal,
		"the text, escaped so that another program's `{{ }}` templates, such as Prometheus's, leave it unchanged"),
	define("shorten N TEXT", shorten, "at most the first N characters of the text"),
	define("join SEPARATOR LIST", join, "the items of the list, with the separator between them"),
	define("hasPrefix PREFIX TEXT", hasPrefix, "whether the text starts with the prefix"),
	define("matches PATTERN TEXT", matches, "whether the text contains a match of the regular expression"),
	define("trimPrefix PREFIX TEXT", trimPrefix, "the text without the prefix"),

	define("bytes AMOUNT", toInt, "a bandwidth or a size in bytes, as a number"),
	define("bits AMOUNT", bits, "a bandwidth or a size in bits, as a number"),
	define("inBits BANDWIDTH", quantity.Bandwidth.Bits,
		"text such as `100 Mbit/s`. By default a bandwidth prints in bytes: `12.5 MB/s`"),
	define("size BYTES", size, "text such as `1.5 TB`"),
	define("perSecond THROUGHPUT", quantity.Throughput.Decimal, "the requests per second, as a decimal"),
	define("requestsIn SECONDS THROUGHPUT", requestsIn, "the number of requests in that many seconds, rounded down"),
	define("periodFor THROUGHPUT", periodFor,
		"the first period among 1, 2, 10, 20, 60, 120, 3600 and 7200 seconds that holds two or more requests, "+
			"and in which rounding down to whole requests loses at most 1%; or else 86400"),
	define("seconds DURATION", seconds, "the duration in whole seconds, rounded up"),
	define("minutes DURATION", minutes, "the duration in whole minutes, rounded up"),
	define("duration DURATION", quantity.FormatDuration, "text such as `10 min`"),
	define("percent RATIO", quantity.Ratio.Percent,
		"text such as `99.9%`. By default a ratio prints as an exact decimal: `0.999`"),

	define("add N N…", variadic(add), "the sum of whole numbers, which may be amounts or values"),
	define("sub N N…", variadic(subtract), "the first number minus the others"),
	define("mul N N…", variadic(multiply), "the product of the numbers"),
	define("div N N…", variadic(divide), "the first number divided by the others, rounded down"),
	define("min N N…", variadic(minimum), "the smallest of the numbers"),
	define("max N N…", variadic(maximum), "the largest of the numbers"),
	define("atLeast VERSION VALUE", atLeast, "whether the value is that version or a later one"),
	define("fail TEXT", fail, "nothing: it stops the run with this message"),
}

func fail(message string) (string, error) { return "", errors.New(message) }

// All returns the functions by name.
func All() template.FuncMap {
	all := template.FuncMap{}
	for _, f := range functions {
		name, _, _ := strings.Cut(f.usage, " ")
		all[name] = f.call
	}
	return all
}

// Reference returns a Markdown table of the functions.
func Reference() string {
	lines := []string{"| Function | Returns |", "|---|---|"}
	for _, f := range functions {
		lines = append(lines, fmt.Sprintf("| `%s` | %s |", f.usage, f.returns))
	}
	return strings.Join(lines, "\n") + "\n"
}
