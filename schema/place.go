package schema

import (
	"iter"
	"slices"
	"strings"
)

// Place is an element or an attribute at one path from a model's root. An
// element that several parents hold has a Place under each. An attribute is a
// leaf whose name starts with @.
type Place struct {
	Child
	Parent *Place
	// Parts has the attributes, then the children.
	Parts []*Place
}

// Top gives the place of the model's root.
func (m *Model) Top() *Place {
	m.expand.Do(func() { m.top = newPlace(one(m.Root), nil) })
	return m.top
}

func newPlace(child Child, parent *Place) *Place {
	p := &Place{Child: child, Parent: parent}
	for _, a := range child.Attributes {
		asLeaf := &Element{Name: "@" + a.Name, Label: a.Label, Help: a.Help, Type: a.Type, Default: a.Default, Guidance: a.Guidance}
		p.Parts = append(p.Parts, newPlace(Child{asLeaf, a.Required, false}, p))
	}
	for _, inner := range child.Children {
		p.Parts = append(p.Parts, newPlace(inner, p))
	}
	return p
}

// Part gives the part of a name, or nil.
func (p *Place) Part(name string) *Place {
	for _, part := range p.Parts {
		if part.Name == name {
			return part
		}
	}
	return nil
}

// Attribute gives the name without its @, if the place is an attribute.
func (p *Place) Attribute() (name string, is bool) { return strings.CutPrefix(p.Name, "@") }

// Path gives the names from below the root down to the place, with / between them.
func (p *Place) Path() string {
	if p.Parent == nil {
		return ""
	}
	return strings.TrimPrefix(p.Parent.Path()+"/"+p.Name, "/")
}

// All yields the place and every place within it, parents first.
func (p *Place) All() iter.Seq[*Place] {
	return func(yield func(*Place) bool) { p.visit(yield) }
}

func (p *Place) visit(yield func(*Place) bool) bool {
	return yield(p) && !slices.ContainsFunc(p.Parts, func(part *Place) bool { return !part.visit(yield) })
}

// Below lists the places from just under an ancestor down to this one. It gives
// false if the other is no ancestor, nor the place itself.
func (p *Place) Below(ancestor *Place) (chain []*Place, within bool) {
	for ; p != nil && p != ancestor; p = p.Parent {
		chain = append(chain, p)
	}
	slices.Reverse(chain)
	return chain, p != nil
}

// Group gives the group that the place is in, if it is in one with that rule.
func (p *Place) Group(rule GroupRule) (members []*Place) {
	if p.Parent == nil {
		return nil
	}
	for _, group := range p.Parent.Groups {
		if group.Rule == rule && slices.Contains(group.Names, p.Name) {
			for _, name := range group.Names {
				members = append(members, p.Parent.Part(name))
			}
		}
	}
	return members
}

// Single reports whether the place is there once or not at all.
func (p *Place) Single() bool { return !p.Required && !p.Repeats }

// Lead gives the value that an optional container stands or falls with, such as
// the amount of a guarantee. It is nil for one that only holds things together.
func (p *Place) Lead() *Place {
	if !p.Single() || p.Type != nil {
		return nil
	}
	for _, part := range p.Parts {
		if part.Required && !part.Repeats && part.Type != nil && !part.Type.mayBeBlank {
			return part
		}
	}
	return nil
}

// Caption is the label by which a value is known away from its parent: a lead
// goes by its container's.
func (p *Place) Caption() string {
	if p.Parent != nil && p.Parent.Lead() == p && p.Parent.Parent.Parent != nil {
		return p.Parent.Label
	}
	return p.Label
}

// Title names one item at this place, as in "Web site shop". It asks for the
// values of the naming parts, each by its chain of places from the item.
func (p *Place) Title(value func(chain []*Place) string) string {
	if !p.Repeats {
		return p.Label
	}
	words := []string{p.Label}
	for _, part := range p.naming() {
		chain, _ := part.Below(p)
		switch text := value(chain); {
		case text == "":
		case part.Type.Choices != nil:
			words[0] = part.Type.Say(text)
		default:
			words = append(words, text)
		}
	}
	return strings.Join(words, " ")
}

// naming lists the naming parts of an item, and of what it must hold.
func (p *Place) naming() (found []*Place) {
	for _, part := range p.Parts {
		if part.Names {
			found = append(found, part)
		} else if part.Required && !part.Repeats {
			found = append(found, part.naming()...)
		}
	}
	return found
}
