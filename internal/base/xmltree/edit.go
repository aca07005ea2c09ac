package xmltree

import (
	"slices"
	"strings"
)

// Named returns the children that have a name. A nil Element has none.
func (e *Element) Named(name string) (children []*Element) {
	if e == nil {
		return nil
	}
	for _, child := range e.Children {
		if child.Name == name {
			children = append(children, child)
		}
	}
	return children
}

// Attribute returns the attribute that has a name, or nil. A nil Element has none.
func (e *Element) Attribute(name string) *Attribute {
	if e == nil {
		return nil
	}
	for i := range e.Attributes {
		if e.Attributes[i].Name == name {
			return &e.Attributes[i]
		}
	}
	return nil
}

// Clone returns a deep copy of an element.
func (e *Element) Clone() *Element {
	clone := *e
	clone.Attributes = slices.Clone(e.Attributes)
	clone.Children = slices.Clone(e.Children)
	for i, child := range e.Children {
		clone.Children[i] = child.Clone()
	}
	if n := e.Notes; n != nil {
		clone.Notes = &Notes{
			Before:  slices.Clone(n.Before),
			Opening: slices.Clone(n.Opening),
			Inside:  slices.Clone(n.Inside),
			Closing: slices.Clone(n.Closing),
		}
	}
	return &clone
}

// Remove takes out a child, with its notes.
func (e *Element) Remove(child *Element) {
	e.Children = slices.DeleteFunc(e.Children, func(c *Element) bool { return c == child })
}

// KeepNotes copies into e all the notes in and around another element, so that they outlive its removal.
func (e *Element) KeepNotes(from *Element) {
	if n := from.Notes; n != nil {
		kept := e.ensureNotes()
		kept.Inside = slices.Concat(kept.Inside, n.Before, n.Opening, n.Inside, n.Closing)
	}
	for _, child := range from.Children {
		e.KeepNotes(child)
	}
}

// StripForbidden returns a text without the characters that no XML document can hold.
func StripForbidden(text string) string {
	return strings.Map(func(r rune) rune {
		if !isChar(r) {
			return -1
		}
		return r
	}, text)
}
