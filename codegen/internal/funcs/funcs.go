// Package funcs has the functions that templates may call, beside text/template's own.
package funcs

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"
	"time"
	"unicode/utf8"

	"example.com/esla/internal/base/escape"
	"example.com/esla/model/quantity"
)

// function is one function with its line in the reference. A template can pass
// any value, so that is what several of them take.
type function struct {
	name, arguments, gives string
	call                   any
}

var functions = []function{
	{"comment", "TEXT", "one printable line, for after a `#`", comment},
	{"json", "VALUE", "JSON, which is YAML too, and a PromQL string", toJSON},
	{"shell", "TEXT", "one word for a POSIX shell", func(v any) string { return escape.Word(text(v)) }},
	{"haproxy", "TEXT", "one argument for HAProxy. Where it reads a log format, double each `%` too", func(v any) string {
		return "'" + strings.ReplaceAll(comment(v), "'", `'\''`) + "'"
	}},
	{"nginx", "TEXT", "one argument for nginx, which has no way to write `$`, so that becomes `＄`", func(v any) string {
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "$", "＄").Replace(comment(v)) + `"`
	}},
	{"markdown", "TEXT", "a line or a table cell of Markdown", func(v any) string { return escape.Markdown(text(v)) }},
	{"csv", "TEXT", "a quoted field that no spreadsheet runs as a formula", func(v any) string { return escape.Cell(text(v)) }},
	{"literal", "TEXT", "text that a program's own `{{ }}` templates, such as Prometheus's, leave as it is", func(v any) string {
		return strings.ReplaceAll(comment(v), "{", `{{"{"}}`)
	}},
	{"shorten", "N TEXT", "its first N characters at most", func(n int, v any) string { return fmt.Sprintf("%.*s", n, text(v)) }},
	{"join", "SEPARATOR LIST", "the texts of a list, with a separator between them", func(separator string, list []string) string { return strings.Join(list, separator) }},
	{"hasPrefix", "PREFIX TEXT", "whether it starts so", func(prefix string, v any) bool { return strings.HasPrefix(text(v), prefix) }},
	{"matches", "PATTERN TEXT", "whether a regular expression is found in it", func(pattern string, v any) (bool, error) { return regexp.MatchString(pattern, text(v)) }},
	{"trimPrefix", "PREFIX TEXT", "it without that start", func(prefix string, v any) string { return strings.TrimPrefix(text(v), prefix) }},

	{"bytes", "AMOUNT", "a bandwidth or a size in bytes, as a number", whole},
	{"bits", "AMOUNT", "the same in bits", func(v any) (int64, error) { return fold(multiply, v, 8) }},
	{"inBits", "BANDWIDTH", "text such as `100 Mbit/s`. Printed as it is, a bandwidth is in bytes: `12.5 MB/s`", quantity.Bandwidth.Bits},
	{"size", "BYTES", "text such as `1.5 TB`", func(v any) (string, error) {
		bytes, err := whole(v)
		return quantity.Size(bytes).String(), err
	}},
	{"perSecond", "THROUGHPUT", "requests a second, as a decimal", quantity.Throughput.Decimal},
	{"requestsIn", "SECONDS THROUGHPUT", "the whole requests in so many seconds, rounded down", func(v any, rate quantity.Throughput) (int64, error) {
		seconds, err := whole(v)
		return requestsIn(seconds, rate), err
	}},
	{"periodFor", "THROUGHPUT", "the first of 1, 2, 10, 20, 60, 120, 3600, 7200 and 86400 seconds whose whole requests are two or more, and within 1% of it", periodFor},
	{"seconds", "DURATION", "whole seconds, rounded up", func(d time.Duration) int64 { return int64((d + time.Second - 1) / time.Second) }},
	{"minutes", "DURATION", "whole minutes, rounded up", func(d time.Duration) int64 { return int64((d + time.Minute - 1) / time.Minute) }},
	{"duration", "DURATION", "text such as `10 min`", quantity.FormatDuration},
	{"percent", "RATIO", "text such as `99.9%`. Printed as it is, a ratio is an exact decimal: `0.999`", quantity.Ratio.Percent},

	{"add", "N N…", "the sum of whole numbers, which may be amounts or values", folding(func(a, b int64) (int64, bool) { return a + b, true })},
	{"sub", "N N…", "the first less the others", folding(func(a, b int64) (int64, bool) { return a - b, true })},
	{"mul", "N N…", "their product", folding(multiply)},
	{"div", "N N…", "the first over the others, rounded down", folding(func(a, b int64) (int64, bool) { return a / max(b, 1), b > 0 })},
	{"min", "N N…", "the least", folding(func(a, b int64) (int64, bool) { return min(a, b), true })},
	{"max", "N N…", "the greatest", folding(func(a, b int64) (int64, bool) { return max(a, b), true })},
	{"atLeast", "VERSION VALUE", "whether the value is that version or a later one", atLeast},
	{"fail", "TEXT", "nothing: it stops the run with this message", func(message string) (string, error) { return "", errors.New(message) }},
}

