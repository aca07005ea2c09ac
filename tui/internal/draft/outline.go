package draft

import (
	"cmp"
	"slices"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// isPage reports whether the items at a place have a form of their own: the root,
// its sections, and those of a list that have lists of items in them.
func isPage(place *schema.Place) bool {
	if place.Parent == nil || place.Parent.Parent == nil {
		return place.Type == nil
	}
	for inner := range place.All() {
		if inner != place && inner.Repeats && inner.Type == nil {
			return place.Repeats
		}
	}
	return false
}

// Page is one line of the outline.
type Page struct {
	Part
	Depth int
}

// Outline lists the pages, each before those within it.
func (d *Draft) Outline() []Page {
	root := d.At("")
	// A root that only holds sections has nothing to show.
	if slices.ContainsFunc(d.Form("", nil), func(row Row) bool { return row.Kind != Link }) {
		return root.pages([]Page{{root, 0}}, 1)
	}
	return root.pages(nil, 0)
}

func (p Part) pages(found []Page, depth int) []Page {
	for _, place := range p.Place.Parts {
		if place.Type != nil || kin(place)[0] != place {
			continue
		}
		for _, part := range p.shown(place) {
			if isPage(part.Place) {
				found = part.pages(append(found, Page{part, depth}), depth+1)
			} else if !part.Place.Repeats {
				found = part.pages(found, depth)
			}
		}
	}
	return found
}

// shown lists the items of a list, or the one part at any other place, there or not.
func (p Part) shown(place *schema.Place) []Part {
	if place.Repeats {
		return p.among(kin(place))
	}
	return []Part{p.first(place)}
}

// PageAmong gives the page that shows a path, or that is nearest to where it would be.
func PageAmong(pages []Page, path Path) Path {
	for _, page := range slices.Backward(pages) {
		if path.Within(page.Path) {
			return page.Path
		}
	}
	return pages[0].Path
}

func lineAndColumn(at schema.Position) xmltree.Position {
	return xmltree.Position{Line: at.Line, Column: at.Column}
}

// pathsByPosition has the path of everything in a version, by its position.
func (d *Draft) pathsByPosition(v *version) map[xmltree.Position]Path {
	paths := map[xmltree.Position]Path{}
	var visit func(Part)
	visit = func(part Part) {
		paths[part.element.At] = part.Path
		if part.Place != nil && part.Place.Type == nil && part.Value() != "" {
			paths[part.element.TextAt] = part.Path.child(strayText, 0)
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

// Trail names the items around a path, or else its section.
func (d *Draft) Trail(path Path) string {
	var titles []string
	for at := path; at != ""; at = at.Parent() {
		part := d.At(at)
		if place := part.Place; place != nil && place.Type == nil && (place.Repeats || titles == nil && isPage(place)) {
			titles = append(titles, part.Title())
		}
	}
	slices.Reverse(titles)
	return cmp.Or(strings.Join(titles, " › "), d.Model.Root.Label)
}
