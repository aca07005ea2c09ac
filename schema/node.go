package schema

import (
	"cmp"
	"fmt"
	"iter"

	"example.com/esla/internal/base/xmltree"
)

// Position is a place in a file. Line and Column count characters from 1.
type Position struct {
	File         string
	Line, Column int
}

func positionIn(file string, at xmltree.Position) Position { return Position{file, at.Line, at.Column} }

// String gives file:line:column.
func (p Position) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// Compare orders positions by file, then as they come in it.
func (p Position) Compare(other Position) int {
	return cmp.Or(cmp.Compare(p.File, other.File), p.Line-other.Line, p.Column-other.Column)
}

// Node is an element or attribute as its model reads it: defaults filled in,
// values in canonical spelling, unknown parts left out. Its methods take a nil
// Node as one that is absent.
type Node struct {
	Name  string
	Value string
	// At is where the node is written, or its parent if it is a default.
	At Position
	// Faulty says that the node, or something in it, has a fault. Unreadable
	// says that its own value has one, and so is left empty.
	Faulty, Unreadable bool
	// Implied says that it is a default, and is not written.
	Implied bool

	attributes, children []Node
}

// Child gives the first child element of a name.
func (n *Node) Child(name string) *Node {
	if n == nil {
		return nil
	}
	return find(n.children, name)
}

// Attribute gives the attribute of a name.
func (n *Node) Attribute(name string) *Node {
	if n == nil {
		return nil
	}
	return find(n.attributes, name)
}

// Parts yields what the node has at one of its places: an attribute, or children.
func (n *Node) Parts(place *Place) iter.Seq[*Node] {
	name, isAttribute := place.Attribute()
	if !isAttribute {
		return n.Children(name)
	}
	return func(yield func(*Node) bool) {
		if attribute := n.Attribute(name); attribute != nil {
			yield(attribute)
		}
	}
}

// Children yields the child elements of a name, or all of them for "", in the
// order of the document.
func (n *Node) Children(name string) iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		if n == nil {
			return
		}
		for i := range n.children {
			if (name == "" || n.children[i].Name == name) && !yield(&n.children[i]) {
				return
			}
		}
	}
}

func find(nodes []Node, name string) *Node {
	for i := range nodes {
		if nodes[i].Name == name {
			return &nodes[i]
		}
	}
	return nil
}
