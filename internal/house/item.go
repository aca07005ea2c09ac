package house

import "example.com/esla/schema"

// item is an element or attribute in the tree that a checker works on. The tree is either a copy of a real contract,
// or a hypothetical contract that is built to test the model.
type item struct {
	place  *schema.Place
	parent *item
	parts  []*item
	at     schema.Position
	// value has a meaning only if known is set. implied says that the item is a default or is blank, and so does not
	// count as present.
	value          string
	known, implied bool
}

// newContract returns the root item of an empty contract.
func newContract() *item { return &item{place: schema.Contract.Top()} }

// add appends an empty part at a place, and returns that part.
func (it *item) add(place *schema.Place) *item {
	part := &item{place: place, parent: it, at: it.at}
	it.parts = append(it.parts, part)
	return part
}

// fill copies a node's value into the item, and those of the node's parts that the item's place has. It returns the
// item.
func (it *item) fill(node *schema.Node) *item {
	it.at = node.At
	it.implied = node.Implied
	// For the model's purposes, a blank value is not present.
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

// find returns the items at a place, which must be the item's own place or one within it.
func (it *item) find(place *schema.Place) []*item {
	chain, _ := place.Below(it.place)
	found := []*item{it}
	for _, step := range chain {
		var next []*item
		for _, parent := range found {
			for _, part := range parent.parts {
				if part.place == step {
					next = append(next, part)
				}
			}
		}
		found = next
	}
	return found
}

// ancestor returns the enclosing item at a place, or the item itself if it is at that place.
func (it *item) ancestor(place *schema.Place) *item {
	for it.place != place {
		it = it.parent
	}
	return it
}
