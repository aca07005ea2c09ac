package draft

import (
	"cmp"
	"slices"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// isTerm reports whether a place is a term: an optional element, such as an allowance, that is added, copied and
// deleted as a whole, like an item of a list.
func isTerm(place *schema.Place) bool {
	return place.Single() && place.Type == nil && (place.Extra || place.Recipes != nil)
}

// Extras lists the places in the whole document at which a guided step's extras can be added.
func (d *Draft) Extras(step int) []Part {
	return slices.DeleteFunc(d.AllSlots(), func(slot Part) bool {
		return !slot.Place.Extra || !d.MayAdd(slot) || !slices.Contains(d.Model.Steps[step].Parts, slot.Place.Name)
	})
}

// AllSlots lists the places for a new item or term in the whole document. An item's places come before its parent's.
func (d *Draft) AllSlots() []Part { return d.At("").allSlots() }

func (p Part) allSlots() (slots []Part) {
	for _, child := range p.children() {
		if child.Place != nil {
			slots = append(slots, child.allSlots()...)
		}
	}
	for _, place := range p.Place.Parts {
		if isTerm(place) {
			slots = append(slots, p.first(place))
		} else if place.Repeats && !isField(place) && isFirstKind(place) {
			slots = append(slots, p.nextSlot(place))
		}
	}
	return slots
}

// termAction returns the action that adds a term from a recipe, or replaces the term if it is present. If the recipe
// has no main value of its own, the term keeps the one that it has.
func (d *Draft) termAction(term Part, recipe schema.Recipe) Action {
	action := Action{Label: recipe.Label, Help: recipe.Help}
	lead := term.Place.Lead()
	var kept string
	if lead != nil && term.Place.Recipes != nil && !partOf(term.Place, parseRecipe(recipe)).first(lead).Present() {
		current := edit{Draft: d, root: d.At("")}
		kept = cmp.Or(term.first(lead).Value(), current.starter(lead))
		action.Label = withThousands(lead.Type.Say(kept)) + ", " + recipe.Label
	}
	action.change = func(e *edit) Path {
		e.drop(e.root.at(term.Path))
		added := e.addItem(term.Path.Parent(), term.Place, e.fitToHouse(term.Place, recipe))
		if kept != "" {
			e.insert(added, lead, &xmltree.Element{Text: kept})
		}
		e.complete(added, withStarters)
		return added.Path
	}
	return action
}

// partOf returns a part for an element that is not in any document.
func partOf(place *schema.Place, element *xmltree.Element) Part {
	return Part{Place: place, element: element}
}

// usualElement returns the element that a new part starts from when nobody picks a recipe. It is empty unless the
// place has a usual recipe, all of whose parts the house model allows.
func (e *edit) usualElement(place *schema.Place) *xmltree.Element {
	i := slices.IndexFunc(place.Recipes, func(recipe schema.Recipe) bool { return recipe.Usual })
	if i < 0 {
		return &xmltree.Element{}
	}
	element := e.fitToHouse(place, place.Recipes[i])
	if slices.ContainsFunc(partOf(place, element).children(), func(p Part) bool { return e.House.Forbids(p.Place) }) {
		return &xmltree.Element{}
	}
	return element
}

// fitToHouse returns a recipe's element, with each value moved into the range that the house model allows.
func (e *edit) fitToHouse(place *schema.Place, recipe schema.Recipe) *xmltree.Element {
	element := parseRecipe(recipe)
	partOf(place, element).walk(func(part Part) {
		// A choice is what sets a recipe apart, so a recipe with a choice that is not allowed is not offered at all.
		if attribute := part.attribute(); attribute != nil && part.Place.Type.Ordered() {
			attribute.Value, _ = e.House.Nearest(part.Place, attribute.Value)
		}
	})
	return element
}

// hasUseFor reports whether a place has a use in p, given the other parts that p has.
func (p Part) hasUseFor(place *schema.Place) bool {
	condition := place.Applies
	if condition == nil {
		return true
	}
	if condition.Sibling != "" && p.child(condition.Sibling, 0).effectiveValue() != condition.Is {
		return false
	}
	return !slices.ContainsFunc(condition.Without, func(name string) bool { return p.child(name, 0).Present() })
}

// dropUnusedSettings removes the siblings of a field that are only for another value of that field.
func (e *edit) dropUnusedSettings(path Path) {
	name, _ := path.last()
	parent := e.root.at(path.Parent())
	for _, place := range parent.Place.Parts {
		if place.Applies != nil && place.Applies.Sibling == name && !parent.hasUseFor(place) {
			e.drop(parent.first(place))
		}
	}
}

// MayAdd reports whether a slot is free, and has a use, and is not forbidden. It is cheaper than Additions, because it
// does not test the house model's rules.
func (d *Draft) MayAdd(slot Part) bool {
	return !slot.Present() && !d.House.Forbids(slot.Place) && !d.At(slot.Path.Parent()).excludes(slot.Place, nil)
}
