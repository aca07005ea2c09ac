package draft

import (
	"slices"
	"strconv"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Path is the address of a part, which need not be there yet. Each step is a name
// and a count of the earlier siblings with that name. The root is "".
type Path string

// strayText names the text in an element that should have none.
const strayText = "-text"

// noField names a run of keystrokes that is not in a field.
const noField = "-run"

func (s Path) child(name string, n int) Path { return s + Path("/"+name+"#"+strconv.Itoa(n)) }

// Parent gives the path around this one. The root is its own parent.
func (s Path) Parent() Path { return s[:max(strings.LastIndexByte(string(s), '/'), 0)] }

// Within reports whether the path is another, or inside it.
func (s Path) Within(other Path) bool { return strings.HasPrefix(string(s)+"/", string(other)+"/") }

func (s Path) last() (name string, n int) {
	name, count, _ := strings.Cut(strings.TrimPrefix(string(s[len(s.Parent()):]), "/"), "#")
	n, _ = strconv.Atoi(count)
	return name, n
}

// Part is what one version of a document has at a path.
type Part struct {
	Path Path
	// Place is nil for something that the model does not have there.
	Place *schema.Place

	// Either is nil if it is absent. An attribute has no element.
	holder, element *xmltree.Element
}

// at finds a path within the root.
func (p Part) at(path Path) Part {
	if path == "" {
		return p
	}
	return p.at(path.Parent()).named(path.last())
}

func (p Part) named(name string, n int) Part {
	part := Part{Path: p.Path.child(name, n), holder: p.element}
	if p.Place != nil {
		part.Place = p.Place.Part(name)
	}
	if siblings := p.element.Named(name); n < len(siblings) {
		part.element = siblings[n]
	}
	return part
}

// first gives the first part at each of a chain of places.
func (p Part) first(chain ...*schema.Place) Part {
	for _, place := range chain {
		p = p.named(place.Name, 0)
	}
	return p
}

// all lists the parts that are present at one of this part's places.
func (p Part) all(place *schema.Place) (parts []Part) {
	if first := p.first(place); first.attribute() != nil {
		return []Part{first}
	}
	for n, element := range p.element.Named(place.Name) {
		parts = append(parts, Part{p.Path.child(place.Name, n), place, p.element, element})
	}
	return parts
}

// children lists every child element, in the document's order.
func (p Part) children() (parts []Part) {
	if p.element == nil {
		return nil
	}
	seen := map[string]int{}
	for _, element := range p.element.Children {
		part := Part{Path: p.Path.child(element.Name, seen[element.Name]), holder: p.element, element: element}
		if p.Place != nil {
			part.Place = p.Place.Part(element.Name)
		}
		parts = append(parts, part)
		seen[element.Name]++
	}
	return parts
}

// among lists the children at any of some places, in the document's order.
func (p Part) among(places []*schema.Place) (parts []Part) {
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

// walk visits the part and all that is present within it, where the model has it.
func (p Part) walk(visit func(Part)) {
	visit(p)
	for _, place := range p.Place.Parts {
		for _, part := range p.all(place) {
			part.walk(visit)
		}
	}
}

func (p Part) attribute() *xmltree.Attribute {
	name, _ := p.Path.last()
	if name, is := strings.CutPrefix(name, "@"); is {
		return p.holder.Attribute(name)
	}
	return nil
}

// Present reports whether the part is written in the document.
func (p Part) Present() bool { return p.element != nil || p.attribute() != nil }

// Value gives the part's text as it is written, or "".
func (p Part) Value() string {
	if attribute := p.attribute(); attribute != nil {
		return strings.TrimSpace(attribute.Value)
	}
	if p.element != nil {
		return strings.TrimSpace(p.element.Text)
	}
	return ""
}

// meaning gives the value in canonical spelling if it has one, and the default if
// it is left out.
func (p Part) meaning() string {
	if !p.Present() {
		return p.Place.Default
	}
	if canonical, err := p.Place.Type.Canonical(p.Value()); err == nil {
		return canonical
	}
	return p.Value()
}

// Title names the part among its siblings.
func (p Part) Title() string {
	if p.Place.Type != nil && p.Place.Repeats {
		return strings.TrimSpace(p.Place.Label + " " + p.Value())
	}
	return p.Place.Title(func(chain []*schema.Place) string {
		if part := p.first(chain...); part.Place.Refers == schema.AField {
			return house.Meaning(part.Value())
		}
		return p.first(chain...).meaning()
	})
}

// kin lists the places whose items form one list with those of a place.
func kin(place *schema.Place) []*schema.Place {
	if group := place.Group(schema.AtLeastOne); group != nil {
		return group
	}
	if group := place.Group(schema.ExactlyOne); group != nil && group[0].Repeats {
		return group
	}
	return []*schema.Place{place}
}
