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

func positionIn(file string, at xmltree.Position) Position {
	return Position{File: file, Line: at.Line, Column: at.Column}
}

// String returns the position as file:line:column.
func (p Position) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// Compare orders positions by file, then by line and column.
func (p Position) Compare(other Position) int {
	return cmp.Or(cmp.Compare(p.File, other.File), p.Line-other.Line, p.Column-other.Column)
}

// Node is an element or attribute of a document that has been read against its model. Defaults are filled in, values
// are in canonical spelling, and unknown parts are left out. The methods treat a nil Node as an absent part.
type Node struct {
	Name  string
	Value string
	// At is where the node is written or, for a default, where its parent is.
	At Position
	// Faulty says that the node, or something in it, has a fault. Unreadable says that the node's own value has a
	// fault, and so Value is empty.
	Faulty, Unreadable bool
	// Implied says that the node is a default, and is not written in the document.
	Implied bool

	attributes, children []Node
}

// Child returns the first child element with the name, or nil.
func (n *Node) Child(name string) *Node {
	if n == nil {
		return nil
	}
	return find(n.children, name)
}

// Attribute returns the attribute with the name, or nil.
func (n *Node) Attribute(name string) *Node {
	if n == nil {
		return nil
	}
	return find(n.attributes, name)
}

// Parts yields the attribute or the child elements that the node has at a place, which must be one of the parts of
// the node's own place.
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

// Children yields the child elements with the name, or all of them if name is "", in document order.
func (n *Node) Children(name string) iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		if n == nil {
			return
		}
		for i := range n.children {
			if name != "" && n.children[i].Name != name {
				continue
			}
			if !yield(&n.children[i]) {
				return
			}
		}
	}
}

// impliedPart returns the node for an attribute or child of n that is left out, and so has its default value.
func (n *Node) impliedPart(name, value string) Node {
	return Node{Name: name, Value: value, At: n.At, Implied: true}
}

func find(nodes []Node, name string) *Node {
	for i := range nodes {
		if nodes[i].Name == name {
			return &nodes[i]
		}
	}
	return nil
}
