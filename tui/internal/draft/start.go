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

// filling says how much of what a new part lacks is added.
type filling bool

const (
	withStarters filling = true
	// requiredOnly is for a part whose author left things out on purpose.
	requiredOnly filling = false
)

func cook(recipe schema.Recipe) *xmltree.Element { return xmltree.Parse([]byte(recipe.XML)).Root }

// complete adds to a new part, and to all within it, what the models ask for.
func (e *edit) complete(part Part, how filling) {
	for _, place := range part.Place.Parts {
		if part.all(place) == nil && e.wanted(part, place, how) {
			e.insert(part, place, &xmltree.Element{Text: e.starter(place)})
			e.completePartners(part, place)
		}
	}
	filled := e.fillFromHouse(part)
	for _, place := range part.Place.Parts {
		for _, inner := range part.all(place) {
			if slices.Contains(filled, inner.element) {
				e.complete(inner, requiredOnly)
			} else if inner.element != nil {
				e.complete(inner, how)
			}
		}
	}
	e.makeUnique(part)
}

func (e *edit) completePartners(parent Part, place *schema.Place) {
	for _, partner := range place.Group(schema.AllOrNone) {
		if parent.all(partner) == nil {
			e.insert(parent, partner, &xmltree.Element{Text: e.starter(partner)})
		}
	}
}

// wanted reports whether a new part should have something at one of its places.
func (e *edit) wanted(parent Part, place *schema.Place, how filling) bool {
	alternatives := slices.Concat(place.Group(schema.ExactlyOne), place.Group(schema.AtLeastOne))
	switch {
	case place.Required:
		return true
	case e.House.Forbids(place):
		return false
	case alternatives != nil:
		return parent.among(alternatives) == nil && e.preferred(alternatives) == place
	case place.Default != "" && !e.House.Allows(place, place.Default):
		return true
	case how == requiredOnly:
		return false
	case place.Type != nil:
		return e.starter(place) != ""
	case place.Lead() != nil:
		return e.House.Default(place.Lead()) != ""
	}
	return place.Single() && slices.ContainsFunc(place.Parts, func(p *schema.Place) bool { return e.wanted(Part{}, p, how) })
}

// preferred picks among alternatives: one that the house asks for, or else the
// first that it allows.
func (e *edit) preferred(alternatives []*schema.Place) *schema.Place {
	for _, good := range []func(*schema.Place) bool{
		e.House.Requires,
		func(p *schema.Place) bool { return e.House.Default(p) != "" && !e.House.Forbids(p) },
		func(p *schema.Place) bool { return !e.House.Forbids(p) },
	} {
		if i := slices.IndexFunc(alternatives, good); i >= 0 {
			return alternatives[i]
		}
	}
	return alternatives[0]
}

// starter gives the value that a new part at a place starts with, or "".
func (e *edit) starter(place *schema.Place) string {
	if place.Type == nil || e.House.Forbids(place) {
		return ""
	}
	text := cmp.Or(e.House.Default(place), e.root.echoed(place.Echo).Value(), e.dated(place.Starter))
	if place.Required {
		text = cmp.Or(text, place.Default)
	}
	if text == "" && place.Required && e.Lookup != nil && place.Refers != "" {
		if names := e.Lookup(place.Refers, ""); len(names) == 1 {
			return names[0]
		}
	}
	standing, err := place.Type.Canonical(cmp.Or(text, place.Default))
	if err == nil && !e.House.Allows(place, standing) || err != nil && place.Required && e.House.Choices(place) != nil {
		text, _ = e.House.Nearest(place, standing)
	}
	return text
}

func (e *edit) dated(starter string) string {
	today := calendar.Today(e.Now)
	switch starter {
	case schema.StartToday:
		return today.String()
	case schema.StartInAYear:
		return yearFrom(today)
	}
	return starter
}

// echoed finds the source of an echo within the root. It is absent if there is none.
func (p Part) echoed(echo schema.Echo) (source Part) {
	if echo == (schema.Echo{}) {
		return source
	}
	var owner Path
	p.walk(func(part Part) {
		switch {
		case owner == "" && part.Place.Names && part.Place.Type.Choices != nil && part.meaning() == echo.Of:
			owner = part.Path.Parent()
		case owner != "" && source.Place == nil && part.Place.Name == echo.Name && part.Path.Within(owner):
			source = part
		}
	})
	return source
}

// echo passes a new value on to the parts that echo it and still have the old one.
func (e *edit) echo(path Path, old string) {
	name, _ := path.last()
	e.root.walk(func(part Part) {
		if echo := part.Place.Echo; echo.Name == name && part.Value() == old {
			if source := e.root.echoed(echo); source.Path == path {
				e.set(part.Path, source.Value())
			}
		}
	})
}

// shiftTerm keeps a last day a year from the first, until it is given one of its own.
func (e *edit) shiftTerm(path Path, old, text string) {
	was, _ := calendar.ParseDate(old)
	first, err := calendar.ParseDate(text)
	parent := e.root.at(path.Parent())
	for _, place := range parent.Place.Parts {
		if last := parent.first(place); err == nil && e.root.at(path).Place.Starter == schema.StartToday &&
			place.Starter == schema.StartInAYear && last.Value() == yearFrom(was) {
			e.set(last.Path, yearFrom(first))
		}
	}
}

func yearFrom(first calendar.Date) string { return first.Add(12, -1).String() }

// makeUnique numbers an item's name if a sibling has it.
func (e *edit) makeUnique(item Part) {
	for _, place := range item.Place.Parts {
		if !place.Unique {
			continue
		}
		taken := map[string]bool{}
		for _, sibling := range e.root.at(item.Path.Parent()).among(kin(item.Place)) {
			if sibling.element != item.element {
				taken[sibling.named(place.Name, 0).meaning()] = true
			}
		}
		name := item.first(place).meaning()
		for n, stem := 2, strings.TrimRight(name, "0123456789"); taken[name]; n++ {
			name = stem + strconv.Itoa(n)
			e.set(item.first(place).Path, name)
		}
	}
}
