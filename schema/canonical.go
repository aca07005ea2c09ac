package schema

import (
	"slices"

	"example.com/esla/internal/base/xmltree"
)

// Canonical writes the document in canonical form: UTF-8, two-space indents,
// parts in the model's order, and values in their canonical spelling. Comments
// move with their elements. It gives nil for a document with faults, of which
// something might be lost.
func (d *Document) Canonical() []byte {
	if len(d.Faults) > 0 {
		return nil
	}
	tree := *d.tree
	tree.Root = canonicalElement(*tree.Root, d.Model.Root)
	return tree.Bytes()
}

func canonicalElement(e xmltree.Element, def *Element) *xmltree.Element {
	if def.Type == nil {
		e.Text = ""
	} else {
		e.Text, _ = def.Type.Canonical(e.Text)
	}
	e.Attributes = slices.Clone(e.Attributes)
	for i, attribute := range e.Attributes {
		if known := def.attributeIndex(attribute.Name); known >= 0 {
			e.Attributes[i].Value, _ = def.Attributes[known].Type.Canonical(attribute.Value)
		}
	}
	slices.SortStableFunc(e.Attributes, func(a, b xmltree.Attribute) int {
		return def.attributeIndex(a.Name) - def.attributeIndex(b.Name)
	})
	e.Children = slices.Clone(e.Children)
	for i, child := range e.Children {
		e.Children[i] = canonicalElement(*child, def.Children[def.childIndex(child.Name)].Element)
	}
	slices.SortStableFunc(e.Children, func(a, b *xmltree.Element) int { return def.rank(a.Name) - def.rank(b.Name) })
	return &e
}

// rank is a child's place in canonical order. The members of an AtLeastOne
// group form one list, which keeps the author's order.
func (e *Element) rank(name string) int {
	for _, group := range e.Groups {
		if group.Rule == AtLeastOne && slices.Contains(group.Names, name) {
			return e.childIndex(group.Names[0])
		}
	}
	return e.childIndex(name)
}
