package house

import (
	"fmt"
	"slices"

	"example.com/esla/schema"
)

// clash is the reason why no contract can have something.
type clash struct {
	reason string
	// with is the Field or Rule that stands in the way, or zero for the built-in model.
	with schema.Position
}

// suppose builds the smallest contract that has an item at a place, by adding
// whatever the model then requires, and gives the clash that this runs into, if
// any. Each addition is forced, so any larger contract has the same clash. Where
// the model leaves a choice of what to add, it adds nothing.
func (m *Model) suppose(place *schema.Place, text string) *clash {
	const mostRounds = 50 // rules can call for one more item for ever
	root := (&item{place: schema.Contract.Top()}).complete()
	if c := root.put(place, text); c != nil {
		return c
	}
	for range mostRounds {
		breaches := m.check(root, "")
		if c := barring(breaches); c != nil {
			return c
		}
		i := slices.IndexFunc(breaches, func(b Breach) bool { return len(b.Wants) == 1 })
		if i < 0 {
			return m.cornered(root, root)
		}
		if c := breaches[i].item.put(breaches[i].Wants[0], breaches[i].Value); c != nil {
			c.with = breaches[i].Source
			return c
		}
	}
	return nil
}

// cornered looks for an item with choices of which every one would be barred.
func (m *Model) cornered(root, it *item) (c *clash) {
	if choices := m.Choices(it.place); !it.known && !it.implied && choices != nil {
		it.known = true
		some := slices.ContainsFunc(choices, func(choice string) bool {
			it.value = choice
			c = barring(m.check(root, ""))
			return c == nil
		})
		it.known = false
		if !some {
			return c
		}
	}
	for _, part := range it.parts {
		if c := m.cornered(root, part); c != nil {
			return c
		}
	}
	return nil
}

func barring(breaches []Breach) *clash {
	if i := slices.IndexFunc(breaches, Breach.bars); i >= 0 {
		return &clash{breaches[i].Message, breaches[i].Source}
	}
	return nil
}

// bars is false for a breach that adding something would mend.
func (b Breach) bars() bool {
	if len(b.Wants) != 1 || b.Value == "" {
		return b.Wants == nil
	}
	chain, _ := b.Wants[0].Below(b.item.place)
	return !slices.ContainsFunc(chain, func(p *schema.Place) bool { return p.Repeats }) &&
		slices.ContainsFunc(b.item.find(b.Wants[0]), func(it *item) bool { return it.known && !it.implied })
}

// complete adds the parts that the built-in model requires, with unknown values.
func (it *item) complete() *item {
	for _, place := range it.place.Parts {
		if place.Required {
			part := it.add(place).complete()
			part.implied = place.Type != nil && place.Type.MayBeBlank()
		}
	}
	return it
}

// put adds an item at a place within this one, under a new parent wherever the
// model allows more than one.
func (it *item) put(place *schema.Place, text string) *clash {
	chain, _ := place.Below(it.place)
	for _, step := range chain {
		if found := it.find(step); found != nil && !step.Repeats {
			it = found[0]
			continue
		}
		for _, rival := range step.Group(schema.ExactlyOne) {
			if it.find(rival) != nil {
				return &clash{reason: fmt.Sprintf("%s and %s are alternatives", rival.Name, step.Name)}
			}
		}
		for _, partner := range step.Group(schema.AllOrNone) {
			if partner != step {
				it.add(partner)
			}
		}
		it = it.add(step).complete()
	}
	it.implied = false
	if text != "" {
		it.value = text
		it.known = true
	}
	return nil
}
