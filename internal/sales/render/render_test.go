package render_test

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	unsafe "github.com/yuin/goldmark/renderer/html"
	"golang.org/x/net/html"
	"pgregory.net/rapid"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/sales/render"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/schema"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// parsed gives the elements of a page, and its text, as a browser reads them.
func parsed(t *rapid.T, page *bytes.Buffer) (elements, text string) {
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

func TestUsersTextStaysText(t *testing.T) {
	everywhere := func(text string) *render.Agreement {
		return &render.Agreement{Title: text, Signatories: []string{text}, Sections: []render.Section{{
			Heading: text, Clauses: []render.Clause{{Number: "1.1", Text: text, Items: []string{text}}}, Table: [][]string{{text, "", "", "", ""}, {text, "", "", "", ""}},
		}}}
	}
	markdown := goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(unsafe.WithUnsafe()))
	formats := map[string]func(*render.Agreement, *bytes.Buffer) error{
		"html": func(a *render.Agreement, page *bytes.Buffer) error { return a.HTML(page) },
		"markdown": func(a *render.Agreement, page *bytes.Buffer) error {
			var source bytes.Buffer
			return errors.Join(a.Markdown(&source), markdown.Convert(source.Bytes(), page))
		},
	}
	pieces := rapid.SampledFrom(append(strings.Split(`<script> </title> <b> * ** _ ~~ | [ ] ( ) ![ # & &amp; \ 1. 2) - + = --- > " {{ x é http://a.example www.a.example [x]`, " "), " ", "`"))
	for name, write := range formats {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			text := strings.Join(strings.Fields(strings.Join(rapid.SliceOfN(pieces, 1, 6).Draw(t, "text"), "")), " ") + "z"
			var plain, tricky bytes.Buffer
			if err := errors.Join(write(everywhere("PLAIN"), &plain), write(everywhere(text), &tricky)); err != nil {
				t.Fatal(err)
			}
			wantElements, wantText := parsed(t, &plain)
			if elements, got := parsed(t, &tricky); elements != wantElements || got != strings.ReplaceAll(wantText, "PLAIN", text) {
				t.Fatalf("%q gives the elements %s and the text %s", text, elements, got)
			}
		}))
	}
}

func words(t *testing.T, content []byte) string {
	site, err := model.Load(model.Files{Others: []string{"a.xml"}}.With("a.xml", content))
	if err != nil || site.Faults != nil {
		t.Fatal(err, site.Faults)
	}
	return strings.Join(render.Of(site.Contracts[0], nil, nil).Lines(), "\n")
}

// TestNoClauseIsLeftOut changes each value of a contract in turn. A new element of
// the model fails it, until the sample has one and the agreement speaks of it.
func TestNoClauseIsLeftOut(t *testing.T) {
	content, err := os.ReadFile("testdata/everything.xml")
	testkit.Check(t, err)
	doc := xmltree.Parse(content)
	original := words(t, content)
	tried := map[string]bool{"Format version": true}
	try := func(place *schema.Place, value *string) {
		was := *value
		for _, other := range append([]string{place.Type.Example, "other", "1"}, place.Type.Choices...) {
			if canonical, err := place.Type.Canonical(other); err == nil && canonical != was && other != "" {
				*value = other
				if words(t, doc.Bytes()) == original {
					t.Errorf("the agreement is the same when %s is %q", place.Path(), other)
				}
				tried[place.Caption()] = true
			}
		}
		*value = was
	}
	var visit func(*schema.Place, *xmltree.Element)
	visit = func(place *schema.Place, e *xmltree.Element) {
		if place.Type != nil {
			try(place, &e.Text)
		}
		for i := range e.Attributes {
			try(place.Part("@"+e.Attributes[i].Name), &e.Attributes[i].Value)
		}
		for _, child := range e.Children {
			visit(place.Part(child.Name), child)
		}
	}
	visit(schema.Contract.Top(), doc.Root)
	for place := range schema.Contract.Top().All() {
		if place.Type != nil && !tried[place.Caption()] {
			t.Errorf("the sample has no %s", place.Path())
		}
	}
}
