package house

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// Breach is a place where a contract does not follow the house model.
type Breach struct {
	schema.Fault
	// Source is the position of the Field or Rule that is broken.
	Source schema.Position
	// Wants is nil unless something is missing from the item at the fault's position. It then lists the places of
	// which one must be present. If Value is not empty, the missing part must have that value.
	Wants []*schema.Place
	Value string

	item *item
}

// Check returns a contract's breaches of the model.
func (m *Model) Check(contract *schema.Node) []Breach {
	if m == nil || contract == nil || len(m.byPlace) == 0 {
		return nil
	}
	start := value(contract.Child("InformationSection").Child("Duration").Child("StartDate"))
	return m.check(newContract().fill(contract), start)
}

// checker collects the breaches of one contract.
type checker struct {
	*Model
	// start is the contract's first day. If it is empty, every Field and Rule applies, whatever its Since date.
	start    string
	breaches []Breach
}

func (m *Model) check(root *item, start string) []Breach {
	c := checker{Model: m, start: start}
	c.visit(root)
	return c.breaches
}

// visit checks an item and everything in it.
func (c *checker) visit(it *item) {
	restrictions := c.restrictionsAt(it.place)
	for _, f := range restrictions.fields {
		c.checkField(f, it)
	}
	for _, required := range restrictions.requirements {
		wanted := condition{places: []*schema.Place{required.want}}
		if wanted.matchesIn(it) == nil {
			name := wanted.String()
			breach := Breach{item: it, Wants: wanted.places}
			c.report(required.source, breach, "the house model requires the "+name, "add the "+name)
		}
	}
	for _, cl := range restrictions.clauses {
		if cl.trigger.matches(it) {
			c.checkClause(cl, it)
		}
	}
	for _, part := range it.parts {
		c.visit(part)
	}
}

func (c *checker) checkField(f *field, it *item) {
	name := spelling.LowerFirst(it.place.Caption())
	switch {
	case f.forbidden && !it.implied:
		c.report(f.source, Breach{item: it}, "the house model allows no "+name, "take out the "+name)
	case it.known && !f.allows(it.value):
		message := fmt.Sprintf("the house model does not allow the %s %s", name, it.place.Type.Say(it.value))
		c.report(f.source, Breach{item: it}, message, "make it "+f.describeAllowed())
	}
}

// checkClause checks a rule's clause for an item that triggers the rule. A Rule always has a message of its own.
func (c *checker) checkClause(cl clause, trigger *item) {
	scope := trigger.ancestor(cl.scope)
	found := cl.target.matchesIn(scope)
	if cl.excludes {
		for _, it := range found {
			fix := fmt.Sprintf("do without the %s, or without the %s", cl.target, cl.trigger)
			c.report(cl.source, Breach{item: it}, "", fix)
		}
		return
	}
	if found == nil {
		fix := fmt.Sprintf("give it the %s, or do without the %s", cl.target, cl.trigger)
		c.report(cl.source, Breach{item: scope, Wants: cl.target.places, Value: cl.target.is}, "", fix)
	}
}

// matchesIn returns the items at or within scope that match the condition.
func (c condition) matchesIn(scope *item) (found []*item) {
	for _, place := range c.places {
		for _, it := range scope.find(place) {
			if c.matches(it) {
				found = append(found, it)
			}
		}
	}
	return found
}

// report completes and records a breach, unless it is a duplicate, or the contract started before the Field or Rule
// applied. The model's own message, if it has one, replaces the given message.
func (c *checker) report(by source, b Breach, message, fix string) {
	if c.start != "" && c.start < by.since { // canonical dates sort as text
		return
	}
	b.Source = by.at
	b.Fault = schema.Fault{At: b.item.at, Rule: RuleBreach, Message: cmp.Or(by.message, message), Fix: fix}
	if b.Wants != nil {
		b.MissingPart = b.Wants[0].Path()
	}
	isDuplicate := func(earlier Breach) bool {
		return earlier.item == b.item && earlier.Message == b.Message && earlier.Fix == b.Fix
	}
	if !slices.ContainsFunc(c.breaches, isDuplicate) {
		c.breaches = append(c.breaches, b)
	}
}
