package house

import (
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// source identifies a Field or Rule element of the model, and holds the attributes that both kinds have.
type source struct {
	at      schema.Position
	message string
	// since is a canonical date, or empty. Contracts that started before it are exempt.
	since string
}

func sourceOf(node *schema.Node) source {
	return source{at: node.At, message: value(node.Attribute("Message")), since: value(node.Attribute("Since"))}
}

// field is a Field element of the model: a default and limits for the contract places that its path names. Values are
// in canonical spelling, and are empty if not given.
type field struct {
	source
	places                         []*schema.Place
	defaultValue, minimum, maximum string
	choices                        []string
	required, forbidden            bool
}

// requirement is a Field's demand that the part at want be present.
type requirement struct {
	*field
	want *schema.Place
}

func (r *reader) readField(node *schema.Node) {
	places := r.readPath(node.Attribute("Path"))
	if places == nil {
		return
	}
	presence := value(node.Attribute("Presence"))
	f := &field{
		source:       sourceOf(node),
		places:       places,
		defaultValue: r.readValue(node.Attribute("Default"), places[0]),
		minimum:      r.readBound(node.Attribute("Minimum"), places[0]),
		maximum:      r.readBound(node.Attribute("Maximum"), places[0]),
		required:     presence == "required",
		forbidden:    presence == "forbidden",
	}
	for choice := range node.Children("Choice") {
		if text := r.readValue(choice, places[0]); text != "" {
			f.choices = append(f.choices, text)
		}
	}
	r.fields = append(r.fields, f)
	for _, place := range places {
		atPlace := r.editRestrictions(place)
		atPlace.fields = append(atPlace.fields, f)
		if f.required {
			atAncestor := r.editRestrictions(requiringAncestor(place))
			atAncestor.requirements = append(atAncestor.requirements, requirement{field: f, want: place})
		}
		if f.forbidden || f.narrows() {
			r.markRestricted(place)
		}
	}
}

// requiringAncestor returns the ancestor that must contain a required part. Leaving out an optional container that
// only groups parts does not escape the requirement, so such a container is skipped. A container whose Lead is
// another part is optional as a whole, and needs the required part only if it is present.
func requiringAncestor(place *schema.Place) *schema.Place {
	parent := place.Parent
	if parent.Single() && parent.Type == nil && (parent.Lead() == nil || parent.Lead() == place) {
		return requiringAncestor(parent)
	}
	return parent
}

// narrows reports whether the field limits the values that are allowed.
func (f *field) narrows() bool { return f.minimum != "" || f.maximum != "" || f.choices != nil }

func (f *field) allows(text string) bool {
	t := f.places[0].Type
	if f.minimum != "" && t.Compare(text, f.minimum) < 0 {
		return false
	}
	if f.maximum != "" && t.Compare(text, f.maximum) > 0 {
		return false
	}
	equalsText := func(choice string) bool { return t.Compare(text, choice) == 0 }
	return f.choices == nil || slices.ContainsFunc(f.choices, equalsText)
}

// describeAllowed returns the allowed values in words, such as "at least 10".
func (f *field) describeAllowed() string {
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

// Allows reports whether the model's Fields allow a canonical value at a place. It ignores Rules.
func (m *Model) Allows(place *schema.Place, text string) bool {
	return !slices.ContainsFunc(m.restrictionsAt(place).fields, func(f *field) bool { return !f.allows(text) })
}

// Forbids reports whether a Field forbids the part at a place.
func (m *Model) Forbids(place *schema.Place) bool {
	return slices.ContainsFunc(m.restrictionsAt(place).fields, func(f *field) bool { return f.forbidden })
}

// Requires reports whether a Field requires the part at a place. It ignores Rules.
func (m *Model) Requires(place *schema.Place) bool {
	return slices.ContainsFunc(m.restrictionsAt(place).fields, func(f *field) bool { return f.required })
}

// Choices returns the list of values that a place is limited to, or nil if there is no such list.
func (m *Model) Choices(place *schema.Place) []string {
	for _, f := range m.restrictionsAt(place).fields {
		if f.choices != nil {
			disallowed := func(choice string) bool { return !m.Allows(place, choice) }
			return slices.DeleteFunc(slices.Clone(f.choices), disallowed)
		}
	}
	return nil
}

// Range returns a place's minimum and maximum in words, or "" if it has neither.
func (m *Model) Range(place *schema.Place) string {
	var ranges []string
	for _, f := range m.restrictionsAt(place).fields {
		if f.choices == nil && f.narrows() {
			ranges = append(ranges, f.describeAllowed())
		}
	}
	return spelling.Join(ranges, "and")
}

// Default returns the model's default for a place, or "" if there is none. If several Fields give a default, the one
// whose path names the fewest places wins.
func (m *Model) Default(place *schema.Place) string {
	if f := m.defaultField(place); f != nil {
		return f.defaultValue
	}
	return ""
}

// defaultField returns the Field that gives a place its Default, or nil.
func (m *Model) defaultField(place *schema.Place) (closest *field) {
	for _, f := range m.restrictionsAt(place).fields {
		if f.defaultValue != "" && (closest == nil || len(f.places) < len(closest.places)) {
			closest = f
		}
	}
	return closest
}

// Nearest returns text, a canonical value, if it is allowed at a place, and otherwise a value that is allowed. It
// returns false if no value is allowed.
func (m *Model) Nearest(place *schema.Place, text string) (string, bool) {
	candidates := []string{text}
	for _, f := range m.restrictionsAt(place).fields {
		candidates = append(candidates, f.choices...)
		if f.maximum != "" && text != "" && place.Type.Compare(text, f.maximum) > 0 {
			candidates = append(candidates, f.maximum)
		}
		candidates = append(candidates, f.minimum, f.maximum)
	}
	for _, candidate := range candidates {
		if candidate != "" && m.Allows(place, candidate) {
			return candidate, true
		}
	}
	return "", false
}
