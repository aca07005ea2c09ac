package house

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// Breach is a place where a contract departs from the model.
type Breach struct {
	schema.Fault
	// Source is the Field or Rule that is broken.
	Source schema.Position
	// Wants is nil unless something is missing from the item at the fault's place.
	// It then has the places of which one must be there, with Value if that is not empty.
	Wants []*schema.Place
	Value string

	item *item
}

// Check lists a contract's breaches.
func (m *Model) Check(contract *schema.Node) []Breach {
	if m == nil || contract == nil || len(m.byPlace) == 0 {
		return nil
	}
	start := value(contract.Child("InformationSection").Child("Duration").Child("StartDate"))
	return m.check((&item{place: schema.Contract.Top()}).fill(contract), start)
}

// checker holds one contract against a model.
type checker struct {
	*Model
	// start is the contract's first day. One with none is held to everything.
	start    string
	breaches []Breach
}

func (m *Model) check(root *item, start string) []Breach {
	c := checker{Model: m, start: start}
	c.visit(root)
	return c.breaches
}

func (c *checker) visit(it *item) {
	t := c.at(it.place)
	for _, f := range t.fields {
		name := spelling.Lower(it.place.Caption())
		switch {
		case f.forbidden && !it.implied:
			c.report(f.source, Breach{item: it}, "the house model allows no "+name, "take out the "+name)
		case it.known && !f.allows(it.value):
			c.report(f.source, Breach{item: it}, fmt.Sprintf("the house model does not allow the %s %s", name, it.place.Type.Say(it.value)),
				"make it "+f.allowed())
		}
	}
	for _, n := range t.needs {
		if wanted := (condition{places: []*schema.Place{n.want}}); wanted.within(it) == nil {
			c.report(n.source, Breach{item: it, Wants: wanted.places}, "the house model requires the "+wanted.String(), "add the "+wanted.String())
		}
	}
	for _, tie := range t.ties {
		if tie.trigger.matches(it) {
			c.follow(tie, it)
		}
	}
	for _, part := range it.parts {
		c.visit(part)
	}
}

func (c *checker) follow(t tie, trigger *item) {
	scope := trigger.ancestor(t.scope)
	found := t.target.within(scope)
	if !t.excludes && found == nil {
		c.report(t.source, Breach{item: scope, Wants: t.target.places, Value: t.target.is}, "",
			fmt.Sprintf("give it the %s, or do without the %s", t.target, t.trigger))
	}
	if t.excludes {
		for _, it := range found {
			c.report(t.source, Breach{item: it}, "", fmt.Sprintf("do without the %s, or without the %s", t.target, t.trigger))
		}
	}
}

func (c condition) within(scope *item) (found []*item) {
	for _, place := range c.places {
		for _, it := range scope.find(place) {
			if c.matches(it) {
				found = append(found, it)
			}
		}
	}
	return found
}

func (c *checker) report(by source, b Breach, message, fix string) {
	if c.start != "" && c.start < by.since { // canonical dates sort as text
		return
	}
	b.Source = by.at
	b.Fault = schema.Fault{At: b.item.at, Rule: RuleBreach, Message: cmp.Or(by.message, message), Fix: fix}
	if !slices.ContainsFunc(c.breaches, func(earlier Breach) bool { return earlier.item == b.item && earlier.Fault == b.Fault }) {
		c.breaches = append(c.breaches, b)
	}
}
