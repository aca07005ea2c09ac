package draft

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Part is the element or attribute at a path in one version of a document, together with its definition in the
// document model. A Part may be absent from the document: see Present.
type Part struct {
	Path Path
	// Place is the part's definition in the document model, or nil if the model does not allow the part there.
	Place *schema.Place

	// parentElement is nil if the parent is absent.
	parentElement *xmltree.Element
	// element is nil if the part is absent or is an attribute.
	element *xmltree.Element
}

// at returns the part at a path. The receiver must be the root.
func (p Part) at(path Path) Part {
	if path == "" {
		return p
	}
	return p.at(path.Parent()).child(path.last())
}

// child returns the child with a name and an index among the children with that name, whether or not it is present.
func (p Part) child(name string, index int) Part {
	part := Part{Path: p.Path.child(name, index), parentElement: p.element}
	if p.Place != nil {
		part.Place = p.Place.Part(name)
	}
	if siblings := p.element.Named(name); index < len(siblings) {
		part.element = siblings[index]
	}
	return part
}

// childFor returns the child that has the given element.
func (p Part) childFor(element *xmltree.Element) Part {
	return p.child(element.Name, slices.Index(p.element.Named(element.Name), element))
}

// first descends through a chain of places, taking the first part at each, and returns the part where it ends.
func (p Part) first(chain ...*schema.Place) Part {
	for _, place := range chain {
		p = p.child(place.Name, 0)
	}
	return p
}

// all lists the children that are present at a place.
func (p Part) all(place *schema.Place) (parts []Part) {
	if first := p.first(place); first.attribute() != nil {
		return []Part{first}
	}
	for index, element := range p.element.Named(place.Name) {
		path := p.Path.child(place.Name, index)
		parts = append(parts, Part{Path: path, Place: place, parentElement: p.element, element: element})
	}
	return parts
}

// nextSlot returns the absent child that follows the last child at a place. A new item of that list goes there.
func (p Part) nextSlot(place *schema.Place) Part { return p.child(place.Name, len(p.all(place))) }

// children lists every child element, in document order.
func (p Part) children() (parts []Part) {
	if p.element == nil {
		return nil
	}
	seen := map[string]int{}
	for _, element := range p.element.Children {
		part := Part{Path: p.Path.child(element.Name, seen[element.Name]), parentElement: p.element, element: element}
		if p.Place != nil {
			part.Place = p.Place.Part(element.Name)
		}
		parts = append(parts, part)
		seen[element.Name]++
	}
	return parts
}

// childrenAt lists the child elements at any of the given places, in document order.
func (p Part) childrenAt(places []*schema.Place) (parts []Part) {
	if places == nil {
		return nil
	}
	for _, part := range p.children() {
		if slices.Contains(places, part.Place) {
			parts = append(parts, part)
		}
	}
	return parts
}

// walk calls visit for the part, and for each descendant that is present and known to the model.
func (p Part) walk(visit func(Part)) {
	visit(p)
	for _, place := range p.Place.Parts {
		for _, part := range p.all(place) {
			part.walk(visit)
		}
	}
}

// attribute returns the part's attribute, or nil if the part is absent or is an element.
func (p Part) attribute() *xmltree.Attribute {
	name, _ := p.Path.last()
	if name, ok := strings.CutPrefix(name, "@"); ok {
		return p.parentElement.Attribute(name)
	}
	return nil
}

// Present reports whether the part is written in the document.
func (p Part) Present() bool { return p.element != nil || p.attribute() != nil }

// Value returns the part's text as it is written, or "" if the part is absent.
func (p Part) Value() string {
	if attribute := p.attribute(); attribute != nil {
		return strings.TrimSpace(attribute.Value)
	}
	if p.element != nil {
		return strings.TrimSpace(p.element.Text)
	}
	return ""
}

// effectiveValue returns the value in canonical spelling, or as written if it cannot be parsed. For an absent part it
// returns the default.
func (p Part) effectiveValue() string {
	if !p.Present() {
		return p.Place.Default
	}
	if canonical, err := p.Place.Type.Canonical(p.Value()); err == nil {
		return canonical
	}
	return p.Value()
}

// Title returns a name that distinguishes the part from its siblings, such as "Level Nights".
func (p Part) Title() string {
	if isField(p.Place) && p.Place.Repeats {
		return strings.TrimSpace(p.Place.Label + " " + p.Value())
	}
	return p.Place.Title(func(chain []*schema.Place) string {
		part := p.first(chain...)
		if part.Place.Refers == schema.AField {
			return house.Meaning(part.Value())
		}
		return part.effectiveValue()
	})
}

// listKinds returns the places whose items share one list with the items of a place, including the place itself. For
// example, all kinds of service share one list.
func listKinds(place *schema.Place) []*schema.Place {
	if group := place.Group(schema.AtLeastOne); group != nil {
		return group
	}
	if group := place.Group(schema.ExactlyOne); group != nil && group[0].Repeats {
		return group
	}
	return []*schema.Place{place}
}

// isFirstKind reports whether a place comes first among its listKinds. It lets a loop over places handle a list once.
func isFirstKind(place *schema.Place) bool { return listKinds(place)[0] == place }

// hasSeveralKinds reports whether the items of a place share their list with items of other kinds.
func hasSeveralKinds(place *schema.Place) bool { return len(listKinds(place)) > 1 }

// needsAnItem reports whether the model forbids a place's list to be empty.
func needsAnItem(place *schema.Place) bool { return place.Required || hasSeveralKinds(place) }
