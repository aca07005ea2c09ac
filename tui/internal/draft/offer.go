package draft

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// Offer is a change that is valid at this point.
type Offer struct {
	Label, Help string
	// Drops names the fields that would go.
	Drops []string

	change func(*edit) Path
	// run is set if the change is one of a run of keystrokes.
	run Path
}

// Accept makes a change that was offered for the present version, and gives the
// path to go to.
func (d *Draft) Accept(offer Offer) Path {
	if offer.run == "" {
		return d.take(d.try(d.current, offer.change))
	}
	return d.retake(offer.run, func(base *version) *version { return d.try(base, offer.change) })
}

func (d *Draft) allowed(offers []Offer) []Offer {
	return slices.DeleteFunc(offers, func(o Offer) bool {
		return d.House != nil && objection(d.current, d.try(d.current, o.change), false) != ""
	})
}

// Additions lists the ways to add an item at a path that has none yet.
func (d *Draft) Additions(slot Path) (offers []Offer) {
	for _, place := range kin(d.At(slot).Place) {
		if d.At(slot.Parent()).rulesOut(place, nil) {
			continue
		}
		recipes := place.Recipes
		if recipes == nil {
			recipes = []schema.Recipe{{Label: place.Label, Help: place.Help, XML: "<" + place.Name + "/>"}}
		}
		for _, recipe := range recipes {
			offers = append(offers, Offer{Label: recipe.Label, Help: recipe.Help, change: func(e *edit) Path {
				item := e.add(slot.Parent(), place, cook(recipe))
				e.complete(item, withStarters)
				return item.Path
			}})
		}
	}
	return d.allowed(offers)
}

// rulesOut reports whether a part has a child, but for one, that cannot stand beside a kind.
func (p Part) rulesOut(kind *schema.Place, but *xmltree.Element) bool {
	return p.element != nil && slices.ContainsFunc(p.among(kind.Group(schema.ExactlyOne)), func(other Part) bool {
		return (other.Place != kind || !kind.Repeats) && other.element != but
	})
}

// Slots lists the next free path of each list of items at or around a path,
// nearest first.
func (d *Draft) Slots(path Path) (slots []Part) {
	for ; ; path = path.Parent() {
		if holder := d.At(path); holder.Place != nil {
			slots = append(slots, holder.slots()...)
		}
		if path == "" {
			return slots
		}
	}
}

func (p Part) slots() (slots []Part) {
	for _, place := range slices.Backward(p.Place.Parts) {
		switch {
		case place.Type != nil:
		case place.Repeats && kin(place)[0] == place:
			slots = append(slots, p.named(place.Name, len(p.all(place))))
		case place.Required && !place.Repeats && !isPage(place):
			slots = append(slots, p.first(place).slots()...)
		}
	}
	return slots
}

// Noun is what the items of a list are called: "level", "service".
func Noun(place *schema.Place) string {
	for _, group := range place.Parent.Groups {
		if slices.Contains(group.Names, place.Name) && group.Noun != "" {
			return group.Noun
		}
	}
	return strings.ToLower(place.Label)
}

// Variants lists the kinds that an item could be, its own among them. Going from
// one to the next is a run of keystrokes, so what one kind has no place for comes
// back with the next that has.
func (d *Draft) Variants(path Path) (offers []Offer) {
	item := d.At(path)
	n := slices.Index(item.holder.Children, item.element)
	run := path.Parent().child(noField, n)
	base := d.current
	if d.base != nil && d.typing == run {
		base = d.base
	}
	item = d.rootOf(base).at(path.Parent()).children()[n]
	for _, kind := range kin(item.Place) {
		if kind != item.Place && d.rootOf(base).at(path.Parent()).rulesOut(kind, item.element) {
			continue
		}
		offer := Offer{Label: kind.Label, Help: kind.Help, run: run, change: func(e *edit) Path { return e.convert(e.root.at(item.Path), kind) }}
		for _, place := range item.Place.Parts {
			if kind.Part(place.Name) == nil && item.all(place) != nil {
				offer.Drops = append(offer.Drops, spelling.Lower(place.Label))
			}
		}
		if d.House == nil || objection(base, d.try(base, offer.change), false) == "" {
			offers = append(offers, offer)
		}
	}
	return offers
}

func (e *edit) convert(item Part, kind *schema.Place) Path {
	if item.Place == kind {
		return item.Path
	}
	for _, place := range item.Place.Parts {
		for _, part := range item.all(place) {
			// A starter that nobody has changed gives way to the new kind's.
			own := kind.Part(place.Name)
			if own == nil || place.Type != nil && place.Refers == "" && e.starter(place) != e.starter(own) &&
				e.starter(place) != "" && e.starter(place) == strings.TrimRight(part.Value(), uniqueDigits(place)) {
				e.drop(part)
			}
		}
	}
	item.element.Name = kind.Name
	item = e.root.at(item.Path.Parent()).locate(item.element)
	for _, place := range kind.Parts {
		if item.all(place) == nil && (place.Required || place.Unique) {
			e.insert(item, place, &xmltree.Element{Text: e.starter(place)})
		}
		if item.all(place) != nil {
			e.completePartners(item, place)
		}
	}
	e.makeUnique(item)
	return item.Path
}

// uniqueDigits has the characters that makeUnique may have added to a value.
func uniqueDigits(place *schema.Place) string {
	if place.Unique {
		return "0123456789"
	}
	return ""
}

// Repairs lists what can be done with something that the model has no place for.
func (d *Draft) Repairs(path Path) (offers []Offer) {
	name, _ := path.last()
	parent := d.At(path.Parent())
	var free []string
	for _, place := range parent.Place.Parts {
		if (place.Repeats || parent.all(place) == nil) && strings.HasPrefix(place.Name, "@") == strings.HasPrefix(name, "@") {
			free = append(free, place.Name)
		}
	}
	if meant, near := spelling.Nearest(name, free); near && name != strayText && parent.Place.Part(name) == nil {
		offers = append(offers, Offer{Label: "Make it “" + parent.Place.Part(meant).Label + "”", change: func(e *edit) Path {
			part := e.root.at(path)
			if attribute := part.attribute(); attribute != nil {
				attribute.Name = meant[1:]
				return parent.Path.child(meant, 0)
			}
			part.element.Name = meant
			return e.root.at(parent.Path).locate(part.element).Path
		}})
	}
	return append(offers, Offer{Label: "Delete it", change: func(e *edit) Path {
		if name == strayText {
			e.root.at(parent.Path).element.Text = ""
		} else {
			e.drop(e.root.at(path))
		}
		return parent.Path
	}})
}

// lacking lists the required parts that an element does not have.
func (p Part) lacking() (paths []Path) {
	for _, place := range p.Place.Parts {
		if place.Required && p.all(place) == nil {
			paths = append(paths, p.first(place).Path)
		}
	}
	return paths
}

// Completion adds the required parts that an element lacks.
func (p Part) Completion() Offer {
	return Offer{change: func(e *edit) Path {
		for _, path := range p.lacking() {
			e.ensure(path)
		}
		return p.lacking()[0]
	}}
}
