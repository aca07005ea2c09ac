package xmltree

import (
	"slices"
	"strings"
)

// Named lists the children of a name. A nil Element has none.
func (e *Element) Named(name string) (children []*Element) {
	if e != nil {
		for _, child := range e.Children {
			if child.Name == name {
				children = append(children, child)
			}
		}
	}
	return children
}

// Attribute finds an attribute, or gives nil. A nil Element has none.
func (e *Element) Attribute(name string) *Attribute {
	if e != nil {
		for i := range e.Attributes {
			if e.Attributes[i].Name == name {
				return &e.Attributes[i]
			}
		}
	}
	return nil
}

// Clone copies an element and all within it.
func (e *Element) Clone() *Element {
	clone := *e
	clone.Attributes = slices.Clone(e.Attributes)
	clone.Children = slices.Clone(e.Children)
	for i, child := range e.Children {
		clone.Children[i] = child.Clone()
	}
	if n := e.Notes; n != nil {
		clone.Notes = &Notes{slices.Clone(n.Before), slices.Clone(n.Opening), slices.Clone(n.Inside), slices.Clone(n.Closing)}
	}
	return &clone
}

// Remove takes out a child, with its notes.
func (e *Element) Remove(child *Element) {
	e.Children = slices.DeleteFunc(e.Children, func(c *Element) bool { return c == child })
}

// KeepNotes gives the element all the notes in and around another.
func (e *Element) KeepNotes(of *Element) {
	if n := of.Notes; n != nil {
		e.notes().Inside = slices.Concat(e.notes().Inside, n.Before, n.Opening, n.Inside, n.Closing)
	}
	for _, child := range of.Children {
		e.KeepNotes(child)
	}
}

// Storable drops the characters that no XML document can hold.
func Storable(text string) string {
	return strings.Map(func(r rune) rune {
		if !isChar(r) {
			return -1
		}
		return r
	}, text)
}
