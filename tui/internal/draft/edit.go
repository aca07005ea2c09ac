package draft

import (
	"cmp"
	"slices"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// edit is a change in progress. Its methods modify a private copy of a version's tree.
type edit struct {
	*Draft
	root Part
}

// editFunc makes a change, and returns the path that the cursor should move to.
type editFunc func(*edit) Path

// apply returns the version that results from making a change to a copy of another version.
func (d *Draft) apply(from *version, change editFunc) *version {
	tree := *from.tree
	tree.Root = tree.Root.Clone()
	focus := change(&edit{Draft: d, root: d.rootOf(&version{tree: &tree})})
	next := d.parse(d.serialize(&tree))
	next.focus = focus
	return next
}

// set writes a value, creating the part and its ancestors if they are absent.
func (e *edit) set(path Path, text string) {
	part := e.ensure(path)
	if attribute := part.attribute(); attribute != nil {
		attribute.Value = text
	} else {
		part.element.Text = text
	}
}

// ensure returns the part at a path. If the part is absent, ensure creates it with its starter values.
func (e *edit) ensure(path Path) Part {
	if part := e.root.at(path); part.Present() {
		return part
	}
	parent := e.ensure(path.Parent())
	if part := e.root.at(path); part.Present() { // the new parent was created with this part in it
		return part
	}
	place := e.root.at(path).Place
	part := e.insert(parent, place, e.usualElement(place))
	if place.Type != nil || place.Repeats || place.Lead() != nil {
		e.complete(part, withStarters)
	} else {
		e.complete(part, requiredOnly)
	}
	e.dropAlternatives(parent, place)
	e.completeGroup(parent, place)
	return part
}

// addItem inserts an item into a list. If the list's parent has to be created, the item replaces any mutually
// exclusive child that the new parent starts with.
func (e *edit) addItem(parentPath Path, place *schema.Place, element *xmltree.Element) Part {
	parent := e.ensure(parentPath)
	e.dropAlternatives(parent, place)
	return e.insert(parent, place, element)
}

// dropAlternatives removes the children that are mutually exclusive with a place.
func (e *edit) dropAlternatives(parent Part, place *schema.Place) {
	for _, other := range parent.childrenAt(place.Group(schema.ExactlyOne)) {
		if other.Place != place {
			e.drop(other)
		}
	}
}

// insert adds an element at a place, in the model's order and at the end of its list. If the place is an attribute,
// the element's text becomes the attribute's value.
func (e *edit) insert(parent Part, place *schema.Place, element *xmltree.Element) Part {
	rank := func(name string) int {
		if known := parent.Place.Part(name); known != nil {
			return slices.Index(parent.Place.Parts, listKinds(known)[0])
		}
		return -1
	}
	target := parent.element
	if name, ok := place.Attribute(); ok {
		i := len(target.Attributes)
		for i > 0 && rank("@"+target.Attributes[i-1].Name) > rank(place.Name) {
			i--
		}
		target.Attributes = slices.Insert(target.Attributes, i, xmltree.Attribute{Name: name, Value: element.Text})
		return parent.first(place)
	}
	i := len(target.Children)
	for i > 0 && rank(target.Children[i-1].Name) > rank(place.Name) {
		i--
	}
	element.Name = place.Name
	target.Children = slices.Insert(target.Children, i, element)
	return parent.childFor(element)
}

// insertStarter adds a part that has its place's starter value, or its usual contents.
func (e *edit) insertStarter(parent Part, place *schema.Place) Part {
	element := e.usualElement(place)
	element.Text = cmp.Or(e.ladderValue(parent, place), e.starter(place))
	return e.insert(parent, place, element)
}

// remove deletes a part together with its comments.
func (e *edit) remove(part Part) {
	parent := part.parentElement
	if attribute := part.attribute(); attribute != nil {
		name := attribute.Name
		parent.Attributes = slices.DeleteFunc(parent.Attributes, func(a xmltree.Attribute) bool {
			return a.Name == name
		})
	} else if part.element != nil {
		parent.Remove(part.element)
	}
}

// drop deletes a part as a side effect of another change. The part's comments stay, because the user did not ask to
// lose them.
func (e *edit) drop(part Part) {
	if part.element != nil {
		part.parentElement.KeepNotes(part.element)
	}
	e.remove(part)
}

// clear empties a field. An optional field is removed, along with the parts that depend on it. A required field stays
// in the document, blank, until it gets a new value.
func (e *edit) clear(path Path) {
	part := e.root.at(path)
	if !part.Present() {
		return
	}
	parent := e.root.at(path.Parent())
	group := part.Place.Group(schema.AllOrNone)
	switch {
	case parent.Place.Lead() == part.Place:
		e.drop(parent)
		e.prune(path.Parent().Parent())
	case group != nil && group[0] == part.Place:
		for _, member := range group {
			e.drop(parent.first(member))
		}
	case staysWhenBlank(parent, part):
		e.set(path, "")
	default:
		e.drop(part)
		e.prune(path.Parent())
	}
}

// staysWhenBlank reports whether a cleared field must stay in the document.
func staysWhenBlank(parent, part Part) bool {
	place := part.Place
	_, index := part.Path.last()
	if place.Repeats && index < len(parent.all(place))-1 {
		return true // otherwise the next value of the list would move under the cursor
	}
	if place.Required && index == 0 || place.Prose || place.Group(schema.AllOrNone) != nil {
		return true
	}
	alternatives := place.Group(schema.ExactlyOne)
	return alternatives != nil && len(parent.childrenAt(alternatives)) <= 1
}

// prune removes an optional container that has become empty, and then does the same for its parent.
func (e *edit) prune(path Path) {
	part := e.root.at(path)
	if path == "" || part.element == nil || !part.Place.Single() || part.Place.Type != nil {
		return
	}
	if len(part.element.Children) == 0 && len(part.element.Attributes) == 0 && part.element.Text == "" {
		e.drop(part)
		e.prune(path.Parent())
	}
}
