package draft

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Type gives a field a value, as part of a run of keystrokes there.
func (d *Draft) Type(path Path, text string) {
	d.retake(path, func(base *version) *version { return d.entering(base, path, text) })
}

func (d *Draft) entering(base *version, path Path, text string) *version {
	text = strings.TrimSpace(xmltree.Storable(text))
	if text == d.rootOf(base).at(path).Value() {
		return base
	}
	return d.try(base, func(e *edit) Path {
		e.enter(path, text)
		return path
	})
}

// enter is set, with all that follows from the value.
func (e *edit) enter(path Path, text string) {
	old := e.root.at(path).Value()
	if text == "" {
		e.clear(path)
	} else {
		e.set(path, text)
	}
	if e.Fresh {
		e.echo(path, old)
		e.shiftTerm(path, old, text)
	}
	if e.root.at(path).Place.Refers == schema.AGrade {
		service := e.root.at(path.Parent())
		for _, element := range e.fillFromHouse(service) {
			e.complete(service.locate(element), requiredOnly)
		}
	}
}

// Settle ends a run of keystrokes. A value that can be read gets its canonical
// spelling, and one of a list that was left blank goes, which Settle reports.
func (d *Draft) Settle() (gone bool) {
	if name, _ := d.typing.last(); d.base == nil || d.current == d.base || name == noField {
		d.base = nil
		return false
	}
	path := d.typing
	part := d.At(path)
	gone = part.Place.Repeats && part.Present() && part.Value() == "" && len(d.At(path.Parent()).all(part.Place)) > 1
	if gone {
		now := d.current
		d.retake(path, func(*version) *version {
			return d.apply(now, func(e *edit) Path {
				e.drop(e.root.at(path))
				return path
			})
		})
	} else if part.Present() && part.meaning() != part.Value() {
		d.Type(path, part.meaning())
	}
	d.base = nil
	return gone
}

// Extend gives one of a list of values the first of some texts, and adds the rest
// to the list. It gives the path of the last.
func (d *Draft) Extend(path Path, texts []string) Path {
	return d.take(d.try(d.current, func(e *edit) Path {
		at := path
		for i, text := range texts {
			if parent, place := e.root.at(path.Parent()), e.root.at(path).Place; i > 0 {
				at = parent.Path.child(place.Name, len(parent.all(place)))
			}
			e.set(at, strings.TrimSpace(xmltree.Storable(text)))
		}
		return at
	}))
}

// Choice is a value that a field may be given.
type Choice struct{ Value, Label, Help string }

// Choices lists the values that are valid for a field at this point, or gives nil
// if it is typed. If open, a value that is not listed may be typed too.
func (d *Draft) Choices(part Part) (choices []Choice, open bool) {
	choices, open = d.candidates(part)
	if choices == nil {
		return nil, false
	}
	if place := part.Place; !place.Required && place.Default == "" && !d.House.Requires(place) {
		choices = append(choices, Choice{Label: "none"})
	}
	base := d.current
	if d.base != nil && d.typing == part.Path {
		base = d.base
	}
	return slices.DeleteFunc(choices, func(c Choice) bool {
		return d.House != nil && objection(base, d.entering(base, part.Path, c.Value), c.Value == "") != ""
	}), open
}

// Chosen reports whether a field is picked from a list, without trying each choice.
func (d *Draft) Chosen(part Part) bool {
	choices, _ := d.candidates(part)
	return choices != nil
}

func (d *Draft) candidates(part Part) (choices []Choice, open bool) {
	place := part.Place
	t := d.TypeOf(part)
	values := d.House.Choices(place)
	switch {
	case place.Refers == schema.AGrade && d.House != nil:
		for _, grade := range d.House.Grades {
			choices = append(choices, Choice{grade.Name, grade.Name, grade.Description})
		}
		return choices, false
	case place.Refers == schema.AField:
		for _, path := range house.Paths() {
			choices = append(choices, Choice{path.Text, path.Meaning, path.Text})
		}
		return choices, true
	case values != nil, t == nil:
	case t.Choices != nil:
		values = t.Choices
	case place.Refers != "" && d.Lookup != nil:
		values = d.Lookup(place.Refers, d.naming(part, schema.AContract))
		open = place.Refers == schema.AContract
	}
	for _, value := range values {
		choices = append(choices, Choice{Value: value, Label: t.Say(value)})
	}
	return choices, open
}

// naming gives the value, beside a part, that names a kind of thing.
func (d *Draft) naming(part Part, of schema.Referent) string {
	parent := d.At(part.Path.Parent())
	for _, place := range parent.Place.Parts {
		if place.Refers == of {
			return parent.first(place).Value()
		}
	}
	return ""
}

// TypeOf gives the type of a field's value. For a value that a house model gives
// to a contract's field, that is the other field's type, or nil if it can have no
// such value.
func (d *Draft) TypeOf(part Part) *schema.Type {
	refers := part.Place.Refers
	if refers != schema.AValue && refers != schema.ABound {
		return part.Place.Type
	}
	places := house.Places(d.naming(part, schema.AField))
	if places == nil || places[0].Type == nil || refers == schema.ABound && !places[0].Type.Ordered() {
		return nil
	}
	return places[0].Type
}

// Bare reports whether a field has a number that needs its unit.
func (p Part) Bare() bool {
	t := p.Place.Type
	return t != nil && t.Units != nil && t.Say(p.Value()) != p.Value() && t.Compare(p.Value(), "0") != 0
}

// Unitless lists the bare numbers that are too small to be meant as bytes.
func (d *Draft) Unitless() (parts []Part) {
	d.At("").walk(func(part Part) {
		if part.Bare() && part.Place.Type.Compare(part.Value(), "10000") <= 0 {
			parts = append(parts, part)
		}
	})
	return parts
}
