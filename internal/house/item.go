package house

import (
	"example.com/esla/schema"
)

// item is a part of a contract, real or supposed.
type item struct {
	place  *schema.Place
	parent *item
	parts  []*item
	at     schema.Position
	// value counts only if it is known.
	value          string
	known, implied bool
}

func (it *item) add(place *schema.Place) *item {
	part := &item{place: place, parent: it, at: it.at}
	it.parts = append(it.parts, part)
	return part
}

// fill gives the item what a node has at the item's own places.
func (it *item) fill(node *schema.Node) *item {
	it.at = node.At
	it.implied = node.Implied
	// A value that may be blank is not there for a rule's purposes while it is.
	if it.place.Type != nil && !node.Unreadable {
		it.value = node.Value
		it.known = node.Value != ""
		it.implied = it.implied || node.Value == ""
	}
	for _, place := range it.place.Parts {
		for part := range node.Parts(place) {
			it.add(place).fill(part)
		}
	}
	return it
}

// find lists the items at a place: this one, or those within it.
func (it *item) find(place *schema.Place) []*item {
	chain, _ := place.Below(it.place)
	found := []*item{it}
	for _, step := range chain {
		var next []*item
		for _, holder := range found {
			for _, part := range holder.parts {
				if part.place == step {
					next = append(next, part)
				}
			}
		}
		found = next
	}
	return found
}

func (it *item) ancestor(place *schema.Place) *item {
	for it.place != place {
		it = it.parent
	}
	return it
}
