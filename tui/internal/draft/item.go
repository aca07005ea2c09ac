package draft

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// Item finds the nearest thing at or around a path that can be deleted as a whole:
// one of a list, or an optional page.
func (d *Draft) Item(path Path) (Part, bool) {
	for ; path != ""; path = path.Parent() {
		if part := d.At(path); part.Place != nil && part.Present() && (part.Place.Repeats || part.Place.Single() && isPage(part.Place)) {
			return part, true
		}
	}
	return Part{}, false
}

// Delete takes out an item, unless a model needs it, and gives the path to go to.
func (d *Draft) Delete(item Part) (Path, error) {
	parent := d.At(item.Path.Parent())
	siblings := parent.among(kin(item.Place))
	if len(siblings) == 1 && (item.Place.Required || len(kin(item.Place)) > 1) {
		return "", fmt.Errorf("the only %s cannot be deleted", Noun(item.Place))
	}
	i := slices.IndexFunc(siblings, func(p Part) bool { return p.Path == item.Path })
	next := d.apply(d.current, func(e *edit) Path {
		e.remove(e.root.at(item.Path))
		e.prune(parent.Path)
		if left := e.root.at(parent.Path).among(kin(item.Place)); len(left) > 0 {
			return left[min(i, len(left)-1)].Path
		}
		return parent.Path
	})
	return d.takeUnlessBarred(next, true)
}

func (d *Draft) takeUnlessBarred(next *version, strict bool) (Path, error) {
	if reason := objection(d.current, next, strict); reason != "" {
		return "", errors.New(reason)
	}
	return d.take(next), nil
}

// Move swaps an item with the one before it in its list (-1) or after it (+1).
func (d *Draft) Move(item Part, by int) (Path, error) {
	siblings := d.At(item.Path.Parent()).among(kin(item.Place))
	i := by + slices.IndexFunc(siblings, func(p Part) bool { return p.Path == item.Path })
	if i < 0 || i >= len(siblings) {
		return "", fmt.Errorf("this %s can go no further", Noun(item.Place))
	}
	return d.take(d.apply(d.current, func(e *edit) Path {
		own := e.root.at(item.Path).element
		other := e.root.at(siblings[i].Path).element
		*own, *other = *other, *own
		return e.root.at(item.Path.Parent()).locate(other).Path
	})), nil
}

// Clipping is a copy of an item.
type Clipping struct {
	Title   string
	kind    *schema.Element
	element *xmltree.Element
}

// Copy takes a clipping of an item.
func (p Part) Copy() *Clipping { return &Clipping{p.Title(), p.Place.Element, p.element} }

// Paste adds a clipping to the nearest list around a path that can hold it.
func (d *Draft) Paste(path Path, c *Clipping) (Path, error) {
	for ; ; path = path.Parent() {
		if home, place := d.At(path).homeFor(c.kind); place != nil {
			return d.takeUnlessBarred(d.try(d.current, func(e *edit) Path {
				item := e.add(home, place, c.element.Clone())
				e.makeUnique(item)
				return item.Path
			}), false)
		}
		if path == "" {
			return "", fmt.Errorf("there is no list here that can hold a %s", strings.ToLower(c.kind.Label))
		}
	}
}

// homeFor finds a list for a kind of item in a part, or in what it has only one of.
func (p Part) homeFor(kind *schema.Element) (Path, *schema.Place) {
	if p.Place == nil {
		return "", nil
	}
	for _, place := range p.Place.Parts {
		if place.Repeats && place.Element == kind && !p.rulesOut(place, nil) {
			return p.Path, place
		}
		if !place.Repeats && place.Lead() == nil {
			if home, found := p.first(place).homeFor(kind); found != nil {
				return home, found
			}
		}
	}
	return "", nil
}
