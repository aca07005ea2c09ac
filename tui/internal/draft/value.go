package draft

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// TypeValue sets a field's value. Consecutive calls for one field form one undo step, until EndTyping is called.
func (d *Draft) TypeValue(path Path, text string) {
	d.commitKeystroke(path, func(base *version) *version { return d.withValue(base, path, text) })
}

// withValue returns the version that results from entering text in a field of base.
func (d *Draft) withValue(base *version, path Path, text string) *version {
	text = sanitize(text)
	field := d.rootOf(base).at(path)
	if text == field.Value() {
		return base
	}
	text = d.asMeant(field, text)
	return d.applyWithHouseRules(base, func(e *edit) Path {
		e.enterValue(path, text)
		return path
	})
}

// sanitize removes surrounding space, and the characters that XML cannot store.
func sanitize(text string) string { return strings.TrimSpace(xmltree.StripForbidden(text)) }

// enterValue sets or clears a field, and updates what depends on it: a ladder, the settings of another choice, echoes,
// the end date, and a grade's terms.
func (e *edit) enterValue(path Path, text string) {
	oldValue := e.root.at(path).Value()
	if text == "" {
		e.clear(path)
	} else {
		top := e.ensure(path).Value() // a new parent has brought a starter, and a ladder that starts from it
		e.set(path, text)
		e.updateLadders(path, top)
	}
	e.dropUnusedSettings(path)
	if e.IsNew {
		e.updateEchoes(path, oldValue)
		e.updateEndDate(path, oldValue, text)
	}
	if e.root.at(path).Place.Refers == schema.AGrade {
		service := e.root.at(path.Parent())
		for _, element := range e.fillFromHouse(service) {
			e.complete(service.childFor(element), requiredOnly)
		}
	}
}

// EndTyping closes the undo step that consecutive keystrokes have formed. It rewrites a valid value in its canonical
// spelling. It removes a value that was left blank in a list of several, and reports whether it did.
func (d *Draft) EndTyping() (removed bool) {
	path := d.typingAt
	name, _ := path.last()
	if d.beforeTyping == nil || d.current == d.beforeTyping || name == noField {
		d.beforeTyping = nil
		return false
	}
	part := d.At(path)
	isBlank := part.Present() && part.Value() == ""
	removed = isBlank && isField(part.Place) && part.Place.Repeats && len(d.At(path.Parent()).all(part.Place)) > 1
	if removed {
		typed := d.current
		d.commitKeystroke(path, func(*version) *version {
			return d.apply(typed, func(e *edit) Path {
				e.drop(e.root.at(path))
				return path
			})
		})
	} else if part.Present() && part.effectiveValue() != part.Value() {
		d.TypeValue(path, part.effectiveValue())
	}
	d.beforeTyping = nil
	return removed
}

// PasteValues sets a field in a list of values to the first of the texts, and appends the other texts to the list. It
// returns the path of the last value.
func (d *Draft) PasteValues(path Path, texts []string) Path {
	next := d.applyWithHouseRules(d.current, func(e *edit) Path {
		target := path
		for i, text := range texts {
			if i > 0 {
				target = e.root.at(path.Parent()).nextSlot(e.root.at(path).Place).Path
			}
			e.set(target, sanitize(text))
		}
		return target
	})
	return d.commit(next)
}

// Choice is a value that the user can pick for a field.
type Choice struct{ Value, Label, Help string }

// Choices lists the values that are currently valid for a field, or returns nil if the field is free text. If
// allowsOther is true, the user may also type a value that is not listed.
func (d *Draft) Choices(part Part) (choices []Choice, allowsOther bool) {
	choices, allowsOther = d.candidates(part)
	if choices == nil {
		return nil, false
	}
	if place := part.Place; !place.Required && place.Default == "" && !d.House.Requires(place) {
		choices = append(choices, Choice{Label: "none"})
	}
	if d.House == nil {
		return choices, allowsOther
	}
	base := d.baseForKeystroke(part.Path)
	breaksHouseModel := func(choice Choice) bool {
		return newBreach(base, d.withValue(base, part.Path, choice.Value), choice.Value == "") != ""
	}
	return slices.DeleteFunc(choices, breaksHouseModel), allowsOther
}

