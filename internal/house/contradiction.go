package house

import (
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// fixContradiction is the fix for two statements of a model that contradict each other.
const fixContradiction = "change or delete one of them"

// findContradictions reports the ways in which the model contradicts itself. It runs from the simplest check to the
// widest, and stops after the first check that finds a fault, because the wider checks would find that fault again.
func (r *reader) findContradictions() {
	for _, f := range r.fields {
		for _, place := range f.places {
			r.checkValues(f, place)
			r.checkPresence(f, place)
		}
	}
	for _, check := range []func(){r.checkOrders, r.checkRequired, r.checkRules, r.checkInitialContent} {
		if r.faults != nil {
			return
		}
		check()
	}
}

// checkValues reports a Field whose limits, choices or default leave no usable value at a place.
func (r *reader) checkValues(f *field, place *schema.Place) {
	if f.minimum != "" && f.maximum != "" && place.Type.Compare(f.minimum, f.maximum) > 0 {
		r.fault(f.at, fixContradiction, "the minimum %s is above the maximum %s", f.minimum, f.maximum)
		return
	}
	for _, choice := range f.choices {
		if !f.allows(choice) {
			r.fault(f.at, fixContradiction, "the choice %s is outside the minimum and the maximum", choice)
		}
	}
	if _, possible := r.Nearest(place, ""); !possible && f.narrows() && r.faults == nil {
		r.fault(f.at, fixContradiction,
			"no value of %s is left: the fields that narrow it have none in common", place.Name)
	}
	if place.Refers == schema.AGrade {
		for _, name := range append(slices.Clip(f.choices), f.defaultValue) {
			if _, known := r.Grade(name); !known && name != "" {
				r.fault(f.at, "add it, or name another", "the model has no grade %q", name)
			}
		}
	}
	isRoleName := place.Parent == ProviderPlace().Parent && place.Names
	if isRoleName && (!f.allows(ProviderRole) || !f.allows(place.Default)) {
		r.fault(f.at, "allow both", "a contract needs a customer and a provider")
	}
	if r.defaultField(place) == f {
		r.checkDefault(f, place)
	}
}

// checkDefault checks the default that f gives a place against every Field for that place.
func (r *reader) checkDefault(f *field, place *schema.Place) {
	for _, other := range r.restrictionsAt(place).fields {
		where := citeLine(other.at, f.at)
		equallySpecific := len(other.places) == len(f.places)
		switch {
		case other.forbidden && len(other.places) >= len(f.places):
			r.fault(f.at, fixContradiction, "%s has a default, but is forbidden%s", place.Name, where)
		case !other.allows(f.defaultValue):
			r.fault(f.at, fixContradiction, "the default %s is not allowed%s, where it must be %s",
				f.defaultValue, where, other.describeAllowed())
		case other.defaultValue != "" && equallySpecific && place.Type.Compare(other.defaultValue, f.defaultValue) != 0:
			r.fault(other.at, fixContradiction, "%s already has the default %s%s",
				place.Name, f.defaultValue, schema.Citation(fmt.Sprintf(", on line %d", f.at.Line)))
		}
	}
}

// citeLine returns the message argument that points from a fault at here to the position there: a schema.Citation,
// or the plain word "here" if they are the same.
func citeLine(there, here schema.Position) any {
	if there == here {
		return " here"
	}
	return schema.Citation(fmt.Sprintf(" on line %d", there.Line))
}

// checkPresence reports a Field that forbids a part which every contract needs.
func (r *reader) checkPresence(f *field, place *schema.Place) {
	if !f.forbidden {
		return
	}
	alternatives := slices.Concat(place.Group(schema.ExactlyOne), place.Group(schema.AtLeastOne))
	isAllowed := func(p *schema.Place) bool { return !r.Forbids(p) }
	switch {
	case place.Required && (place.Type == nil || !place.Type.MayBeBlank()):
		r.fault(f.at, "forbid what holds it, or nothing", "%s cannot be forbidden: the format requires it", place.Name)
	case alternatives != nil && !slices.ContainsFunc(alternatives, isAllowed):
		r.fault(f.at, "allow one of them", "%s is forbidden, and so is every alternative to it", place.Name)
	}
}

// reachable reports whether neither a place nor any of its ancestors is forbidden.
func (m *Model) reachable(place *schema.Place) bool {
	return place == nil || !m.Forbids(place) && m.reachable(place.Parent)
}

// orderedPairs lists the pairs of contract fields in which the validator requires one value to be at most the other.
var orderedPairs = []struct{ lesser, greater string }{
	{lesser: "GuaranteedBandwidth/GuaranteedValue", greater: "MaximumBandwidth"},
	{lesser: "GuaranteedThroughput/GuaranteedValue", greater: "MaximumThroughput"},
	{lesser: "SampleInterval", greater: "RunningInterval"},
	{lesser: "Duration/StartDate", greater: "Duration/EndDate"},
	{lesser: "When/@StartDate", greater: "When/@EndDate"},
}

func (r *reader) checkOrders() {
	for _, pair := range orderedPairs {
		greater := Places(pair.greater)
		for i, lesser := range Places(pair.lesser) {
			for _, low := range r.restrictionsAt(lesser).fields {
				for _, high := range r.restrictionsAt(greater[i]).fields {
					r.checkOrder(low, high, lesser, greater[i])
				}
			}
		}
	}
}

// checkOrder reports two Fields whose limits, or whose defaults, put the value at lesser above the value at greater.
func (r *reader) checkOrder(low, high *field, lesser, greater *schema.Place) {
	check := func(lesserValue, greaterValue string) {
		if lesserValue == "" || greaterValue == "" || lesser.Type.Compare(lesserValue, greaterValue) <= 0 {
			return
		}
		r.fault(high.at, fixContradiction, "the %s of %s is less than the %s of %s%s, which no contract allows",
			spelling.LowerFirst(greater.Caption()), greaterValue,
			spelling.LowerFirst(lesser.Caption()), lesserValue, citeLine(low.at, high.at))
	}
	minimum := low.minimum
	if low.choices != nil {
		minimum = slices.MinFunc(low.choices, lesser.Type.Compare)
	}
	maximum := high.maximum
	if high.choices != nil {
		maximum = slices.MaxFunc(high.choices, lesser.Type.Compare)
	}
	check(minimum, maximum)
	if r.defaultField(lesser) == low && r.defaultField(greater) == high {
		check(low.defaultValue, high.defaultValue)
	}
}

// checkRequired reports the first required part that no contract can have.
func (r *reader) checkRequired() {
	for _, f := range r.fields {
		for _, place := range f.places {
			if !f.required || !r.reachable(requiringAncestor(place)) {
				continue
			}
			if c := r.findConflict(place, ""); c != nil {
				r.reportConflict(f.at, place.Name+" is required, but no contract can have it", c)
				return
			}
		}
	}
}

// checkRules reports each rule that no contract can both trigger and follow.
func (r *reader) checkRules() {
	for _, ru := range r.rules {
		var last *conflict
		for _, place := range ru.bound {
			text := ru.trigger.is
			if ru.trigger.atLeast != "" {
				text = r.allowedFrom(place, ru.trigger.atLeast)
			}
			last = r.findConflict(place, text)
			if last == nil {
				break // a contract can trigger the rule at this place, and follow it
			}
		}
		if last != nil {
			r.reportConflict(ru.at, fmt.Sprintf("no contract with the %s can keep this model", ru.trigger), last)
		}
	}
}

// allowedFrom returns an allowed value that is at least minimum, or minimum itself if there is none.
func (m *Model) allowedFrom(place *schema.Place, minimum string) string {
	nearest, _ := m.Nearest(place, minimum)
	for _, text := range append(m.Choices(place), nearest) {
		if text != "" && place.Type.Compare(text, minimum) >= 0 {
			return text
		}
	}
	return minimum
}

func (r *reader) reportConflict(at schema.Position, message string, c *conflict) {
	var because schema.Citation
	if c.with.Line > 0 && c.with != at {
		because = schema.Citation(fmt.Sprintf(", because of line %d", c.with.Line))
	}
	r.fault(at, fixContradiction, "%s%s: %s", message, because, c.reason)
}

// checkInitialContent checks what the model itself puts into a new contract: the provider, the defaults and the
// grades.
func (r *reader) checkInitialContent() {
	if r.Provider != nil {
		organisation := ProviderPlace()
		role := organisation.Parent
		root := newContract()
		root.add(role.Parent).add(role).add(organisation).fill(r.Provider)
		r.reportIfAllConflict("the provider", root)
	}
	withDefaults := r.singleServiceContracts(func(service *item) { r.applyDefaults(service.addRequired()) })
	r.reportIfAllConflict("the defaults", withDefaults...)
	for _, grade := range r.Grades {
		withGrade := r.singleServiceContracts(func(service *item) { applyGrade(service, grade) })
		r.reportIfAllConflict("the grade "+grade.Name, withGrade...)
	}
}

// applyGrade gives a service the terms that a grade states. The grade's name becomes the service's Grade, not its Name.
func applyGrade(service *item, grade Grade) {
	service.fill(grade.Terms)
	service.parts = slices.DeleteFunc(service.parts, func(part *item) bool { return part.place.Unique || part.implied })
	name := service.add(service.place.Part("@Grade"))
	name.value = grade.Name
	name.known = true
}

// singleServiceContracts returns one contract for each kind of service that the model allows. Each contract has a
// single service, which fill completes.
func (m *Model) singleServiceContracts(fill func(service *item)) (roots []*item) {
	section := servicesPlace()
	for _, kind := range section.Parts {
		if m.reachable(kind) {
			root := newContract()
			fill(root.add(section).add(kind))
			roots = append(roots, root)
		}
	}
	return roots
}

// applyDefaults sets the model's defaults in an item and its parts, as the editor would.
func (m *Model) applyDefaults(it *item) {
	for _, place := range it.place.Parts {
		if lead := place.Lead(); lead != nil && m.Default(lead) != "" && m.reachable(lead) {
			it.add(place).addRequired()
		}
		if f := m.defaultField(place); f != nil && m.reachable(place) {
			if it.find(place) == nil {
				it.add(place)
			}
			part := it.find(place)[0]
			part.value = f.defaultValue
			part.known = true
			part.at = f.at
		}
	}
	for _, part := range it.parts {
		m.applyDefaults(part)
	}
}

// reportIfAllConflict reports the conflicts of the first contract, if every one of the contracts has a conflict. A
// part that is only missing is no conflict, because the account manager can add it.
func (r *reader) reportIfAllConflict(what string, roots ...*item) {
	var conflicts []Breach
	for _, root := range slices.Backward(roots) {
		conflicts = slices.DeleteFunc(r.check(root, ""), func(b Breach) bool { return !b.isConflict() })
		if len(conflicts) == 0 {
			return
		}
	}
	for _, b := range conflicts {
		if b.At.Line == 0 {
			b.At = b.Source
		}
		r.fault(b.At, b.Fix, "%s would break line %d: %s", what, b.Source.Line, b.Message)
	}
}
