package house

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// rule is a Rule element of the model. Its trigger is the If element.
type rule struct {
	source
	trigger condition
	// bound has the trigger's places that some clause applies to.
	bound []*schema.Place
}

// condition is an If, Requires or Excludes element. It matches items by their place and, if is or atLeast is not
// empty, by their value.
type condition struct {
	places      []*schema.Place
	is, atLeast string
}

// clause is one Requires or Excludes element of a rule, as it applies to one of the trigger's places.
type clause struct {
	*rule
	target   condition
	excludes bool
	// scope is the ancestor within which the target is looked for.
	scope *schema.Place
}

func (r *reader) readRule(node *schema.Node) {
	ru := &rule{source: sourceOf(node), trigger: r.readCondition(node.Child("If"))}
	for child := range node.Children("") {
		if child.Name == "If" {
			continue
		}
		for place, cl := range ru.bind(r.readCondition(child)) {
			cl.excludes = child.Name == "Excludes"
			atTrigger := r.editRestrictions(place)
			atTrigger.clauses = append(atTrigger.clauses, cl)
			r.markRestricted(place)
			for _, target := range cl.target.places {
				r.markRestricted(target)
			}
		}
	}
	ru.bound = slices.DeleteFunc(slices.Clone(ru.trigger.places), func(place *schema.Place) bool {
		return !slices.ContainsFunc(r.restrictionsAt(place).clauses, func(cl clause) bool { return cl.rule == ru })
	})
	r.rules = append(r.rules, ru)
}

func (r *reader) readCondition(node *schema.Node) condition {
	c := condition{places: r.readPath(node.Attribute("Path"))}
	if c.places == nil {
		return c
	}
	c.is = r.readValue(node.Attribute("Is"), c.places[0])
	c.atLeast = r.readBound(node.Attribute("AtLeast"), c.places[0])
	if c.is != "" && c.atLeast != "" {
		r.fault(node.At, "keep one", "this has both Is and AtLeast")
	}
	return c
}

// bind returns a clause for each of the trigger's places that is closest to a place of the target. Only the closest
// pairs count: a rule on Port and Host is about web sites, and does not make an FTP site's port require a host in
// some other service.
func (ru *rule) bind(target condition) map[*schema.Place]clause {
	clauses := map[*schema.Place]clause{}
	closest := closestScopes(ru.trigger.places, target.places)
	for _, from := range ru.trigger.places {
		for _, to := range target.places {
			if scope := commonScope(from, to); closest[scope.Name] {
				places := slices.Concat(clauses[from].target.places, []*schema.Place{to})
				clauses[from] = clause{rule: ru, scope: scope, target: condition{places: places, is: target.is}}
			}
		}
	}
	return clauses
}

// closestScopes returns the names of the deepest elements that contain one place of each list. It returns names, and
// not places, so that a rule within a service's allowance also holds within a pooled allowance.
func closestScopes(triggers, targets []*schema.Place) map[string]bool {
	names := map[string]bool{}
	deepest := -1
	for _, from := range triggers {
		for _, to := range targets {
			scope := commonScope(from, to)
			chain, _ := scope.Below(schema.Contract.Top())
			if len(chain) > deepest {
				clear(names)
				deepest = len(chain)
			}
			if len(chain) == deepest {
				names[scope.Name] = true
			}
		}
	}
	return names
}

// commonScope returns the nearest place that is, or contains, both a and b. If a and b are the same, it returns the
// nearest place that can contain that field twice.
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

// matches reports whether an item at one of the condition's places has the value that the condition asks for. A
// condition that only asks for presence does not match a default, because a default is always there.
func (c condition) matches(it *item) bool {
	t := it.place.Type
	switch {
	case c.is != "":
		return it.known && t.Compare(it.value, c.is) == 0
	case c.atLeast != "":
		return it.known && t.Compare(it.value, c.atLeast) >= 0
	}
	return !it.implied
}

// String returns the condition in words, such as "port 443".
func (c condition) String() string {
	name := spelling.LowerFirst(c.places[0].Caption())
	t := c.places[0].Type
	switch {
	case c.is != "" && t.Choices != nil:
		return strings.ToLower(t.Say(c.is))
	case c.is != "":
		return name + " " + t.Say(c.is)
	case c.atLeast != "":
		return name + " of " + t.Say(c.atLeast) + " or more"
	}
	return name
}