// All gives the functions by name.
func All() template.FuncMap {
	all := template.FuncMap{}
	for _, f := range functions {
		all[f.name] = f.call
	}
	return all
}

// Reference describes the functions, in Markdown.
func Reference() string {
	lines := []string{"| Function | Gives |", "|---|---|"}
	for _, f := range functions {
		lines = append(lines, fmt.Sprintf("| `%s %s` | %s |", f.name, f.arguments, f.gives))
	}
	return strings.Join(lines, "\n") + "\n"
}

// text gives a value as a template prints it, and nothing for one that is absent.
func text(value any) string {
	if s, is := value.(string); is {
		return s
	}
	if v := reflect.Indirect(reflect.ValueOf(value)); v.IsValid() {
		return fmt.Sprint(v.Interface())
	}
	return ""
}

// comment ends in no backslash, which some readers take to join the next line on.
func comment(value any) string {
	line := escape.Line(text(value))
	if strings.HasSuffix(line, `\`) {
		return line + "."
	}
	return line
}

var quoting = strings.NewReplacer(`"`, `\"`, `\`, `\\`)

func toJSON(value any) (string, error) {
	if s, is := value.(string); is && !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return `"` + quoting.Replace(s) + `"`, nil
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	// YAML allows no raw DEL or C1 control, and JSON does not escape them.
	rest := strings.TrimSuffix(out.String(), "\n")
	safe := ""
	for {
		i := strings.IndexFunc(rest, func(r rune) bool { return r >= 0x7f && r <= 0x9f || r == '\ufeff' })
		if i < 0 {
			return safe + rest, err
		}
		r, size := utf8.DecodeRuneInString(rest[i:])
		rest, safe = rest[i+size:], fmt.Sprintf(`%s%s\u%04x`, safe, rest[:i], r)
	}
}

func whole(value any) (int64, error) {
	switch v := reflect.Indirect(reflect.ValueOf(value)); {
	case !v.IsValid():
		return 0, errors.New("the amount is absent: test for it with {{with}}")
	case v.CanInt():
		return v.Int(), nil
	case v.CanUint():
		return int64(v.Uint()), nil
	}
	n, err := strconv.ParseInt(text(value), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number", text(value))
	}
	return n, nil
}

type operation func(a, b int64) (result int64, ok bool)

func multiply(a, b int64) (int64, bool) {
	return a * b, math.Abs(float64(a)*float64(b)) < math.MaxInt64
}

func folding(op operation) func(first any, rest ...any) (int64, error) {
	return func(first any, rest ...any) (int64, error) { return fold(op, first, rest...) }
}

func fold(op operation, first any, rest ...any) (int64, error) {
	result, err := whole(first)
	for _, value := range rest {
		next, nextErr := whole(value)
		var ok bool
		result, ok = op(result, next)
		if !ok && nextErr == nil {
			nextErr = errors.New("the result is too large, or the divisor is not above 0")
		}
		err = cmp.Or(err, nextErr)
	}
	return result, err
}

const secondsPerDay = 24 * 60 * 60

func requestsIn(seconds int64, rate quantity.Throughput) int64 {
	perSecond := int64(quantity.RequestPerSecond)
	return int64(rate)/perSecond*seconds + int64(rate)%perSecond*seconds/perSecond
}

func periodFor(rate quantity.Throughput) int64 {
	for _, seconds := range []int64{1, 2, 10, 20, 60, 120, 3600, 7200} {
		// A sliding window of one request is full for two periods.
		if requests := requestsIn(seconds, rate); requests > 1 && float64(requests) >= 0.99*rate.PerSecond()*float64(seconds) {
			return seconds
		}
	}
	return secondsPerDay
}

func atLeast(version string, value any) (bool, error) {
	var numbers [2][]int
	for i, dotted := range []string{text(value), version} {
		for part := range strings.SplitSeq(dotted, ".") {
			n, err := strconv.Atoi(part)
			if err != nil {
				return false, fmt.Errorf("%q is not a version: write it like 2.8", dotted)
			}
			numbers[i] = append(numbers[i], n)
		}
	}
	return slices.Compare(numbers[0], numbers[1]) >= 0, nil
}
