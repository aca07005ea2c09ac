package render_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	goldmarkhtml "github.com/yuin/goldmark/renderer/html"
	"golang.org/x/net/html"
	"pgregory.net/rapid"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/sales/render"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/schema"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// parseHTML returns the names of a page's elements, and its text, as a browser reads them.
func parseHTML(t *rapid.T, page *bytes.Buffer) (elements, text string) {
	root, err := html.Parse(page)
	if err != nil {
		t.Fatal(err)
	}
	for node := range root.Descendants() {
		if node.Type == html.TextNode {
			text += node.Data
		} else {
			elements += node.Data + " "
		}
	}
	return elements, text
}

// agreementFilledWith returns an agreement that has one text everywhere that a contract's author can put one.
func agreementFilledWith(text string) *render.Agreement {
	row := []string{text, "", "", "", ""}
	pair := []string{text, text}
	section := render.Section{
		Heading: text,
		Clauses: []render.Clause{{Number: "1.1", Text: text, Items: []string{text}, Table: [][]string{pair, pair}}},
		Table:   [][]string{row, row},
	}
	return &render.Agreement{Title: text, Signatories: []string{text}, Sections: []render.Section{section}}
}

// drawMarkup draws one line of text made of pieces that mean something in HTML or Markdown.
func drawMarkup(t *rapid.T) string {
	pieces := strings.Fields(`<script> </title> <b> * ** _ ~~ | [ ] ( ) ![ # & &amp; \ 1. 2) - + = --- > " {{ x é
		http://a.example www.a.example [x]`)
	pieces = append(pieces, " ", "`")
	text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 6).Draw(t, "text"), "")
	return strings.Join(strings.Fields(text), " ") + "z"
}

func TestUsersTextStaysText(t *testing.T) {
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.GFM),
		goldmark.WithRendererOptions(goldmarkhtml.WithUnsafe()),
	)
	formats := map[string]func(*render.Agreement, *bytes.Buffer) error{
		"html": func(a *render.Agreement, page *bytes.Buffer) error { return a.HTML(page) },
		"markdown": func(a *render.Agreement, page *bytes.Buffer) error {
			var source bytes.Buffer
			if err := a.Markdown(&source); err != nil {
				return err
			}
			return markdown.Convert(source.Bytes(), page)
		},
	}
	for name, write := range formats {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			display := func(content string) (elements, text string) {
				var page bytes.Buffer
				if err := write(agreementFilledWith(content), &page); err != nil {
					t.Fatal(err)
				}
				return parseHTML(t, &page)
			}
			markup := drawMarkup(t)
			wantElements, plainText := display("PLAIN")
			elements, text := display(markup)
			if elements != wantElements || text != strings.ReplaceAll(plainText, "PLAIN", markup) {
				t.Fatalf("%q gives the elements %s and the text %s", markup, elements, text)
			}
		}))
	}
}

func loadContract(t *testing.T, content []byte) *model.Contract {
	t.Helper()
	site, err := model.Load(model.Files{Others: []string{"a.xml"}}.With("a.xml", content))
	if err != nil || site.Faults != nil {
		t.Fatal(err, site.Faults)
	}
	return site.Contracts[0]
}

// agreementText returns the agreement for a contract with no quote, and so with no farm at hand.
func agreementText(t *testing.T, content []byte) string {
	t.Helper()
	return strings.Join(render.Of(loadContract(t, content), nil, nil).Lines(), "\n")
}

func readSample(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	testkit.Check(t, err)
	return content
}

// TestNoClauseIsLeftOut changes each value of the samples in turn, and checks that the agreement changes.
// A new element in the document model fails this test until a sample has it and the agreement mentions it.
func TestNoClauseIsLeftOut(t *testing.T) {
	tried := map[string]bool{"@Version": true}
	for _, sample := range []string{"everything.xml", "plain.xml"} {
		changeEachValue(t, readSample(t, sample), tried)
	}
	for place := range schema.Contract.Top().All() {
		if place.Type != nil && !tried[shortPath(place)] {
			t.Errorf("no sample has %s", place.Path())
		}
	}
}

// shortPath names a place so that an element that can stand in several places needs to be in only one.
func shortPath(place *schema.Place) string {
	if _, isAttribute := place.Attribute(); isAttribute && !strings.HasSuffix(place.Parent.Name, "Service") {
		return strings.TrimPrefix(place.Parent.Name+place.Name, "ESLA")
	}
	return place.Name
}

// changeEachValue checks that each value of a contract affects its agreement, and records the places that it tried.
func changeEachValue(t *testing.T, content []byte, tried map[string]bool) {
	// An agreement leaves out a level that says nothing.
	isUnused := func(place *schema.Place) bool {
		return shortPath(place) == "Event@Value" && bytes.Contains(content, []byte("<ResourceList/>"))
	}
	doc := xmltree.Parse(content)
	original := agreementText(t, content)
	try := func(place *schema.Place, value *string) {
		saved := *value
		for _, other := range append([]string{place.Type.Example, "other", "1"}, place.Type.Choices...) {
			canonical, err := place.Type.Canonical(other)
			if err != nil || canonical == saved || other == "" {
				continue
			}
			*value = other
			if agreementText(t, doc.Bytes()) == original && !isUnused(place) {
				t.Errorf("the agreement is the same when %s is %q", place.Path(), other)
			}
			tried[shortPath(place)] = true
		}
		*value = saved
	}
	var walk func(*schema.Place, *xmltree.Element)
	walk = func(place *schema.Place, e *xmltree.Element) {
		if place.Type != nil {
			try(place, &e.Text)
		}
		for i := range e.Attributes {
			try(place.Part("@"+e.Attributes[i].Name), &e.Attributes[i].Value)
		}
		for _, child := range e.Children {
			walk(place.Part(child.Name), child)
		}
	}
	walk(schema.Contract.Top(), doc.Root)
}
