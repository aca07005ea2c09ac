package schema_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// spellings has valid values of each type, as people might type them in XML.
var spellings = map[string][]string{
	"text":          {"plain", " two\n words ", "R &amp; D &lt;&quot;&apos;&gt;", "Zürich\u00a0東京", "]]&gt;"},
	"text-or-empty": {"", " ", "x"},
	"bandwidth": {
		"1200000", "100 Mbit/s", "2,5\u00a0MB/s", "1 200 000", "1.2e6", "+5.", "8 megabits per second", "1’000",
	},
	"throughput":     {"10", "600/min", "5k rps", ".5"},
	"size":           {"1", "2 TiB"},
	"duration":       {"600", "250ms", "1h 30m", "DAILY", "1.5 µs", "2 days"},
	"fraction":       {".95", "99.9 %", "1"},
	"weight":         {"100", "12,5"},
	"port":           {"80", "18 001", "443.0"},
	"priority":       {"0", "010"},
	"count":          {"1", "1e3"},
	"date":           {"2027-03-25", "25 March 2027", "3/25/2027"},
	"days":           {"Mon-Fri", "weekends", "fri–mon, wed"},
	"time-of-day":    {"9:00", "24:00", "6 pm"},
	"time-zone":      {"utc", "europe/london"},
	"ip-address":     {"127.0.0.1", "*", "[::1]"},
	"machine":        {"127.0.2.1", "ND1.farm.example"},
	"server-address": {"127.0.0.1:9000", "localhost"},
	"host-name":      {"*.shop.example", "bücher.example"},
	"mail-address":   {"ops@shop.example", "Ops &lt;ops@shop.example&gt;"},
	"file":           {"a.xml", ` sub\b c.xml `},
	"expression":     {"throughput &gt; 5", "\n  bandwidth &lt; 1 and\n  connections == 2\n"},
	"grade":          {"Gold"},
	"url-path":       {"/a b/*", "*.jpg"},
	"method":         {"get", "M-SEARCH"},
	"header":         {"X-Plan: gold", "Authorization"},
	"percentile":     {"95%", ".5"},
	"exponent":       {"1,5"},
	"port-range":     {"30000 – 30099"},
	"yes-or-no":      {"Yes", "false"},
	"utility":        {"min", "SUM"},
	"price":          {"4.50", "0,0125"},
	"currency":       {"eur", "JPY"},
	"billing-period": {"hour", "Month"},
	"presence":       {"required", "Forbidden"},
	"field":          {"Port", "Report/@Type"},
	"value":          {"80", "1 MB/s"},
	"version":        {"1", "1.0"},
	"role":           {"customer", "Service Provider", "ARBITRATOR"},
	"report-type":    {"standard", "Emergency"},
}

// generator writes a random document that a model allows: parts in any order, values in any spelling, and comments
// anywhere.
type generator struct {
	t        *rapid.T
	out      strings.Builder
	comments int
}

// drawDocument returns a random valid document, and the number of comments in it.
func drawDocument(t *rapid.T, model *schema.Model) (document string, comments int) {
	g := generator{t: t}
	g.element(model.Root)
	g.gap()
	return g.out.String(), g.comments
}

// gap writes random white space or comments.
func (g *generator) gap() {
	gaps := []string{"", "\n", "\n\n\t", " ", "\r\n", "", "<!--c-->", " <!--c-->\n", "\n<!--c--> <!--c-->\n"}
	gap := rapid.SampledFrom(gaps).Draw(g.t, "gap")
	g.comments += strings.Count(gap, "<!--")
	g.out.WriteString(gap)
}

func (g *generator) value(valueType *schema.Type) string {
	values := slices.Concat(spellings[valueType.Name], valueType.Choices)
	if values == nil {
		return valueType.Example
	}
	return rapid.SampledFrom(values).Draw(g.t, valueType.Name)
}

func (g *generator) element(e *schema.Element) {
	g.gap()
	g.out.WriteString("<" + e.Name)
	for _, attribute := range rapid.Permutation(e.Attributes).Draw(g.t, "attributes") {
		if attribute.Required || rapid.Bool().Draw(g.t, attribute.Name) {
			g.out.WriteString(" " + attribute.Name + "='" + g.value(attribute.Type) + "'")
		}
	}
	g.out.WriteString(">")
	if e.Type != nil {
		g.gap()
		g.out.WriteString(g.value(e.Type))
	}
	for _, child := range rapid.Permutation(g.children(e)).Draw(g.t, "order") {
		g.element(child)
	}
	g.gap()
	g.out.WriteString("</" + e.Name + ">")
}

// children chooses the child elements to write, within the element's counts and groups.
func (g *generator) children(e *schema.Element) []*schema.Element {
	counts := map[string]int{}
	for _, child := range e.Children {
		minimum := 0
		maximum := 1
		if child.Required {
			minimum = 1
		}
		if child.Repeats {
			maximum = 2
		}
		counts[child.Name] = rapid.IntRange(minimum, maximum).Draw(g.t, child.Name)
	}
	for _, group := range e.Groups {
		chosen := rapid.SampledFrom(group.Names).Draw(g.t, "chosen")
		for _, name := range group.Names {
			switch {
			case group.Rule == schema.AllOrNone:
				counts[name] = counts[chosen]
			case name == chosen:
				counts[name] = 1
			case group.Rule == schema.ExactlyOne:
				counts[name] = 0
			}
		}
	}
	var children []*schema.Element
	for _, child := range e.Children {
		children = append(children, slices.Repeat([]*schema.Element{child.Element}, counts[child.Name])...)
	}
	return children
}
