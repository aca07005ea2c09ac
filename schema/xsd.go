package schema

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/xmltree"
)

// XSD returns the model as an XML Schema 1.0. The schema accepts documents whose values are in canonical spelling,
// with their children in any order.
func (m *Model) XSD() []byte {
	root := xs("schema", "xmlns:xs", "http://www.w3.org/2001/XMLSchema").with(xsdElement(m.Root, m.Root.Name))
	for _, e := range m.elements() {
		if e.Type == nil || len(e.Attributes) > 0 {
			root.with(xsdComplexType(e))
		}
	}
	for _, t := range m.types() {
		root.with(xsdSimpleType(t))
	}
	return (&xmltree.Document{Root: root.Element}).Bytes()
}

// types returns each type that the model uses, once.
func (m *Model) types() []*Type {
	var all []*Type
	add := func(t *Type) {
		if t != nil && !slices.Contains(all, t) {
			all = append(all, t)
		}
	}
	for _, e := range m.elements() {
		add(e.Type)
		for _, attribute := range e.Attributes {
			add(attribute.Type)
		}
	}
	return all
}

// xsdNode is an element of the schema being built.
type xsdNode struct{ *xmltree.Element }

// xs returns an element in the xs namespace. The attributes are pairs of name and value.
func xs(name string, attributes ...string) xsdNode {
	node := xsdNode{&xmltree.Element{Name: "xs:" + name}}
	for pair := range slices.Chunk(attributes, 2) {
		node.set(pair[0], pair[1])
	}
	return node
}

func (n xsdNode) set(name, value string) {
	n.Attributes = append(n.Attributes, xmltree.Attribute{Name: name, Value: value})
}

// with appends children to n, and returns n.
func (n xsdNode) with(children ...xsdNode) xsdNode {
	for _, child := range children {
		n.Children = append(n.Children, child.Element)
	}
	return n
}

// documented appends an annotation with the help text to n, and returns n.
func (n xsdNode) documented(help string) xsdNode {
	text := xs("documentation")
	text.Text = help
	return n.with(xs("annotation").with(text))
}

// xsdElement returns the declaration of e. Where xs:all cannot count the children, identity constraints do: an xs:key
// needs exactly one of its field, and an xs:unique at most one. The path says where the declaration is in the schema,
// and makes the names of those constraints unique.
func xsdElement(e *Element, path string) xsdNode {
	typeName := e.Name
	if e.Type != nil && len(e.Attributes) == 0 {
		typeName = e.Type.Name
	}
	node := xs("element", "name", e.Name, "type", typeName).documented(e.Help)
	addConstraint := func(kind, name, field string) {
		constraint := xs(kind, "name", path+"."+name)
		node.with(constraint.with(xs("selector", "xpath", "."), xs("field", "xpath", field)))
	}
	for _, child := range e.Children {
		switch {
		case !e.hasRepeats() || child.Repeats || child.Type == nil:
		case child.Required:
			addConstraint("key", child.Name, child.Name)
		default:
			addConstraint("unique", child.Name, child.Name)
		}
	}
	for _, group := range e.Groups {
		// A key can count only single values.
		uncountable := func(child Child) bool {
			return slices.Contains(group.Names, child.Name) && (child.Repeats || child.Type == nil)
		}
		if group.Rule == ExactlyOne && !slices.ContainsFunc(e.Children, uncountable) {
			addConstraint("key", group.Names[0], strings.Join(group.Names, "|"))
		}
	}
	return node
}

func (e *Element) hasRepeats() bool {
	return slices.ContainsFunc(e.Children, func(child Child) bool { return child.Repeats })
}

func xsdComplexType(e *Element) xsdNode {
	node := xs("complexType", "name", e.Name)
	attributeParent := node
	switch {
	case e.Type != nil:
		attributeParent = xs("extension", "base", e.Type.Name)
		node.with(xs("simpleContent").with(attributeParent))
	case e.hasRepeats():
		node.with(xsdRepeating(e))
	case len(e.Children) > 0:
		all := xs("all")
		for _, child := range e.Children {
			declaration := xsdElement(child.Element, e.Name+"."+child.Name)
			if !child.Required {
				declaration.set("minOccurs", "0")
			}
			all.with(declaration)
		}
		node.with(all)
	default:
		node.set("mixed", "true") // or white space around a comment would be refused
	}
	for _, attribute := range e.Attributes {
		declaration := xs("attribute", "name", attribute.Name, "type", attribute.Type.Name)
		declaration.documented(attribute.Help)
		if attribute.Required {
			declaration.set("use", "required")
		} else if attribute.Default != "" {
			declaration.set("default", attribute.Default)
		}
		attributeParent.with(declaration)
	}
	return node
}

// xsdRepeating returns the content model of an element with repeating children, which xs:all cannot have. If there is
// a required child that no xs:key can count, it stands between two unbounded choices of the other children.
func xsdRepeating(e *Element) xsdNode {
	choice := func(side string, children []Child, minOccurs string) []xsdNode {
		if len(children) == 0 {
			return nil
		}
		node := xs("choice", "minOccurs", minOccurs, "maxOccurs", "unbounded")
		for _, child := range children {
			node.with(xsdElement(child.Element, e.Name+side+child.Name))
		}
		return []xsdNode{node}
	}
	i := slices.IndexFunc(e.Children, func(child Child) bool {
		return child.Required && (child.Repeats || child.Type == nil)
	})
	if i < 0 {
		minOccurs := "0"
		if slices.ContainsFunc(e.Groups, func(group Group) bool { return group.Rule == AtLeastOne }) {
			minOccurs = "1"
		}
		return choice(".", e.Children, minOccurs)[0]
	}
	anchor := e.Children[i]
	others := slices.Delete(slices.Clone(e.Children), i, i+1)
	after := others
	if anchor.Repeats {
		after = e.Children
	}
	return xs("sequence").
		with(choice(".before.", others, "0")...).
		with(xsdElement(anchor.Element, e.Name+"."+anchor.Name)).
		with(choice(".after.", after, "0")...)
}

func xsdSimpleType(t *Type) xsdNode {
	restriction := xs("restriction", "base", "xs:token")
	for _, choice := range t.Choices {
		restriction.with(xs("enumeration", "value", choice))
	}
	if t.pattern != "" {
		restriction.with(xs("pattern", "value", t.pattern))
	} else if t.Choices == nil && !t.mayBeBlank {
		restriction.with(xs("minLength", "value", "1"))
	}
	return xs("simpleType", "name", t.Name).with(restriction)
}
