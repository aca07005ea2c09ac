package schema

import (
	"slices"

	"example.com/esla/internal/base/xmltree"
)

// Canonical returns the document in canonical form: UTF-8, two-space indents, parts in the model's order, and values
// in their canonical spelling. Comments move with their elements. It returns nil for a document with faults, because
// rewriting such a document could lose some of it.
func (d *Document) Canonical() []byte {
	if len(d.Faults) > 0 {
		return nil
	}
	tree := *d.tree
	tree.Root = canonicalElement(*tree.Root, d.Model.Root)
	return tree.Bytes()
}

// canonicalElement returns a copy of e in canonical form, and leaves the original tree unchanged.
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
		childDef := def.Children[def.childIndex(child.Name)].Element
		e.Children[i] = canonicalElement(*child, childDef)
	}
	slices.SortStableFunc(e.Children, func(a, b *xmltree.Element) int {
		return def.canonicalRank(a.Name) - def.canonicalRank(b.Name)
	})
	return &e
}

// canonicalRank returns a child's position in canonical order. The members of an AtLeastOne group share a rank, so
// they form one list that keeps the author's order.
func (e *Element) canonicalRank(name string) int {
	for _, group := range e.Groups {
		if group.Rule == AtLeastOne && slices.Contains(group.Names, name) {
			return e.childIndex(group.Names[0])
		}
	}
	return e.childIndex(name)
}
