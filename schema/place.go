package schema

import (
	"iter"
	"slices"
	"strings"
)

// Place is a node of a model's tree: an element or an attribute at one path from the root. An element that several
// parents can hold has a separate Place under each. An attribute is a leaf whose name starts with @.
type Place struct {
	Child
	Parent *Place
	// Parts has the attributes, then the children.
	Parts []*Place
}

// Top returns the place of the model's root element.
func (m *Model) Top() *Place {
	m.buildTop.Do(func() { m.top = newPlace(one(m.Root), nil) })
	return m.top
}

func newPlace(child Child, parent *Place) *Place {
	if child.label != "" {
		relabelled := *child.Element
		relabelled.Label = child.label
		child.Element = &relabelled
	}
	p := &Place{Child: child, Parent: parent}
	for _, a := range child.Attributes {
		asLeaf := &Element{
			Name:     "@" + a.Name,
			Label:    a.Label,
			Help:     a.Help,
			Type:     a.Type,
			Default:  a.Default,
			Guidance: a.Guidance,
		}
		p.Parts = append(p.Parts, newPlace(Child{Element: asLeaf, Required: a.Required}, p))
	}
	for _, inner := range child.Children {
		p.Parts = append(p.Parts, newPlace(inner, p))
	}
	return p
}

// Part returns the attribute or child with the name, or nil.
func (p *Place) Part(name string) *Place {
	for _, part := range p.Parts {
		if part.Name == name {
			return part
		}
	}
	return nil
}

// Attribute returns the place's name without its @, and reports whether the place is an attribute.
func (p *Place) Attribute() (name string, is bool) { return strings.CutPrefix(p.Name, "@") }

// Path returns the names from below the root down to the place, with / between them.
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
	if !yield(p) {
		return false
	}
	for _, part := range p.Parts {
		if !part.visit(yield) {
			return false
		}
	}
	return true
}

// Below returns the places from just under an ancestor down to p. It returns false if the given place is neither an
// ancestor of p nor p itself.
func (p *Place) Below(ancestor *Place) (chain []*Place, within bool) {
	for ; p != nil && p != ancestor; p = p.Parent {
		chain = append(chain, p)
	}
	slices.Reverse(chain)
	return chain, p != nil
}

// Group returns the members of the group with the given rule that the place belongs to, or nil if there is no such
// group.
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

// Single reports whether the place is optional and does not repeat.
func (p *Place) Single() bool { return !p.Required && !p.Repeats }

// Lead returns the main value of an optional container, such as the amount of a guarantee. The container is present
// exactly when that value is. Lead returns nil for a container that only groups other parts.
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

// Caption returns the label to use for a value that is shown without its parent. A container's Lead takes the
// container's label.
func (p *Place) Caption() string {
	if p.Parent != nil && p.Parent.Lead() == p && p.Parent.Parent.Parent != nil {
		return p.Parent.Label
	}
	return p.Label
}

// Title returns the name of one item at this place, such as "Web site shop". It calls value for each part that names
// the item, with the chain of places from the item down to that part.
func (p *Place) Title(value func(chain []*Place) string) string {
	if !p.Repeats {
		return p.Label
	}
	words := []string{p.Label}
	for _, part := range p.namingParts() {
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

// namingParts returns the parts whose values name an item, including those within its required children.
func (p *Place) namingParts() (found []*Place) {
	for _, part := range p.Parts {
		if part.Names {
			found = append(found, part)
		} else if part.Required && !part.Repeats {
			found = append(found, part.namingParts()...)
		}
	}
	return found
}
