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
		return !isField(place)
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
// link to its sections, and offer extras.
func (d *Draft) Outline() []Page {
	root := d.At("")
	needsRoot := func(row Row) bool {
		offersExtra := row.Kind == Add && row.Place.Extra && !row.Needed
		return row.Kind != Link && !offersExtra
	}
	if slices.ContainsFunc(d.Form("", nil), needsRoot) {
		return d.appendPages([]Page{{Part: root}}, root, 1)
	}
	return d.appendPages(nil, root, 0)
}

// isInOutline reports whether the outline lists a page. It leaves out an absent extra that nothing requires.
func (d *Draft) isInOutline(page Part) bool {
	isRequired := func(b breach) bool { return b.Wants != nil && b.missing.Within(page.Path) }
	return page.Present() || !page.Place.Extra || slices.ContainsFunc(d.current.breaches, isRequired)
}

// appendPages appends the pages inside p, starting at the given depth.
func (d *Draft) appendPages(pages []Page, p Part, depth int) []Page {
	for _, place := range p.Place.Parts {
		if isField(place) || !isFirstKind(place) {
			continue
		}
		for _, part := range p.displayed(place) {
			if isPage(part.Place) && d.isInOutline(part) {
				pages = append(pages, Page{Part: part, Depth: depth})
				pages = d.appendPages(pages, part, depth+1)
			} else if !part.Place.Repeats {
				pages = d.appendPages(pages, part, depth)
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
		if part.Place == nil || isField(part.Place) {
			continue
		}
		if part.Place.Repeats || titles == nil && isPage(part.Place) {
			titles = append(titles, part.Title())
		}
	}
	slices.Reverse(titles)
	return cmp.Or(strings.Join(titles, " › "), d.Model.Root.Label)
}
