// Package schema defines the structure of esla's XML documents: contracts, farms, layouts, house models and
// workloads. Each structure is stated once, as data, in a [Model]. The structural checks ([Read]), the canonical
// form, the XSD and DTD, the format reference and the editor's forms are all derived from that data.
//
// Rules that relate several values or documents are in package validator.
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
	// Steps are the stages in which the editor guides its user through a new document.
	Steps []Step

	buildTop sync.Once // guards top, which Top builds on first use
	top      *Place
}

// Noun returns what a document of this kind is called, such as "house model".
func (m *Model) Noun() string { return strings.ToLower(m.Root.Label) }

// Models returns the model of every kind of document.
func Models() []*Model { return []*Model{Contract, Farm, Layout, House, Workload} }

// ModelNamed returns the model with the given Name.
func ModelNamed(name string) (*Model, error) {
	for _, m := range Models() {
		if m.Name == name {
			return m, nil
		}
	}
	return nil, fmt.Errorf("there is no kind of document %q: use contract, farm, layout, house or workload", name)
}

// Element defines an XML element, which is either a value of some Type or a container of other elements. Within a
// model, containers have distinct names.
type Element struct {
	Name string
	// Label and Help say what the element is, in an account manager's words.
	Label, Help string
	// Type is nil for a container.
	Type *Type
	// Default is the value that applies when the element is left out.
	Default    string
	Attributes []Attribute
	// Children are in canonical order. Documents may have them in any order.
	Children []Child
	Groups   []Group

	Guidance
	// Recipes are the templates that the editor offers for a new element. Without any, the element starts empty.
	Recipes []Recipe
}

// Attribute defines an XML attribute.
type Attribute struct {
	Name        string
	Label, Help string
	Type        *Type
	Required    bool
	// Default is the value that applies when the attribute is left out.
	Default string

	Guidance
}

// Child is an element together with how often it may occur in its parent.
type Child struct {
	*Element
	Required, Repeats bool

	// label, if set, replaces the element's Label at this place.
	label string
}

// Group is a rule on how many of some optional children must be present.
type Group struct {
	Rule  GroupRule
	Names []string
	// Noun is what any one of the children is called, if together they make up a list.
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

func one(e *Element) Child        { return Child{Element: e, Required: true} }
func optional(e *Element) Child   { return Child{Element: e} }
func oneOrMore(e *Element) Child  { return Child{Element: e, Required: true, Repeats: true} }
func zeroOrMore(e *Element) Child { return Child{Element: e, Repeats: true} }

func (c Child) labelled(label string) Child {
	c.label = label
	return c
}

// leaf returns an element that holds a value and has no children.
func leaf(name string, t *Type, label, help string) *Element {
	return &Element{Name: name, Type: t, Label: label, Help: help}
}

func (e *Element) withDefault(value string) *Element {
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

// elements returns each element of the model once, parents first.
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

// parents returns the names of the elements that may contain the named element.
func (m *Model) parents(name string) []string {
	var names []string
	for _, e := range m.elements() {
		if e.childIndex(name) >= 0 {
			names = append(names, e.Name)
		}
	}
	return names
}
