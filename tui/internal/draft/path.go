package draft

import (
	"strconv"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// Path is the address of an element or attribute, which need not exist yet. Each segment is a name and the number of
// earlier siblings with that name, as in "/ServicesSection#0/HTTPService#1/@Name#0". The root is "".
type Path string

// These segment names start with a hyphen, so they cannot clash with an XML name.
const (
	// looseText addresses the text inside an element that should have none.
	looseText = "-text"
	// noField identifies consecutive keystrokes that are not typed into a field.
	noField = "-run"
)

func (p Path) child(name string, index int) Path { return p + Path("/"+name+"#"+strconv.Itoa(index)) }

// Parent returns the path without its last segment. The root is its own parent.
func (p Path) Parent() Path { return p[:max(strings.LastIndexByte(string(p), '/'), 0)] }

// Within reports whether p is equal to ancestor or lies inside it.
func (p Path) Within(ancestor Path) bool {
	return strings.HasPrefix(string(p)+"/", string(ancestor)+"/")
}

// last returns the name and the index in the path's last segment.
func (p Path) last() (name string, index int) {
	segment := strings.TrimPrefix(string(p[len(p.Parent()):]), "/")
	name, digits, _ := strings.Cut(segment, "#")
	index, _ = strconv.Atoi(digits)
	return name, index
}

func lineAndColumn(at schema.Position) xmltree.Position {
	return xmltree.Position{Line: at.Line, Column: at.Column}
}

// pathsByPosition maps the position of every element, attribute and loose text in a version to its path.
func (d *Draft) pathsByPosition(v *version) map[xmltree.Position]Path {
	paths := map[xmltree.Position]Path{}
	var visit func(Part)
	visit = func(part Part) {
		paths[part.element.At] = part.Path
		if part.Place != nil && part.Place.Type == nil && part.Value() != "" {
			paths[part.element.TextAt] = part.Path.child(looseText, 0)
		}
		for _, attribute := range part.element.Attributes {
			paths[attribute.At] = part.Path.child("@"+attribute.Name, 0)
		}
		for _, child := range part.children() {
			visit(child)
		}
	}
	visit(d.rootOf(v))
	return paths
}
