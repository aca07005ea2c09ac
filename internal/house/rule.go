package house

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// rule is a Rule of the model.
type rule struct {
	source
	trigger condition
	// bound has the trigger's places that some clause applies to.
	bound []*schema.Place
}

// condition picks out items by their place and, if it gives one, their value.
type condition struct {
	places      []*schema.Place
	is, atLeast string
}

// tie is one clause of a rule, as it applies to one of the trigger's places.
type tie struct {
	*rule
	target   condition
	excludes bool
	// scope is the ancestor within which the target is looked for.
	scope *schema.Place
}

func (r *reader) rule(node *schema.Node) {
	ru := &rule{source: sourceOf(node), trigger: r.condition(node.Child("If"))}
	for clause := range node.Children("") {
		if clause.Name == "If" {
			continue
		}
		for place, t := range ru.bind(r.condition(clause)) {
			t.excludes = clause.Name == "Excludes"
			own := r.edit(place)
			own.ties = append(own.ties, t)
			for _, contested := range append(slices.Clip(t.target.places), place) {
				r.contest(contested)
			}
		}
	}
	ru.bound = slices.DeleteFunc(slices.Clone(ru.trigger.places), func(place *schema.Place) bool {
		return !slices.ContainsFunc(r.at(place).ties, func(t tie) bool { return t.rule == ru })
	})
	r.rules = append(r.rules, ru)
}

func (r *reader) condition(node *schema.Node) condition {
	c := condition{places: r.places(node.Attribute("Path"))}
	if c.places == nil {
		return c
	}
	c.is = r.valueOf(node.Attribute("Is"), c.places[0])
	c.atLeast = r.bound(node.Attribute("AtLeast"), c.places[0])
	if c.is != "" && c.atLeast != "" {
		r.fault(node.At, "keep one", "this has both Is and AtLeast")
	}
	return c
}

// bind pairs the trigger's places with the target's that are closest to them.
// Only the closest pairs count: a rule on Port and Host is about web sites, and
// does not send an FTP site's port looking for a host in other services.
func (ru *rule) bind(target condition) map[*schema.Place]tie {
	ties := map[*schema.Place]tie{}
	deepest := -1
	for _, from := range ru.trigger.places {
		for _, to := range target.places {
			scope := commonScope(from, to)
			chain, _ := scope.Below(schema.Contract.Top())
			if len(chain) > deepest {
				clear(ties)
				deepest = len(chain)
			}
			if len(chain) == deepest {
				ties[from] = tie{rule: ru, scope: scope, target: condition{append(ties[from].target.places, to), target.is, ""}}
			}
		}
	}
	return ties
}

// commonScope gives the nearest place that is, or holds, both. For a field and
// itself, that is the nearest that can hold it twice.
func commonScope(a, b *schema.Place) *schema.Place {
	if a == b {
		for !a.Repeats && a.Parent.Parent != nil {
			a = a.Parent
		}
		return a.Parent
	}
	for {
		if _, within := b.Below(a); within {
			return a
		}
		a = a.Parent
	}
}

// matches passes over a default when only presence is asked, since a default is
// always there.
func (c condition) matches(it *item) bool {
	switch t := it.place.Type; {
	case c.is != "":
		return it.known && t.Compare(it.value, c.is) == 0
	case c.atLeast != "":
		return it.known && t.Compare(it.value, c.atLeast) >= 0
	}
	return !it.implied
}

func (c condition) String() string {
	name := spelling.Lower(c.places[0].Caption())
	switch t := c.places[0].Type; {
	case c.is != "" && t.Choices != nil:
		return strings.ToLower(t.Say(c.is))
	case c.is != "":
		return name + " " + t.Say(c.is)
	case c.atLeast != "":
		return name + " of " + t.Say(c.atLeast) + " or more"
	}
	return name
}
