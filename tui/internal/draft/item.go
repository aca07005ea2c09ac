package draft

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// Item returns the nearest part at or above a path that can be deleted as a whole: an item of a list, a term, or
// an optional page. It returns false if there is none. A recorded element can be deleted only once it has no use,
// and its parent only after that.
func (d *Draft) Item(path Path) (Part, bool) {
	for ; path != ""; path = path.Parent() {
		part := d.At(path)
		if part.Place == nil || !part.Present() {
			continue
		}
		if part.Place.Recorded {
			return part, !d.At(path.Parent()).hasUseFor(part.Place)
		}
		if slices.ContainsFunc(part.children(), Part.IsRecorded) {
			break
		}
		if part.Place.Repeats || isTerm(part.Place) || part.Place.Single() && isPage(part.Place) {
			return part, true
		}
	}
	return Part{}, false
}

// ItemNoun returns the word for an item of a place's list, such as "level" or "service".
func ItemNoun(place *schema.Place) string {
	for _, group := range place.Parent.Groups {
		if slices.Contains(group.Names, place.Name) && group.Noun != "" {
			return group.Noun
		}
	}
	return strings.ToLower(place.Label)
}

// listOf returns the items of the list that an item is in, and the item's index among them.
func (d *Draft) listOf(item Part) (list []Part, index int) {
	list = d.At(item.Path.Parent()).childrenAt(listKinds(item.Place))
	return list, slices.IndexFunc(list, func(p Part) bool { return p.Path == item.Path })
}

// Delete removes an item, and returns the path for the cursor. It fails if the document model or the house model
// requires the item.
func (d *Draft) Delete(item Part) (Path, error) {
	list, index := d.listOf(item)
	if len(list) == 1 && needsAnItem(item.Place) {
		return "", fmt.Errorf("the only %s cannot be deleted", ItemNoun(item.Place))
	}
	parent := item.Path.Parent()
	next := d.apply(d.current, func(e *edit) Path {
		e.remove(e.root.at(item.Path))
		e.prune(parent)
		if remaining := e.root.at(parent).childrenAt(listKinds(item.Place)); len(remaining) > 0 {
			return remaining[min(index, len(remaining)-1)].Path
		}
		return parent
	})
	return d.commitIfAllowed(next, true)
}

// commitIfAllowed commits a version, unless it adds a breach of the house model. See newBreach for countBlanks.
func (d *Draft) commitIfAllowed(next *version, countBlanks bool) (Path, error) {
	if message := newBreach(d.current, next, countBlanks); message != "" {
		return "", errors.New(message)
	}
	return d.commit(next), nil
}

// Move swaps an item with the previous (-1) or next (+1) item in its list, and returns the item's new path.
func (d *Draft) Move(item Part, direction int) (Path, error) {
	list, index := d.listOf(item)
	target := index + direction
	if target < 0 || target >= len(list) {
		return "", fmt.Errorf("this %s can go no further", ItemNoun(item.Place))
	}
	next := d.apply(d.current, func(e *edit) Path {
		from := e.root.at(item.Path).element
		to := e.root.at(list[target].Path).element
		*from, *to = *to, *from
		return e.root.at(item.Path.Parent()).childFor(to).Path
	})
	return d.commit(next), nil
}

// CopiedItem is an item on the editor's clipboard.
type CopiedItem struct {
	Title   string
	kind    *schema.Element
	element *xmltree.Element
}

// Copy returns the part in the form that Paste takes.
func (p Part) Copy() *CopiedItem {
	return &CopiedItem{Title: p.Title(), kind: p.Place.Element, element: p.element}
}

// Paste adds a copied item to the nearest list around a path that can hold it, and returns the new item's path. A
// copied term replaces the nearest term of its kind.
func (d *Draft) Paste(path Path, copied *CopiedItem) (Path, error) {
	parent, place := d.At(path).findList(copied.kind)
	for place == nil && path != "" {
		path = path.Parent()
		parent, place = d.At(path).findList(copied.kind)
	}
	if place == nil {
		return "", fmt.Errorf("there is no list here that can hold a %s", strings.ToLower(copied.kind.Label))
	}
	next := d.applyWithHouseRules(d.current, func(e *edit) Path {
		if isTerm(place) {
			e.drop(e.root.at(parent).first(place))
		}
		item := e.addItem(parent, place, copied.element.Clone())
		e.makeUnique(item)
		return item.Path
	})
	return d.commitIfAllowed(next, false)
}

// findList looks in p, and in its descendants that do not repeat, for a list that can hold a kind of item. It returns
// the path of the list's parent and the list's place, which is nil if there is no such list.
func (p Part) findList(kind *schema.Element) (Path, *schema.Place) {
	if p.Place == nil {
		return "", nil
	}
	for _, place := range p.Place.Parts {
		holdsKind := place.Repeats && place.Element == kind || isTerm(place) && place.Name == kind.Name
		if holdsKind && !p.excludes(place, nil) {
			return p.Path, place
		}
		if !place.Repeats && place.Lead() == nil {
			if parent, found := p.first(place).findList(kind); found != nil {
				return parent, found
			}
		}
	}
	return "", nil
}
