package draft

import (
	"cmp"
	"slices"
	"strings"

	"example.com/esla/schema"
)

// isPage reports whether each part at a place gets a form of its own. The pages are the root, its sections, and the
// list items that contain lists of items.
func isPage(place *schema.Place) bool {
	if place.Parent == nil || place.Parent.Parent == nil {
		return place.Type == nil
	}
	for descendant := range place.All() {
		if descendant != place && descendant.Repeats && descendant.Type == nil {
			return place.Repeats
		}
	}
	return false
}

// Page is a part that has a form of its own, and so a line in the outline.
type Page struct {
	Part
	// Depth is the level of indentation in the outline.
	Depth int
}

// Outline lists the document's pages, each before the pages inside it. The root is left out if its form would only
// link to its sections.
func (d *Draft) Outline() []Page {
	root := d.At("")
	if slices.ContainsFunc(d.Form("", nil), func(row Row) bool { return row.Kind != Link }) {
		return root.appendPages([]Page{{Part: root}}, 1)
	}
	return root.appendPages(nil, 0)
}

// appendPages appends the pages inside p, starting at the given depth.
func (p Part) appendPages(pages []Page, depth int) []Page {
	for _, place := range p.Place.Parts {
		if place.Type != nil || !isFirstKind(place) {
			continue
		}
		for _, part := range p.displayed(place) {
			if isPage(part.Place) {
				pages = append(pages, Page{Part: part, Depth: depth})
				pages = part.appendPages(pages, depth+1)
			} else if !part.Place.Repeats {
				pages = part.appendPages(pages, depth)
			}
		}
	}
	return pages
}

// displayed lists the children that the editor shows for a place: the items of a list, or else the single child,
// whether or not it is present.
func (p Part) displayed(place *schema.Place) []Part {
	if place.Repeats {
		return p.childrenAt(listKinds(place))
	}
	return []Part{p.first(place)}
}

// PageOf returns the innermost of the pages that contains a path, or the first page if none does.
func PageOf(pages []Page, path Path) Path {
	for _, page := range slices.Backward(pages) {
		if path.Within(page.Path) {
			return page.Path
		}
	}
	return pages[0].Path
}

// Breadcrumb returns the titles of the items that contain a path, outermost first. For a path outside every item, it
// returns the title of the section or of the document.
func (d *Draft) Breadcrumb(path Path) string {
	var titles []string
	for ; path != ""; path = path.Parent() {
		part := d.At(path)
		if part.Place == nil || part.Place.Type != nil {
			continue
		}
		if part.Place.Repeats || titles == nil && isPage(part.Place) {
			titles = append(titles, part.Title())
		}
	}
	slices.Reverse(titles)
	return cmp.Or(strings.Join(titles, " › "), d.Model.Root.Label)
}
