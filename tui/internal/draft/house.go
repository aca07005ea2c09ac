package draft

import (
	"slices"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// breach is a failure to follow the house model, with its location in the draft.
type breach struct {
	house.Breach
	path Path
	// missing is where the required part belongs, if the breach is that a part is absent.
	missing Path
	// awaitsValue is true if the missing part is a field that the user only has to fill in.
	awaitsValue bool
}

// locateBreaches finds the paths in a version of the breaches that the house model reported.
func (d *Draft) locateBreaches(v *version, reported []house.Breach) (located []breach) {
	if reported == nil {
		return nil
	}
	paths := d.pathsByPosition(v)
	for _, b := range reported {
		next := breach{Breach: b, path: paths[lineAndColumn(b.At)]}
		if b.Wants != nil {
			next.missing, next.awaitsValue = d.rootOf(v).at(next.path).locateMissing(b)
		}
		located = append(located, next)
	}
	return located
}

// locateMissing returns the path below p where the part that a breach requires should go, and whether that part only
// awaits a value from the user. If several places would satisfy the breach, it takes the earliest, except that a
// field that awaits a value is preferred to a place that needs a new list item around it.
func (p Part) locateMissing(b house.Breach) (path Path, awaitsValue bool) {
	for _, place := range slices.Backward(b.Wants) {
		if lead := place.Lead(); lead != nil {
			place = lead
		}
		part, inExistingItems := p.slotFor(place, b.Value != "")
		if inExistingItems || !awaitsValue {
			path = part.Path
			awaitsValue = inExistingItems && place.Type != nil && b.Value == ""
		}
	}
	return path, awaitsValue
}

// slotFor returns the descendant of p where a part at the target place would go, and whether all the list items
// around it exist already. It uses the first item of each list on the way. The innermost list gets a new item instead
// if the target is that list, or if the part must have a particular value.
func (p Part) slotFor(target *schema.Place, hasFixedValue bool) (part Part, inExistingItems bool) {
	chain, _ := target.Below(p.Place)
	innermostList := -1
	for i, place := range chain {
		if place.Repeats {
			innermostList = i
		}
	}
	part = p
	inExistingItems = true
	for i, place := range chain {
		if i == innermostList && (hasFixedValue || place == target) {
			part = part.nextSlot(place)
		} else {
			part = part.first(place)
		}
		if !part.Present() && place.Repeats && place.Type == nil {
			inExistingItems = false
		}
	}
	return part, inExistingItems
}

// applyWithHouseRules is like apply. It also adds each part that the house model requires because of the change,
// unless the user has to supply the part's value.
func (d *Draft) applyWithHouseRules(from *version, change editFunc) *version {
	const maxRounds = 20 // rules can demand one more item without end
	next := d.apply(from, change)
	for range maxRounds {
		i := slices.IndexFunc(next.breaches, func(b breach) bool {
			return b.Wants != nil && !b.awaitsValue && !from.hasBreach(b) && d.rootOf(next).at(b.missing).Value() == ""
		})
		if i < 0 {
			break
		}
		b := next.breaches[i]
		focus := next.focus
		next = d.apply(next, func(e *edit) Path {
			e.ensure(b.missing)
			if b.Value != "" {
				e.enterValue(b.missing, b.Value)
			}
			return focus
		})
	}
	return next
}

// awaitsValue reports whether the house model requires a field that the user has yet to fill in.
func (d *Draft) awaitsValue(part Part) bool {
	return slices.ContainsFunc(d.current.breaches, func(b breach) bool {
		return b.awaitsValue && b.missing == part.Path
	})
}

// hasBreach reports whether the version breaks the same house rule at the same path.
func (v *version) hasBreach(b breach) bool {
	return slices.ContainsFunc(v.breaches, func(other breach) bool {
		return other.Source == b.Source && other.path == b.path
	})
}

// newBreach returns the message of a house rule that is broken more often in after than in before, or "" if there is
// no such rule. A field that only awaits a value counts as a breach only if countBlanks is true.
func newBreach(before, after *version, countBlanks bool) string {
	count := map[schema.Position]int{}
	for _, b := range before.breaches {
		count[b.Source]++
	}
	for _, b := range after.breaches {
		count[b.Source]--
		if count[b.Source] < 0 && (countBlanks || !b.awaitsValue) {
			return b.Message
		}
	}
	return ""
}

// houseAllows reports whether a change to a version adds no breach of the house model, apart from fields to fill in.
func (d *Draft) houseAllows(from *version, change editFunc) bool {
	return d.House == nil || newBreach(from, d.applyWithHouseRules(from, change), false) == ""
}

// houseRejects reports whether adding a part, with everything that comes with it, would break the house model. The
// part is tried blank, so only rules about its presence apply, and not rules about its value.
func (d *Draft) houseRejects(part Part) bool {
	if d.House == nil {
		return false
	}
	outermostNew := part
	for parent := d.At(part.Path.Parent()); !parent.Present(); parent = d.At(parent.Path.Parent()) {
		outermostNew = parent
	}
	if !d.House.Restricts(outermostNew.Place) {
		return false
	}
	return !d.houseAllows(d.current, func(e *edit) Path { return e.ensure(part.Path).Path })
}

// houseProvider returns the provider's details from the house model if part is the provider's organisation in a
// contract. Otherwise it returns nil.
func (d *Draft) houseProvider(part, parent Part) *schema.Node {
	if d.House == nil || part.Place != house.ProviderPlace() {
		return nil
	}
	if parent.child("@Name", 0).effectiveValue() != house.ProviderRole {
		return nil
	}
	return d.House.Provider
}

// fillFromHouse copies the provider's details, or the terms of the grade that the part names, from the house model
// into a part. It returns the children that it added.
func (e *edit) fillFromHouse(part Part) []*xmltree.Element {
	if provider := e.houseProvider(part, e.root.at(part.Path.Parent())); provider != nil {
		part.element.Attributes = elementOf(provider, part.Place).Attributes
		return e.replaceChildren(part, provider, part.Place)
	}
	for _, place := range part.Place.Parts {
		if grade, ok := e.House.Grade(part.first(place).Value()); ok && place.Refers == schema.AGrade {
			return e.replaceChildren(part, grade.Terms, house.GradePlace())
		}
	}
	return nil
}

// replaceChildren replaces a part's children with those of source, and returns the children that it added. Kinds of
// child that sourcePlace cannot have are left alone.
func (e *edit) replaceChildren(part Part, source *schema.Node, sourcePlace *schema.Place) (added []*xmltree.Element) {
	for _, child := range part.children() {
		if sourcePlace.Part(child.element.Name) != nil {
			e.drop(child)
		}
	}
	for _, element := range elementOf(source, sourcePlace).Children {
		inserted := e.insert(part, part.Place.Part(element.Name), element)
		added = append(added, inserted.element)
	}
	for _, place := range part.Place.Parts {
		omitted := sourcePlace.Part(place.Name) != nil && !place.Repeats && part.all(place) == nil
		if omitted && e.startsWith(part, place, withStarters) {
			inserted := e.insertStarter(part, place)
			added = append(added, inserted.element)
		}
	}
	return added
}

// elementOf converts a node back to XML, leaving out the values that the node has only by default.
func elementOf(node *schema.Node, place *schema.Place) *xmltree.Element {
	element := &xmltree.Element{Name: place.Name, Text: node.Value}
	for _, childPlace := range place.Parts {
		for child := range node.Parts(childPlace) {
			if child.Implied {
				continue
			}
			if name, ok := childPlace.Attribute(); ok {
				element.Attributes = append(element.Attributes, xmltree.Attribute{Name: name, Value: child.Value})
			} else {
				element.Children = append(element.Children, elementOf(child, childPlace))
			}
		}
	}
	return element
}
