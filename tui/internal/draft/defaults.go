package draft

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
)

// fillMode says which absent children are added to a new part.
type fillMode int

const (
	// withStarters adds the required children, and the optional children that have a starter (initial) value.
	withStarters fillMode = iota
	// requiredOnly adds only the required children. It is for a part whose author left the rest out on purpose.
	requiredOnly
)

func parseRecipe(recipe schema.Recipe) *xmltree.Element {
	return xmltree.Parse([]byte(recipe.XML)).Root
}

// complete adds to a new part, and to all its descendants, the children that the document model and the house model
// call for.
func (e *edit) complete(part Part, mode fillMode) {
	for _, place := range part.Place.Parts {
		if part.all(place) == nil && e.startsWith(part, place, mode) {
			e.insertStarter(part, place)
			e.completeGroup(part, place)
		}
	}
	fromHouse := e.fillFromHouse(part)
	for _, place := range part.Place.Parts {
		for _, child := range part.all(place) {
			if slices.Contains(fromHouse, child.element) {
				e.complete(child, requiredOnly)
			} else if child.element != nil {
				e.complete(child, mode)
			}
		}
	}
	e.makeUnique(part)
}

// completeGroup adds the absent members of the all-or-none group that a place belongs to, if any.
func (e *edit) completeGroup(parent Part, place *schema.Place) {
	for _, member := range place.Group(schema.AllOrNone) {
		if parent.all(member) == nil {
			e.insertStarter(parent, member)
		}
	}
}

// startsWith reports whether a new parent should start with a child at a place.
func (e *edit) startsWith(parent Part, place *schema.Place, mode fillMode) bool {
	alternatives := slices.Concat(place.Group(schema.ExactlyOne), place.Group(schema.AtLeastOne))
	switch {
	case place.Required:
		return true
	case e.House.Forbids(place), place.Recorded, parent.Present() && !parent.hasUseFor(place):
		return false
	case alternatives != nil:
		return parent.childrenAt(alternatives) == nil && e.preferredAlternative(alternatives) == place
	case place.Default != "" && !e.House.Allows(place, place.Default):
		return true // leaving the field out would break the house model
	case mode == requiredOnly:
		return false
	case place.Type != nil:
		return e.starter(place) != ""
	case place.Lead() != nil:
		return e.House.Default(place.Lead()) != ""
	}
	return place.Single() && slices.ContainsFunc(place.Parts, func(child *schema.Place) bool {
		return e.startsWith(Part{}, child, mode)
	})
}

// preferredAlternative returns the first alternative that the house model requires, or else the first that it has a
// default for, or else the first that it allows.
func (e *edit) preferredAlternative(alternatives []*schema.Place) *schema.Place {
	isAllowed := func(place *schema.Place) bool { return !e.House.Forbids(place) }
	hasDefault := func(place *schema.Place) bool { return e.House.Default(place) != "" && isAllowed(place) }
	for _, matches := range []func(*schema.Place) bool{e.House.Requires, hasDefault, isAllowed} {
		if i := slices.IndexFunc(alternatives, matches); i >= 0 {
			return alternatives[i]
		}
	}
	return alternatives[0]
}

// starter returns the initial value of a new field at a place, or "" if there is none.
func (e *edit) starter(place *schema.Place) string {
	if place.Type == nil || e.House.Forbids(place) {
		return ""
	}
	text := cmp.Or(e.House.Default(place), e.root.echoSource(place.Echo).Value(), e.expandDate(place.Starter))
	if place.Required {
		text = cmp.Or(text, place.Default)
	}
	if text == "" && place.Required && e.Lookup != nil && place.Refers != "" {
		if names := e.Lookup(place.Refers, ""); len(names) == 1 {
			return names[0]
		}
	}
	effective, err := place.Type.Canonical(cmp.Or(text, place.Default))
	disallowed := err == nil && !e.House.Allows(place, effective)
	mustBeChosen := err != nil && place.Required && e.House.Choices(place) != nil
	if disallowed || mustBeChosen {
		text, _ = e.House.Nearest(place, effective)
	}
	return text
}

// expandDate returns the date that a placeholder starter stands for. Any other starter is returned unchanged.
func (e *edit) expandDate(starter string) string {
	today := calendar.Today(e.Now)
	switch starter {
	case schema.StartToday:
		return today.String()
	case schema.StartInAYear:
		return lastDayOfYearFrom(today)
	}
	return starter
}

// echoSource returns the field whose value an echo copies, such as the customer's mail address. The result is absent
// if there is no such field. The receiver must be the root.
func (p Part) echoSource(echo schema.Echo) (source Part) {
	if echo == (schema.Echo{}) {
		return source
	}
	var owner Path // the item that echo.Of names
	p.walk(func(part Part) {
		switch {
		case owner == "" && part.Place.Names && part.Place.Type.Choices != nil && part.effectiveValue() == echo.Of:
			owner = part.Path.Parent()
		case owner != "" && source.Place == nil && part.Place.Name == echo.Name && part.Path.Within(owner):
			source = part
		}
	})
	return source
}

// updateEchoes copies the new value at a path to the fields that echo it and still have its old value.
func (e *edit) updateEchoes(path Path, oldValue string) {
	name, _ := path.last()
	e.root.walk(func(part Part) {
		if part.Place.Echo.Name != name || part.Value() != oldValue {
			return
		}
		if source := e.root.echoSource(part.Place.Echo); source.Path == path {
			e.set(part.Path, source.Value())
		}
	})
}

// updateEndDate keeps a term one year long when its start date changes, unless the user has set another end date. It
// does nothing if the field at path is not a start date.
func (e *edit) updateEndDate(path Path, oldValue, newValue string) {
	newStart, err := calendar.ParseDate(newValue)
	if err != nil || e.root.at(path).Place.Starter != schema.StartToday {
		return
	}
	oldStart, _ := calendar.ParseDate(oldValue)
	parent := e.root.at(path.Parent())
	for _, place := range parent.Place.Parts {
		end := parent.first(place)
		if place.Starter == schema.StartInAYear && end.Value() == lastDayOfYearFrom(oldStart) {
			e.set(end.Path, lastDayOfYearFrom(newStart))
		}
	}
}

func lastDayOfYearFrom(start calendar.Date) string { return start.Add(12, -1).String() }

// makeUnique appends a number to an item's name if another item in its list has the same name.
func (e *edit) makeUnique(item Part) {
	for _, place := range item.Place.Parts {
		if !place.Unique {
			continue
		}
		taken := map[string]bool{}
		for _, sibling := range e.root.at(item.Path.Parent()).childrenAt(listKinds(item.Place)) {
			if sibling.element != item.element {
				taken[sibling.child(place.Name, 0).effectiveValue()] = true
			}
		}
		name := item.first(place).effectiveValue()
		stem := withoutNumberSuffix(name)
		for n := 2; taken[name]; n++ {
			name = stem + strconv.Itoa(n)
			e.set(item.first(place).Path, name)
		}
	}
}

func withoutNumberSuffix(name string) string { return strings.TrimRight(name, "0123456789") }
