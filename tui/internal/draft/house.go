package draft

import (
	"slices"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// breach is a departure from the house model, at a path.
type breach struct {
	house.Breach
	path Path
	// wanted is where the missing part belongs, and typed says that it only waits
	// there for a value.
	missing     Path
	awaitsValue bool
}

func (d *Draft) locateBreaches(v *version, found []house.Breach) (located []breach) {
	if found == nil {
		return nil
	}
	paths := d.pathsByPosition(v)
	for _, b := range found {
		next := breach{Breach: b, path: paths[lineAndColumn(b.At)]}
		if b.Wants != nil {
			next.missing, next.awaitsValue = d.rootOf(v).at(next.path).room(b)
		}
		located = append(located, next)
	}
	return located
}

// room finds where a missing part should go: in the items that are there, unless
// it must have a value of its own.
func (p Part) room(b house.Breach) (path Path, typed bool) {
	for _, want := range slices.Backward(b.Wants) {
		if lead := want.Lead(); lead != nil {
			want = lead
		}
		chain, _ := want.Below(p.Place)
		last := -1
		for i, place := range chain {
			if place.Repeats {
				last = i
			}
		}
		part := p
		housed := true
		for i, place := range chain {
			n := 0
			if i == last && (b.Value != "" || place == want) {
				n = len(part.all(place))
			}
			part = part.named(place.Name, n)
			housed = housed && (part.Present() || !place.Repeats || place.Type != nil)
		}
		if housed || !typed {
			path = part.Path
			typed = housed && want.Type != nil && b.Value == ""
		}
	}
	return path, typed
}

// try gives the version that a change makes of another, with whatever the house
// model then newly requires and can supply.
func (d *Draft) try(from *version, change func(*edit) Path) *version {
	const mostRounds = 20 // rules can call for one more item for ever
	next := d.apply(from, change)
	for range mostRounds {
		i := slices.IndexFunc(next.breaches, func(b breach) bool {
			return b.Wants != nil && !b.awaitsValue && !from.has(b) && d.rootOf(next).at(b.missing).Value() == ""
		})
		if i < 0 {
			break
		}
		b := next.breaches[i]
		focus := next.focus
		next = d.apply(next, func(e *edit) Path {
			e.ensure(b.missing)
			if b.Value != "" {
				e.enter(b.missing, b.Value)
			}
			return focus
		})
	}
	return next
}

func (v *version) has(b breach) bool {
	return slices.ContainsFunc(v.breaches, func(other breach) bool { return other.Source == b.Source && other.path == b.path })
}

// objection gives the house's reason against going from one version to another,
// or "" if it has none. A part that waits for a value counts only if strict.
func objection(from, to *version, strict bool) string {
	count := map[schema.Position]int{}
	for _, b := range from.breaches {
		count[b.Source]++
	}
	for _, b := range to.breaches {
		count[b.Source]--
		if count[b.Source] < 0 && (strict || !b.awaitsValue) {
			return b.Message
		}
	}
	return ""
}

// barred reports whether the house model stands against a part being there, with
// all that it would bring. A blank is there, and has no value to be judged by.
func (d *Draft) barred(part Part) bool {
	if d.House == nil {
		return false
	}
	outermost := part
	for parent := d.At(part.Path.Parent()); !parent.Present(); parent = d.At(parent.Path.Parent()) {
		outermost = parent
	}
	return d.House.Contests(outermost.Place) &&
		objection(d.current, d.try(d.current, func(e *edit) Path { return e.ensure(part.Path).Path }), false) != ""
}

// supplied gives the house's provider if the part is the provider's organisation.
func (d *Draft) supplied(part, parent Part) *schema.Node {
	if d.House == nil || part.Place != house.ProviderPlace() || parent.named("@Name", 0).meaning() != house.ProviderRole {
		return nil
	}
	return d.House.Provider
}

// fillFromHouse puts the house's provider, or the terms of the grade that a part
// names, into it. It lists the children that it adds.
func (e *edit) fillFromHouse(part Part) []*xmltree.Element {
	if provider := e.supplied(part, e.root.at(part.Path.Parent())); provider != nil {
		part.element.Attributes = elementOf(provider, part.Place).Attributes
		return e.replaceChildren(part, provider, part.Place)
	}
	for _, place := range part.Place.Parts {
		if grade, known := e.House.Grade(part.first(place).Value()); known && place.Refers == schema.AGrade {
			return e.replaceChildren(part, grade.Terms, house.GradePlace())
		}
	}
	return nil
}

// replaceChildren takes from a node every kind of child that its own place can have.
func (e *edit) replaceChildren(part Part, node *schema.Node, own *schema.Place) (added []*xmltree.Element) {
	for _, child := range part.children() {
		if own.Part(child.element.Name) != nil {
			e.drop(child)
		}
	}
	for _, element := range elementOf(node, own).Children {
		added = append(added, e.insert(part, part.Place.Part(element.Name), element).element)
	}
	for _, place := range part.Place.Parts {
		if own.Part(place.Name) != nil && !place.Repeats && part.all(place) == nil && e.wanted(part, place, withStarters) {
			added = append(added, e.insert(part, place, &xmltree.Element{Text: e.starter(place)}).element)
		}
	}
	return added
}

// elementOf writes out what a node states, without its defaults.
func elementOf(node *schema.Node, place *schema.Place) *xmltree.Element {
	element := &xmltree.Element{Name: place.Name, Text: node.Value}
	for _, inner := range place.Parts {
		for part := range node.Parts(inner) {
			if name, is := inner.Attribute(); is && !part.Implied {
				element.Attributes = append(element.Attributes, xmltree.Attribute{Name: name, Value: part.Value})
			} else if !part.Implied {
				element.Children = append(element.Children, elementOf(part, inner))
			}
		}
	}
	return element
}
