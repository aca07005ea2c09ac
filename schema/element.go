// Package schema states the structure of contracts, farms, layouts, house
// models and workloads once, as data, and derives from it the structural checks, the canonical
// form, the XSD and DTD, and the format reference.
package schema

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Model is the grammar of one kind of document.
type Model struct {
	// Name is "contract", "farm", "layout", "house" or "workload".
	Name string
	Root *Element
	// Steps are the guided path through a new document.
	Steps []Step

	expand sync.Once
	top    *Place
}

// Noun is what a document of this kind is called.
func (m *Model) Noun() string { return strings.ToLower(m.Root.Label) }

// Models lists the kinds of document.
func Models() []*Model { return []*Model{Contract, Farm, Layout, House, Workload} }

// ModelNamed finds a model by its Name.
func ModelNamed(name string) (*Model, error) {
	for _, m := range Models() {
		if m.Name == name {
			return m, nil
		}
	}
	return nil, fmt.Errorf("there is no kind of document %q: use contract, farm, layout, house or workload", name)
}

// Element describes an element: either a value of some Type, or a container.
// Within a model, containers have distinct names.
type Element struct {
	Name string
	// Label and Help say what it is, in an account manager's words.
	Label, Help string
	// Type is nil for a container.
	Type *Type
	// Default is the value that stands when the element is left out.
	Default    string
	Attributes []Attribute
	// Children are in canonical order. Documents may have them in any.
	Children []Child
	Groups   []Group

	Guidance
	// Recipes are the ways to start it. Without any, it starts empty.
	Recipes []Recipe
}

// Attribute describes an attribute.
type Attribute struct {
	Name        string
	Label, Help string
	Type        *Type
	Required    bool
	// Default is the value that stands when the attribute is left out.
	Default string

	Guidance
}

// Child is an element in its place within another.
type Child struct {
	*Element
	Required, Repeats bool
}

// Group ties the presence of some optional children together.
type Group struct {
	Rule  GroupRule
	Names []string
	// Noun is what any one of them is called, if they make up a list.
	Noun string
}

// GroupRule says how many of a Group's children must be present.
type GroupRule int

// The rules of a Group.
const (
	ExactlyOne GroupRule = iota
	AtLeastOne
	AllOrNone
)

func one(e *Element) Child        { return Child{e, true, false} }
func optional(e *Element) Child   { return Child{e, false, false} }
func oneOrMore(e *Element) Child  { return Child{e, true, true} }
func zeroOrMore(e *Element) Child { return Child{e, false, true} }

func leaf(name string, t *Type, label, help string) *Element {
	return &Element{Name: name, Type: t, Label: label, Help: help}
}

func (e *Element) orElse(value string) *Element {
	e.Default = value
	return e
}

func (e *Element) childIndex(name string) int {
	for i := range e.Children {
		if e.Children[i].Name == name {
			return i
		}
	}
	return -1
}

func (e *Element) attributeIndex(name string) int {
	return slices.IndexFunc(e.Attributes, func(a Attribute) bool { return a.Name == name })
}

func (e *Element) childNames() []string {
	names := make([]string, len(e.Children))
	for i, child := range e.Children {
		names[i] = child.Name
	}
	return names
}

func (e *Element) attributeNames() []string {
	names := make([]string, len(e.Attributes))
	for i, attribute := range e.Attributes {
		names[i] = attribute.Name
	}
	return names
}

// elements lists each element of the model once, parents first.
func (m *Model) elements() []*Element {
	var all []*Element
	var visit func(*Element)
	visit = func(e *Element) {
		if slices.Contains(all, e) {
			return
		}
		all = append(all, e)
		for _, child := range e.Children {
			visit(child.Element)
		}
	}
	visit(m.Root)
	return all
}

// parents lists the names of the elements that may hold the named one.
func (m *Model) parents(name string) []string {
	var names []string
	for _, e := range m.elements() {
		if e.childIndex(name) >= 0 {
			names = append(names, e.Name)
		}
	}
	return names
}
