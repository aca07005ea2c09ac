package draft

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// Action is a change that is valid for the current version, ready to be offered in a menu.
type Action struct {
	Label, Help string
	// Drops lists the labels of the fields that the action would remove.
	Drops []string

	change editFunc
	// typingAt, if set, makes the action count as a keystroke at that path, so that it merges with the previous one.
	typingAt Path
}

// Perform carries out an action that was listed for the current version, and returns the path for the cursor.
func (d *Draft) Perform(action Action) Path {
	if action.typingAt == "" {
		return d.commit(d.applyWithHouseRules(d.current, action.change))
	}
	return d.commitKeystroke(action.typingAt, func(base *version) *version {
		return d.applyWithHouseRules(base, action.change)
	})
}

// Additions lists the actions that add an item at a list's free slot: one for each recipe of each kind of item that
// the models allow there. If the slot is a term, the actions add the term or replace it.
func (d *Draft) Additions(slot Path) []Action {
	return slices.DeleteFunc(d.possibleAdditions(slot), func(action Action) bool { return !d.allows(action) })
}

func (d *Draft) allows(action Action) bool { return d.houseAllows(d.current, action.change) }

// possibleAdditions is like Additions, but does not test the actions against the house model.
func (d *Draft) possibleAdditions(slot Path) (actions []Action) {
	for _, place := range listKinds(d.At(slot).Place) {
		if d.At(slot.Parent()).excludes(place, nil) {
			continue
		}
		recipes := place.Recipes
		if recipes == nil {
			recipes = []schema.Recipe{{Label: place.Label, Help: place.Help, XML: "<" + place.Name + "/>"}}
		}
		for _, recipe := range recipes {
			if place.Repeats {
				actions = append(actions, itemAction(slot.Parent(), place, recipe))
			} else {
				actions = append(actions, d.termAction(d.At(slot), recipe))
			}
		}
	}
	return actions
}

// itemAction returns the action that adds an item to a list, from a recipe.
func itemAction(parent Path, place *schema.Place, recipe schema.Recipe) Action {
	add := func(e *edit) Path {
		item := e.addItem(parent, place, parseRecipe(recipe))
		e.complete(item, withStarters)
		if place.Prose {
			return item.first(place.Parts[0]).Path // the item's own path is that of its text, which comes last
		}
		return item.Path
	}
	return Action{Label: recipe.Label, Help: recipe.Help, change: add}
}

// excludes reports whether p has a child, other than ignored, that cannot coexist with a new child of a kind.
func (p Part) excludes(kind *schema.Place, ignored *xmltree.Element) bool {
	if p.element == nil {
		return false
	}
	if !p.hasUseFor(kind) {
		return true
	}
	return slices.ContainsFunc(p.childrenAt(kind.Group(schema.ExactlyOne)), func(other Part) bool {
		return (other.Place != kind || !kind.Repeats) && other.element != ignored
	})
}

// Slots lists the places for a new item or term at or around a path, nearest first.
func (d *Draft) Slots(path Path) (slots []Part) {
	for ; ; path = path.Parent() {
		if part := d.At(path); part.Place != nil {
			slots = append(slots, part.slots()...)
		}
		if path == "" {
			return slots
		}
	}
}

// slots lists the next free slot of each list of items in p, and in its required children on the same page. After
// those, it lists the terms that p has or could have.
func (p Part) slots() []Part {
	var lists, terms []Part
	for _, place := range slices.Backward(p.Place.Parts) {
		switch {
		case isField(place):
		case place.Repeats && isFirstKind(place) && (p.Present() || p.Place.Lead() == nil):
			lists = append(lists, p.nextSlot(place))
		case place.Required && !place.Repeats && !isPage(place):
			lists = append(lists, p.first(place).slots()...)
		case isTerm(place) && (place.Recipes != nil || p.Present() && p.all(place) == nil):
			terms = append(terms, p.first(place))
		}
	}
	slices.Reverse(terms)
	return append(lists, terms...)
}

