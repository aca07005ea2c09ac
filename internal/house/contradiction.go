package house

import (
	"fmt"
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

const reconcile = "change or delete one of them"

// findContradictions goes from the simplest kind to the widest, and stops at the
// first kind that it finds, since the wider checks would find the same again.
func (r *reader) findContradictions() {
	for _, f := range r.fields {
		for _, place := range f.places {
			r.checkValues(f, place)
			r.checkPresence(f, place)
		}
	}
	for _, check := range []func(){r.checkOrders, r.checkRequired, r.checkRules, r.checkStarters} {
		if r.faults == nil {
			check()
		}
	}
}

func (r *reader) checkValues(f *field, place *schema.Place) {
	if f.minimum != "" && f.maximum != "" && place.Type.Compare(f.minimum, f.maximum) > 0 {
		r.fault(f.at, reconcile, "the minimum %s is above the maximum %s", f.minimum, f.maximum)
		return
	}
	for _, choice := range f.choices {
		if !f.allows(choice) {
			r.fault(f.at, reconcile, "the choice %s is outside the minimum and the maximum", choice)
		}
	}
	if _, possible := r.Nearest(place, ""); !possible && f.narrows() && r.faults == nil {
		r.fault(f.at, reconcile, "no value of %s is left: the fields that narrow it have none in common", place.Name)
	}
	if place.Refers == schema.AGrade {
		for _, name := range append(slices.Clip(f.choices), f.starter) {
			if _, known := r.Grade(name); !known && name != "" {
				r.fault(f.at, "add it, or name another", "the model has no grade %q", name)
			}
		}
	}
	if place.Parent == ProviderPlace().Parent && place.Names && (!f.allows(ProviderRole) || !f.allows(place.Default)) {
		r.fault(f.at, "allow both", "a contract needs a customer and a provider")
	}
	if r.defaulting(place) == f {
		r.checkDefault(f, place)
	}
}

func (r *reader) checkDefault(f *field, place *schema.Place) {
	for _, other := range r.at(place).fields {
		switch {
		case other.forbidden && len(other.places) >= len(f.places):
			r.fault(f.at, reconcile, "%s has a default, but is forbidden%s", place.Name, elsewhere(other.at, f.at))
		case !other.allows(f.starter):
			r.fault(f.at, reconcile, "the default %s is not allowed%s, where it must be %s", f.starter, elsewhere(other.at, f.at), other.allowed())
		case other.starter != "" && len(other.places) == len(f.places) && place.Type.Compare(other.starter, f.starter) != 0:
			r.fault(other.at, reconcile, "%s already has the default %s, on line %d", place.Name, f.starter, f.at.Line)
		}
	}
}

func elsewhere(there, here schema.Position) string {
	if there == here {
		return " here"
	}
	return fmt.Sprintf(" on line %d", there.Line)
}

func (r *reader) checkPresence(f *field, place *schema.Place) {
	if !f.forbidden {
		return
	}
	alternatives := slices.Concat(place.Group(schema.ExactlyOne), place.Group(schema.AtLeastOne))
	switch {
	case place.Required && (place.Type == nil || !place.Type.MayBeBlank()):
		r.fault(f.at, "forbid what holds it, or nothing", "%s cannot be forbidden: the format requires it", place.Name)
	case alternatives != nil && !slices.ContainsFunc(alternatives, func(p *schema.Place) bool { return !r.Forbids(p) }):
		r.fault(f.at, "allow one of them", "%s is forbidden, and so is every alternative to it", place.Name)
	}
}

// reachable reports whether neither a place nor anything around it is forbidden.
func (m *Model) reachable(place *schema.Place) bool {
	return place == nil || !m.Forbids(place) && m.reachable(place.Parent)
}

// orders are the pairs of which the validator keeps the first at most the second.
var orders = [][2]string{
	{"GuaranteedBandwidth/GuaranteedValue", "MaximumBandwidth"}, {"GuaranteedThroughput/GuaranteedValue", "MaximumThroughput"},
	{"SampleInterval", "RunningInterval"}, {"Duration/StartDate", "Duration/EndDate"}, {"When/@StartDate", "When/@EndDate"},
}

func (r *reader) checkOrders() {
	for _, order := range orders {
		greater := Places(order[1])
		for i, lesser := range Places(order[0]) {
			for _, low := range r.at(lesser).fields {
				for _, high := range r.at(greater[i]).fields {
					r.checkOrder(low, high, lesser, greater[i])
				}
			}
		}
	}
}

func (r *reader) checkOrder(low, high *field, lesser, greater *schema.Place) {
	least := low.minimum
	most := high.maximum
	if low.choices != nil {
		least = slices.MinFunc(low.choices, lesser.Type.Compare)
	}
	if high.choices != nil {
		most = slices.MaxFunc(high.choices, lesser.Type.Compare)
	}
	pairs := [][2]string{{least, most}}
	if r.defaulting(lesser) == low && r.defaulting(greater) == high {
		pairs = append(pairs, [2]string{low.starter, high.starter})
	}
	for _, pair := range pairs {
		if pair[0] != "" && pair[1] != "" && lesser.Type.Compare(pair[0], pair[1]) > 0 {
			r.fault(high.at, reconcile, "the %s of %s is less than the %s of %s%s, which no contract allows",
				spelling.Lower(greater.Caption()), pair[1], spelling.Lower(lesser.Caption()), pair[0], elsewhere(low.at, high.at))
		}
	}
}

func (r *reader) checkRequired() {
	for _, f := range r.fields {
		for _, place := range f.places {
			if !f.required || !r.reachable(holder(place)) {
				continue
			}
			if c := r.suppose(place, ""); c != nil {
				r.refuse(f.at, place.Name+" is required, but no contract can have it", c)
				return
			}
		}
	}
}

// checkRules refuses a rule that no contract can bring into play and keep.
func (r *reader) checkRules() {
	for _, ru := range r.rules {
		var last *clash
		keepable := slices.ContainsFunc(ru.bound, func(place *schema.Place) bool {
			text := ru.trigger.is
			if ru.trigger.atLeast != "" {
				text = r.atLeast(place, ru.trigger.atLeast)
			}
			last = r.suppose(place, text)
			return last == nil
		})
		if !keepable && last != nil {
			r.refuse(ru.at, fmt.Sprintf("no contract with the %s can keep this model", ru.trigger), last)
		}
	}
}

// atLeast gives an allowed value from the given one up, or that one if there is none.
func (m *Model) atLeast(place *schema.Place, least string) string {
	nearest, _ := m.Nearest(place, least)
	for _, text := range append(m.Choices(place), nearest) {
		if text != "" && place.Type.Compare(text, least) >= 0 {
			return text
		}
	}
	return least
}

func (r *reader) refuse(at schema.Position, message string, c *clash) {
	if c.with.Line > 0 && c.with != at {
		message += fmt.Sprintf(", because of line %d", c.with.Line)
	}
	r.fault(at, reconcile, "%s: %s", message, c.reason)
}

// checkStarters holds what the model would write into a contract against the model.
func (r *reader) checkStarters() {
	if player := ProviderPlace(); r.Provider != nil {
		root := &item{place: schema.Contract.Top()}
		root.add(player.Parent.Parent).add(player.Parent).add(player).fill(r.Provider)
		r.refuseAll("the provider", root)
	}
	r.refuseAll("the defaults", r.services(func(service *item) { r.startDefaults(service.complete()) })...)
	for _, grade := range r.Grades {
		r.refuseAll("the grade "+grade.Name, r.services(func(service *item) {
			service.fill(grade.Terms)
			service.parts = slices.DeleteFunc(service.parts, func(part *item) bool { return part.place.Unique || part.implied })
			name := service.add(service.place.Part("@Grade"))
			name.value = grade.Name
			name.known = true
		})...)
	}
}

// services makes a contract with one service for each kind that is allowed.
func (m *Model) services(fill func(service *item)) (roots []*item) {
	top := schema.Contract.Top()
	section := top.Part("ServicesSection")
	for _, kind := range section.Parts {
		if m.reachable(kind) {
			root := &item{place: top}
			fill(root.add(section).add(kind))
			roots = append(roots, root)
		}
	}
	return roots
}

// startDefaults gives an item the model's defaults, as the editor would.
func (m *Model) startDefaults(it *item) {
	for _, place := range it.place.Parts {
		if lead := place.Lead(); lead != nil && m.Default(lead) != "" && m.reachable(lead) {
			it.add(place).complete()
		}
		if f := m.defaulting(place); f != nil && m.reachable(place) {
			if it.find(place) == nil {
				it.add(place)
			}
			part := it.find(place)[0]
			part.value = f.starter
			part.known = true
			part.at = f.at
		}
	}
	for _, part := range it.parts {
		m.startDefaults(part)
	}
}

// refuseAll reports what is barred in one of some contracts, if something is in
// each. What they only lack, the account manager can add.
func (r *reader) refuseAll(what string, roots ...*item) {
	var barred []Breach
	for _, root := range slices.Backward(roots) {
		barred = slices.DeleteFunc(r.check(root, ""), func(b Breach) bool { return !b.bars() })
		if len(barred) == 0 {
			return
		}
	}
	for _, b := range barred {
		if b.At.Line == 0 {
			b.At = b.Source
		}
		r.fault(b.At, b.Fix, "%s would break line %d: %s", what, b.Source.Line, b.Message)
	}
}
