package draft

import (
	"slices"

	"example.com/esla/schema"
)

// isField reports whether a form shows a place as one row with a value, and not as an item with rows inside it.
func isField(place *schema.Place) bool { return place.Type != nil && !place.Prose }

// addField adds the row for a value, and then the rows for the attributes of its element.
func (b *formBuilder) addField(parent, part Part, depth int) {
	place := part.Place
	row := Row{
		Part:   part,
		Kind:   Field,
		Depth:  depth,
		Label:  place.Caption(),
		Help:   place.Help,
		Needed: b.needsValue(parent, part),
	}
	if row.Label != place.Label { // the field has its parent's label
		row.Help = place.Parent.Help
	}
	if _, index := part.Path.last(); index > 0 { // only the first value of a list is labelled
		row.Label = ""
	}
	if b.inScope && (row.Needed || b.mustKeep(part.Path) || b.showsOptional(parent, part)) {
		b.emit(row)
	}
	if part.element != nil {
		b.addContents(part, depth+1)
	}
}

// needsValue reports whether a field is empty although the document model or the house model requires a value.
func (b *formBuilder) needsValue(parent, part Part) bool {
	place := part.Place
	switch {
	case part.Value() != "":
		return false
	case b.awaitsValue(part):
		return true
	case place.Type.MayBeBlank():
		return false
	case part.Present():
		return true
	case !parent.Present() && parent.Place.Single():
		return false
	}
	_, index := part.Path.last()
	groupStarted := parent.childrenAt(place.Group(schema.AllOrNone)) != nil
	alternatives := place.Group(schema.ExactlyOne)
	noneChosen := alternatives != nil && parent.childrenAt(alternatives) == nil
	return place.Required && index == 0 || groupStarted || noneChosen
}

// showsOptional reports whether the form shows a field that does not need a value.
func (b *formBuilder) showsOptional(parent, part Part) bool {
	place := part.Place
	isFilled := func(p Part) bool { return p.Value() != "" }
	isBlank := func(p Part) bool { return p.Value() == "" }
	group := place.Group(schema.AllOrNone)
	switch {
	case len(place.Type.Choices) == 1:
		return false // there is nothing to choose
	case isFilled(part):
		return true
	case b.House.Forbids(place), b.TypeOf(part) == nil, !parent.hasUseFor(place):
		return false
	case slices.ContainsFunc(parent.childrenAt(place.Group(schema.ExactlyOne)), isFilled):
		return false // a mutually exclusive field has a value
	case group != nil && group[0] != place:
		return false // the rest of a group appears once its first field has a value
	case place.Refers == schema.AGrade && !b.HasChoices(part):
		return false // there are no grades
	case place.Repeats && !part.Present() && slices.ContainsFunc(parent.all(place), isBlank):
		return false // the list already has a blank row
	}
	return !b.houseRejects(part)
}
