package house

import (
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// source is the Field or Rule that says something.
type source struct {
	at      schema.Position
	message string
	// since is a canonical date, or empty.
	since string
}

func sourceOf(node *schema.Node) source {
	return source{node.At, value(node.Attribute("Message")), value(node.Attribute("Since"))}
}

// field is a Field of the model. Values are canonical, and empty if not given.
type field struct {
	source
	places                    []*schema.Place
	starter, minimum, maximum string
	choices                   []string
	required, forbidden       bool
}

// need is a part that must be present.
type need struct {
	*field
	want *schema.Place
}

func (r *reader) field(node *schema.Node) {
	places := r.places(node.Attribute("Path"))
	if places == nil {
		return
	}
	presence := value(node.Attribute("Presence"))
	f := &field{
		source: sourceOf(node), places: places,
		starter: r.valueOf(node.Attribute("Default"), places[0]),
		minimum: r.bound(node.Attribute("Minimum"), places[0]), maximum: r.bound(node.Attribute("Maximum"), places[0]),
		required: presence == "required", forbidden: presence == "forbidden",
	}
	for choice := range node.Children("Choice") {
		if text := r.valueOf(choice, places[0]); text != "" {
			f.choices = append(f.choices, text)
		}
	}
	r.fields = append(r.fields, f)
	for _, place := range places {
		own := r.edit(place)
		own.fields = append(own.fields, f)
		if f.required {
			around := r.edit(holder(place))
			around.needs = append(around.needs, need{f, place})
		}
		if f.forbidden || f.narrows() {
			r.contest(place)
		}
	}
}

// holder gives the ancestor that must have a required part. Leaving out a
// container that only holds things together is no way round the requirement, but
// one with a lead is optional as a whole.
func holder(place *schema.Place) *schema.Place {
	parent := place.Parent
	if parent.Single() && parent.Type == nil && (parent.Lead() == nil || parent.Lead() == place) {
		return holder(parent)
	}
	return parent
}

func (f *field) narrows() bool { return f.minimum != "" || f.maximum != "" || f.choices != nil }

func (f *field) allows(text string) bool {
	t := f.places[0].Type
	return (f.minimum == "" || t.Compare(text, f.minimum) >= 0) && (f.maximum == "" || t.Compare(text, f.maximum) <= 0) &&
		(f.choices == nil || slices.ContainsFunc(f.choices, func(choice string) bool { return t.Compare(text, choice) == 0 }))
}

// allowed says which values the field allows.
func (f *field) allowed() string {
	t := f.places[0].Type
	switch {
	case f.choices != nil:
		return spelling.Join(f.choices, "or")
	case f.maximum == "":
		return "at least " + t.Say(f.minimum)
	case f.minimum == "":
		return "at most " + t.Say(f.maximum)
	}
	return t.Say(f.minimum) + " to " + t.Say(f.maximum)
}

// Allows reports whether a canonical value may stand at a place, rules aside.
func (m *Model) Allows(place *schema.Place, text string) bool {
	return !slices.ContainsFunc(m.at(place).fields, func(f *field) bool { return !f.allows(text) })
}

// Forbids reports whether nothing may stand at a place.
func (m *Model) Forbids(place *schema.Place) bool {
	return slices.ContainsFunc(m.at(place).fields, func(f *field) bool { return f.forbidden })
}

// Requires reports whether something must stand at a place, rules aside.
func (m *Model) Requires(place *schema.Place) bool {
	return slices.ContainsFunc(m.at(place).fields, func(f *field) bool { return f.required })
}

// Choices lists the values that a place is narrowed to, or gives nil.
func (m *Model) Choices(place *schema.Place) []string {
	for _, f := range m.at(place).fields {
		if f.choices != nil {
			return slices.DeleteFunc(slices.Clone(f.choices), func(choice string) bool { return !m.Allows(place, choice) })
		}
	}
	return nil
}

// Range says between which values a place is kept, or is empty.
func (m *Model) Range(place *schema.Place) string {
	var ranges []string
	for _, f := range m.at(place).fields {
		if f.choices == nil && f.narrows() {
			ranges = append(ranges, f.allowed())
		}
	}
	return spelling.Join(ranges, "and")
}

// Default gives the model's default for a place: that of the path that names the
// fewest places. It is empty if there is none.
func (m *Model) Default(place *schema.Place) string {
	if f := m.defaulting(place); f != nil {
		return f.starter
	}
	return ""
}

func (m *Model) defaulting(place *schema.Place) (closest *field) {
	for _, f := range m.at(place).fields {
		if f.starter != "" && (closest == nil || len(f.places) < len(closest.places)) {
			closest = f
		}
	}
	return closest
}

// Nearest gives a canonical value if it is allowed at a place, and else one that
// is. It gives false if none is.
func (m *Model) Nearest(place *schema.Place, text string) (string, bool) {
	candidates := []string{text}
	for _, f := range m.at(place).fields {
		candidates = append(candidates, f.choices...)
		if f.maximum != "" && text != "" && place.Type.Compare(text, f.maximum) > 0 {
			candidates = append(candidates, f.maximum)
		}
		candidates = append(candidates, f.minimum, f.maximum)
	}
	i := slices.IndexFunc(candidates, func(candidate string) bool { return candidate != "" && m.Allows(place, candidate) })
	if i < 0 {
		return "", false
	}
	return candidates[i], true
}