// Variants lists the actions that convert an item to each kind that it could be, including its own kind. Consecutive
// conversions count as keystrokes, so a field that one kind drops comes back with the next kind that has the field.
func (d *Draft) Variants(path Path) (actions []Action) {
	shown := d.At(path)
	index := slices.Index(shown.parentElement.Children, shown.element)
	typingAt := path.Parent().child(noField, index) // the item's own path changes with its kind
	base := d.baseForKeystroke(typingAt)
	parent := d.rootOf(base).at(path.Parent())
	item := parent.children()[index]
	for _, kind := range listKinds(item.Place) {
		if kind != item.Place && parent.excludes(kind, item.element) {
			continue
		}
		action := Action{
			Label:    kind.Label,
			Help:     kind.Help,
			change:   func(e *edit) Path { return e.convert(e.root.at(item.Path), kind) },
			typingAt: typingAt,
		}
		for _, place := range item.Place.Parts {
			if kind.Part(place.Name) == nil && item.all(place) != nil {
				action.Drops = append(action.Drops, spelling.LowerFirst(place.Label))
			}
		}
		if d.houseAllows(base, action.change) {
			actions = append(actions, action)
		}
	}
	return actions
}

// convert changes an item's kind, keeping the parts that both kinds have. It returns the item's new path.
func (e *edit) convert(item Part, kind *schema.Place) Path {
	if item.Place == kind {
		return item.Path
	}
	for _, place := range item.Place.Parts {
		for _, part := range item.all(place) {
			newPlace := kind.Part(place.Name)
			if newPlace == nil || e.hasOutdatedStarter(part, newPlace) {
				e.drop(part)
			}
		}
	}
	item.element.Name = kind.Name
	item = e.root.at(item.Path.Parent()).childFor(item.element)
	for _, place := range kind.Parts {
		if item.all(place) == nil && (place.Required || place.Unique) {
			e.insertStarter(item, place)
		}
		if item.all(place) != nil {
			e.completeGroup(item, place)
		}
	}
	e.makeUnique(item)
	return item.Path
}

// hasOutdatedStarter reports whether a field still has its starter value, and newPlace has a different starter. For
// example, a web site's untouched port 80 should become 21 when the service is converted to FTP.
func (e *edit) hasOutdatedStarter(part Part, newPlace *schema.Place) bool {
	place := part.Place
	if place.Type == nil || place.Refers != "" {
		return false
	}
	value := part.Value()
	if place.Unique {
		value = withoutNumberSuffix(value) // makeUnique may have added one
	}
	starter := e.starter(place)
	return starter != "" && starter == value && starter != e.starter(newPlace)
}

// Repairs lists the actions that fix a part that the model does not allow: renaming it, if its name looks like a
// misspelling, and deleting it.
func (d *Draft) Repairs(path Path) (actions []Action) {
	name, _ := path.last()
	parent := d.At(path.Parent())
	if place := parent.intendedPlace(name); place != nil {
		rename := func(e *edit) Path { return e.rename(path, place.Name) }
		actions = append(actions, Action{Label: "Make it “" + place.Label + "”", change: rename})
	}
	remove := func(e *edit) Path {
		if name == looseText {
			e.root.at(parent.Path).element.Text = ""
		} else {
			e.drop(e.root.at(path))
		}
		return parent.Path
	}
	return append(actions, Action{Label: "Delete it", change: remove})
}

// intendedPlace returns the free place in p of which a name is probably a misspelling, or nil.
func (p Part) intendedPlace(name string) *schema.Place {
	if name == looseText || p.Place.Part(name) != nil {
		return nil
	}
	isAttribute := strings.HasPrefix(name, "@")
	var free []string
	for _, place := range p.Place.Parts {
		if (place.Repeats || p.all(place) == nil) && strings.HasPrefix(place.Name, "@") == isAttribute {
			free = append(free, place.Name)
		}
	}
	if nearest, ok := spelling.Nearest(name, free); ok {
		return p.Place.Part(nearest)
	}
	return nil
}

// rename changes the name of an element or attribute, and returns its new path. An attribute's name starts with "@".
func (e *edit) rename(path Path, name string) Path {
	part := e.root.at(path)
	if attribute := part.attribute(); attribute != nil {
		attribute.Name = strings.TrimPrefix(name, "@")
		return path.Parent().child(name, 0)
	}
	part.element.Name = name
	return e.root.at(path.Parent()).childFor(part.element).Path
}

// missingParts lists the paths of the required parts that an element lacks.
func (p Part) missingParts() (paths []Path) {
	for _, place := range p.Place.Parts {
		if place.Required && p.all(place) == nil {
			paths = append(paths, p.first(place).Path)
		}
	}
	return paths
}

// Completion returns the action that adds the required parts that the element lacks. It must lack at least one.
func (p Part) Completion() Action {
	return Action{change: func(e *edit) Path {
		missing := p.missingParts()
		for _, path := range missing {
			e.ensure(path)
		}
		return missing[0]
	}}
}
