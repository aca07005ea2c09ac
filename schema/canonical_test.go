package schema_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/schema"
)

// flatten lists a document's names and values in the model's order, whatever the order of unlike elements in the
// file.
func flatten(node *schema.Node, def *schema.Element) []string {
	values := []string{node.Name + "=" + node.Value}
	for _, attribute := range def.Attributes {
		if given := node.Attribute(attribute.Name); given != nil {
			values = append(values, "@"+given.Name+"="+given.Value)
		}
	}
	for _, child := range def.Children {
		for given := range node.Children(child.Name) {
			values = append(values, flatten(given, child.Element)...)
		}
	}
	return values
}

func TestCanonicalFormKeepsEverythingAndIsIdempotent(t *testing.T) {
	for _, m := range schema.Models() {
		t.Run(m.Name, rapid.MakeCheck(func(t *rapid.T) {
			text, comments := drawDocument(t, m)
			typed := schema.Read("typed.xml", []byte(text), m)
			if len(typed.Faults) > 0 {
				t.Fatalf("%v in\n%s", typed.Faults, text)
			}
			once := typed.Canonical()
			reread := schema.Read("once.xml", once, m)
			if twice := reread.Canonical(); !bytes.Equal(once, twice) {
				t.Fatalf("not idempotent (%v):\n%s\n%s", reread.Faults, once, twice)
			}
			if got := strings.Count(string(once), "<!--c-->"); got != comments {
				t.Fatalf("%d comments became %d:\n%s", comments, got, once)
			}
			before := flatten(typed.Root, m.Root)
			after := flatten(reread.Root, m.Root)
			if !slices.Equal(before, after) {
				t.Fatalf("%q became %q", before, after)
			}
		}))
	}
}

func TestDefaultsAreValidAndEveryPartHasHelp(t *testing.T) {
	check := func(name, label, help, defaultValue string, valueType *schema.Type) {
		if label == "" || !strings.HasSuffix(help, ".") {
			t.Errorf("%s has no label, or no sentence of help", name)
		}
		if defaultValue == "" {
			return
		}
		if canonical, err := valueType.Canonical(defaultValue); err != nil || canonical != defaultValue {
			t.Errorf("the default of %s reads as %q, %v", name, canonical, err)
		}
	}
	var visit func(*schema.Element)
	visit = func(e *schema.Element) {
		check(e.Name, e.Label, e.Help, e.Default, e.Type)
		for _, a := range e.Attributes {
			check(e.Name+"@"+a.Name, a.Label, a.Help, a.Default, a.Type)
		}
		for _, child := range e.Children {
			visit(child.Element)
		}
	}
	for _, m := range schema.Models() {
		visit(m.Root)
	}
}
