package draft

import (
	"slices"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// edit is a change under way, to a copy of a version's tree.
type edit struct {
	*Draft
	root Part
}

// apply gives the version that a change makes of another. The change gives the
// path to go to.
func (d *Draft) apply(from *version, change func(*edit) Path) *version {
	tree := *from.tree
	tree.Root = tree.Root.Clone()
	focus := change(&edit{d, d.rootOf(&version{tree: &tree})})
	next := d.read(d.write(&tree))
	next.focus = focus
	return next
}

// set writes a value, and makes whatever must be around it.
func (e *edit) set(path Path, text string) {
	part := e.ensure(path)
	if attribute := part.attribute(); attribute != nil {
		attribute.Value = text
	} else {
		part.element.Text = text
	}
}

// ensure makes a part that is not there, with its starters.
func (e *edit) ensure(path Path) Part {
	if part := e.root.at(path); part.Present() {
		return part
	}
	parent := e.ensure(path.Parent())
	if part := e.root.at(path); part.Present() { // its parent came with it
		return part
	}
	place := e.root.at(path).Place
	part := e.insert(parent, place, &xmltree.Element{})
	if place.Type != nil || place.Repeats || place.Lead() != nil {
		e.complete(part, withStarters)
	} else {
		e.complete(part, requiredOnly)
	}
	e.dropRivals(parent, place)
	e.completePartners(parent, place)
	return part
}

// add inserts an item into a list. If its holder has to be made, the item takes the
// place of any rival that the holder starts with.
func (e *edit) add(holder Path, place *schema.Place, element *xmltree.Element) Part {
	parent := e.ensure(holder)
	e.dropRivals(parent, place)
	return e.insert(parent, place, element)
}

func (e *edit) dropRivals(parent Part, place *schema.Place) {
	for _, other := range parent.among(place.Group(schema.ExactlyOne)) {
		if other.Place != place {
			e.drop(other)
		}
	}
}

// insert adds an element, or an attribute with its text, in the model's order and
// after all of its kin.
func (e *edit) insert(parent Part, place *schema.Place, element *xmltree.Element) Part {
	rank := func(name string) int {
		if known := parent.Place.Part(name); known != nil {
			return slices.Index(parent.Place.Parts, kin(known)[0])
		}
		return -1
	}
	holder := parent.element
	if name, is := place.Attribute(); is {
		i := len(holder.Attributes)
		for i > 0 && rank("@"+holder.Attributes[i-1].Name) > rank(place.Name) {
			i--
		}
		holder.Attributes = slices.Insert(holder.Attributes, i, xmltree.Attribute{Name: name, Value: element.Text})
		return parent.first(place)
	}
	i := len(holder.Children)
	for i > 0 && rank(holder.Children[i-1].Name) > rank(place.Name) {
		i--
	}
	element.Name, holder.Children = place.Name, slices.Insert(holder.Children, i, element)
	return parent.locate(element)
}

// locate finds a child by its element.
func (p Part) locate(element *xmltree.Element) Part {
	return p.named(element.Name, slices.Index(p.element.Named(element.Name), element))
}

// remove takes out a part with its comments.
func (e *edit) remove(part Part) {
	if attribute := part.attribute(); attribute != nil {
		name := attribute.Name
		part.holder.Attributes = slices.DeleteFunc(part.holder.Attributes, func(a xmltree.Attribute) bool { return a.Name == name })
	} else if part.element != nil {
		part.holder.Remove(part.element)
	}
}

// drop takes out a part that goes as the result of some other change. The user
// did not ask to lose its comments, so they stay.
func (e *edit) drop(part Part) {
	if part.element != nil {
		part.holder.KeepNotes(part.element)
	}
	e.remove(part)
}

// clear makes a value blank. What is optional then goes, with all that stands or
// falls with it, and what is required waits for a new value.
func (e *edit) clear(path Path) {
	part := e.root.at(path)
	parent := e.root.at(path.Parent())
	place := part.Place
	partners := place.Group(schema.AllOrNone)
	_, n := path.last()
	switch {
	case !part.Present():
	case parent.Place.Lead() == place:
		e.drop(parent)
		e.prune(path.Parent().Parent())
	case partners != nil && partners[0] == place:
		for _, partner := range partners {
			e.drop(parent.first(partner))
		}
	case place.Repeats && n < len(parent.all(place))-1, // or the next would slide in under the cursor
		place.Required && n == 0, partners != nil, place.Group(schema.ExactlyOne) != nil && !e.hasRival(parent, place):
		e.set(path, "")
	default:
		e.drop(part)
		e.prune(path.Parent())
	}
}

func (e *edit) hasRival(parent Part, place *schema.Place) bool {
	return len(parent.among(place.Group(schema.ExactlyOne))) > 1
}

// prune takes out an optional container that has nothing left in it.
func (e *edit) prune(path Path) {
	part := e.root.at(path)
	if el := part.element; path != "" && el != nil && part.Place.Single() && part.Place.Type == nil &&
		len(el.Children)+len(el.Attributes)+len(el.Text) == 0 {
		e.drop(part)
		e.prune(path.Parent())
	}
}
