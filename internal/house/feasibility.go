package house

import (
	"fmt"
	"slices"

	"example.com/esla/schema"
)

// conflict is the reason why no contract that follows the model can have some part.
type conflict struct {
	reason string
	// with is the position of the Field or Rule that prevents it, or zero if the built-in model does.
	with schema.Position
}

// findConflict returns the reason why no contract can have an item at a place, with the value text if that is not
// empty. It returns nil if it finds no reason.
//
// It builds the smallest contract with that item, by adding whatever the model then requires. Each addition is
// forced, so any larger contract has the same conflict. Where the model leaves a choice of what to add, it adds
// nothing.
func (m *Model) findConflict(place *schema.Place, text string) *conflict {
	const maxRounds = 50 // rules can go on requiring one more item without end
	root := newContract().addRequired()
	if c := root.put(place, text); c != nil {
		return c
	}
	for range maxRounds {
		breaches := m.check(root, "")
		if c := firstConflict(breaches); c != nil {
			return c
		}
		i := slices.IndexFunc(breaches, func(b Breach) bool { return len(b.Wants) == 1 })
		if i < 0 {
			return m.findExhaustedChoices(root, root)
		}
		if c := breaches[i].item.put(breaches[i].Wants[0], breaches[i].Value); c != nil {
			c.with = breaches[i].Source
			return c
		}
	}
	return nil
}

// findExhaustedChoices searches an item and its parts for an unknown value that must be one of some choices, every
// one of which causes a conflict. It returns the last choice's conflict, or nil.
func (m *Model) findExhaustedChoices(root, it *item) *conflict {
	if choices := m.Choices(it.place); !it.known && !it.implied && choices != nil {
		var last *conflict
		it.known = true
		for _, choice := range choices {
			it.value = choice
			last = firstConflict(m.check(root, ""))
			if last == nil {
				break
			}
		}
		it.known = false
		if last != nil {
			return last
		}
	}
	for _, part := range it.parts {
		if c := m.findExhaustedChoices(root, part); c != nil {
			return c
		}
	}
	return nil
}

// firstConflict returns the first breach that adding a part cannot fix, or nil.
func firstConflict(breaches []Breach) *conflict {
	if i := slices.IndexFunc(breaches, Breach.isConflict); i >= 0 {
		return &conflict{reason: breaches[i].Message, with: breaches[i].Source}
	}
	return nil
}

// isConflict reports whether the breach cannot be fixed by adding a part.
func (b Breach) isConflict() bool {
	if b.Wants == nil {
		return true
	}
	if len(b.Wants) != 1 || b.Value == "" {
		return false
	}
	// One part must have one value. That is a conflict if the part cannot repeat, and already has another value.
	chain, _ := b.Wants[0].Below(b.item.place)
	if slices.ContainsFunc(chain, func(p *schema.Place) bool { return p.Repeats }) {
		return false
	}
	return slices.ContainsFunc(b.item.find(b.Wants[0]), func(it *item) bool { return it.known && !it.implied })
}

// addRequired adds the parts that the built-in model requires, with unknown values, and returns the item.
func (it *item) addRequired() *item {
	for _, place := range it.place.Parts {
		if place.Required {
			part := it.add(place).addRequired()
			part.implied = place.Type != nil && place.Type.MayBeBlank()
		}
	}
	return it
}

// put adds an item at a place within this one, with the value text if that is not empty. On the way down, it adds a
// new parent wherever the built-in model allows more than one. It returns a conflict if the new item's alternative is
// already there.
func (it *item) put(place *schema.Place, text string) *conflict {
	chain, _ := place.Below(it.place)
	for _, step := range chain {
		if found := it.find(step); found != nil && !step.Repeats {
			it = found[0]
			continue
		}
		for _, alternative := range step.Group(schema.ExactlyOne) {
			if it.find(alternative) != nil {
				return &conflict{reason: fmt.Sprintf("%s and %s are alternatives", alternative.Name, step.Name)}
			}
		}
		for _, partner := range step.Group(schema.AllOrNone) {
			if partner != step {
				it.add(partner)
			}
		}
		it = it.add(step).addRequired()
	}
	it.implied = false
	if text != "" {
		it.value = text
		it.known = true
	}
	return nil
}