// HasChoices reports whether a field's value is picked from a list. It is cheaper than Choices, because it does not
// test each choice against the house model.
func (d *Draft) HasChoices(part Part) bool {
	choices, _ := d.candidates(part)
	return choices != nil
}

// candidates is like Choices, but does not test the choices against the house model's rules.
func (d *Draft) candidates(part Part) (choices []Choice, allowsOther bool) {
	place := part.Place
	if place.Refers == schema.AGrade && d.House != nil {
		for _, grade := range d.House.Grades {
			choices = append(choices, Choice{Value: grade.Name, Label: grade.Name, Help: grade.Description})
		}
		return choices, false
	}
	if place.Refers == schema.AField {
		for _, field := range house.Paths() {
			choices = append(choices, Choice{Value: field.Text, Label: field.Meaning, Help: field.Text})
		}
		return choices, true
	}
	valueType := d.TypeOf(part)
	values := d.House.Choices(place)
	if values == nil && valueType != nil {
		if valueType.Choices != nil {
			values = valueType.Choices
		} else if place.Refers != "" && d.Lookup != nil {
			values = d.Lookup(place.Refers, d.siblingReference(part, schema.AContract))
			allowsOther = place.Refers == schema.AContract
		}
	}
	for _, value := range values {
		choices = append(choices, Choice{Value: value, Label: valueType.Say(value)})
	}
	return choices, allowsOther
}

// siblingReference returns the value of the field beside part that refers to the given kind of thing, or "".
func (d *Draft) siblingReference(part Part, referent schema.Referent) string {
	parent := d.At(part.Path.Parent())
	for _, place := range parent.Place.Parts {
		if place.Refers == referent {
			return parent.first(place).Value()
		}
	}
	return ""
}

// TypeOf returns the type of a field's value. In a house model, a default, choice or bound for a contract's field has
// the type of that contract field. TypeOf returns nil if the contract field cannot have such a value.
func (d *Draft) TypeOf(part Part) *schema.Type {
	if place := d.valuePlace(part); place != nil {
		return place.Type
	}
	return nil
}

// ExampleOf returns a value that shows how a field is written, or "" if there is none.
func (d *Draft) ExampleOf(part Part) string {
	if place := d.valuePlace(part); place != nil && place.Type != nil {
		return cmp.Or(place.Example, place.Type.Example)
	}
	return ""
}

// valuePlace returns the place whose values a field holds: see TypeOf.
func (d *Draft) valuePlace(part Part) *schema.Place {
	refers := part.Place.Refers
	if refers != schema.AValue && refers != schema.ABound {
		return part.Place
	}
	places := house.Places(d.siblingReference(part, schema.AField))
	if places == nil || places[0].Type == nil || refers == schema.ABound && !places[0].Type.Ordered() {
		return nil
	}
	return places[0]
}

// LacksUnit reports whether a field that takes a unit holds a number without one, other than a valid 0.
func (p Part) LacksUnit() bool {
	valueType := p.Place.Type
	if valueType == nil || valueType.Units == nil {
		return false
	}
	if !isValid(p.Place, p.Value()) {
		return isValid(p.Place, p.Value()+" "+valueType.Units[0]) && !strings.ContainsFunc(p.Value(), unicode.IsLetter)
	}
	return valueType.HasUnits() && valueType.Say(p.Value()) != p.Value() && valueType.Compare(p.Value(), "0") != 0
}

// Unitless lists the fields that lack a unit and whose number is too small to have been meant as bytes or seconds.
func (d *Draft) Unitless() (parts []Part) {
	isSmall := func(number string) bool {
		const maxSuspicious = 10000
		value, err := quantity.ParseRatio(number)
		return err == nil && value <= maxSuspicious*quantity.One
	}
	d.At("").walk(func(part Part) {
		if part.LacksUnit() && isValid(part.Place, part.Value()) && isSmall(part.Value()) {
			parts = append(parts, part)
		}
	})
	return parts
}
