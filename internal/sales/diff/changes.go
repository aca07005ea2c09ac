package diff

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// Kind is what happened to a part.
type Kind string

// The kinds of change.
const (
	Added     Kind = "added"
	Removed   Kind = "removed"
	Changed   Kind = "changed"
	Reordered Kind = "reordered"
)

// Change is one difference in what two documents mean.
type Change struct {
	// Within names the items around it, outermost first.
	Within []string `json:"within"`
	Kind   Kind     `json:"kind"`
	What   string   `json:"what"`
	Old    string   `json:"old,omitempty"`
	New    string   `json:"new,omitempty"`
	// Terms has what an item that is added or removed says.
	Terms []string `json:"terms,omitempty"`
}

// comparer walks two documents of one model, and so needs to know no element.
type comparer struct{ changes []Change }

func (c *comparer) note(within []string, change Change) {
	change.Within = append([]string{}, within...)
	c.changes = append(c.changes, change)
}

// compare takes nil for a part that is not there.
func (c *comparer) compare(place *schema.Place, before, after *schema.Node, within []string) {
	for _, part := range place.Parts {
		olds := slices.Collect(before.Parts(part))
		news := slices.Collect(after.Parts(part))
		if part.Repeats {
			c.list(part, olds, news, within)
		} else {
			c.single(part, append(olds, nil)[0], append(news, nil)[0], within)
		}
	}
}

func (c *comparer) single(place *schema.Place, before, after *schema.Node, within []string) {
	if place.Type != nil {
		c.value(place, before, after, within)
	}
	switch lead := place.Lead(); {
	case before == nil && after == nil:
	case lead != nil && before == nil:
		c.note(within, Change{Kind: Added, What: place.Label, New: said(lead, first(after, lead)), Terms: terms(place, after, lead)})
	case lead != nil && after == nil:
		c.note(within, Change{Kind: Removed, What: place.Label, Old: said(lead, first(before, lead)), Terms: terms(place, before, lead)})
	default:
		c.compare(place, before, after, within)
	}
}

func (c *comparer) value(place *schema.Place, before, after *schema.Node, within []string) {
	// A container that is left out leaves the defaults within it standing.
	was := valueOr(before, place.Default)
	is := valueOr(after, place.Default)
	change := Change{Kind: Changed, What: caption(place), Old: place.Type.Say(was), New: place.Type.Say(is)}
	switch {
	case was == is || was != "" && is != "" && place.Type.Compare(was, is) == 0:
		return
	case was == "":
		change.Kind = Added
	case is == "":
		change.Kind = Removed
	}
	c.note(within, change)
}

func valueOr(node *schema.Node, fallback string) string {
	if node == nil {
		return fallback
	}
	return node.Value
}

// caption tells apart the fields that several optional containers share.
func caption(place *schema.Place) string {
	for holder := place.Parent; holder != nil && !holder.Repeats; holder = holder.Parent {
		if lead := holder.Lead(); lead != nil && (lead != place || place.Caption() != holder.Label) {
			return holder.Label + ", " + strings.ToLower(place.Label)
		}
		if holder.Lead() != nil {
			break
		}
	}
	return place.Caption()
}

// list pairs items by their titles, and those left over in order, as renamed.
func (c *comparer) list(place *schema.Place, olds, news []*schema.Node, within []string) {
	partner := pair(place, olds, news)
	var order []int
	for _, after := range news {
		before := partner[after]
		if before == nil {
			c.note(within, whole(Added, place, after))
			continue
		}
		order = append(order, slices.Index(olds, before))
		if place.Type != nil {
			c.value(place, before, after, within)
		} else {
			c.compare(place, before, after, append(slices.Clip(within), title(place, after)))
		}
	}
	for _, before := range olds {
		if partner[before] == nil {
			c.note(within, whole(Removed, place, before))
		}
	}
	if place.Ordered && !slices.IsSorted(order) {
		c.note(within, Change{Kind: Reordered, What: spelling.Plural(place.Label), Old: titles(place, olds), New: titles(place, news)})
	}
}

func pair(place *schema.Place, olds, news []*schema.Node) map[*schema.Node]*schema.Node {
	partner := map[*schema.Node]*schema.Node{}
	for _, alike := range []func(before, after *schema.Node) bool{
		func(before, after *schema.Node) bool { return differences(place, before, after) == 0 },
		func(before, after *schema.Node) bool {
			return place.Type == nil && title(place, before) == title(place, after)
		},
		// What is left is a change of the same item if less than half of it differs.
		func(before, after *schema.Node) bool {
			return place.Type != nil || 2*differences(place, before, after) <= len(terms(place, before, nil))+1
		},
	} {
		for _, after := range news {
			for _, before := range olds {
				if partner[after] == nil && partner[before] == nil && alike(before, after) {
					partner[after] = before
					partner[before] = after
				}
			}
		}
	}
	return partner
}

func differences(place *schema.Place, before, after *schema.Node) int {
	var c comparer
	c.single(place, before, after, nil)
	count := 0
	for _, change := range c.changes {
		count += 1 + len(change.Terms)
	}
	return count
}

func whole(kind Kind, place *schema.Place, node *schema.Node) Change {
	change := Change{Kind: kind, What: title(place, node), Terms: terms(place, node, nil)}
	if kind == Added {
		change.New = said(place, node)
	} else {
		change.Old = said(place, node)
	}
	return change
}

func said(place *schema.Place, node *schema.Node) string {
	if place.Type == nil || node == nil {
		return ""
	}
	return place.Type.Say(node.Value)
}

func first(node *schema.Node, chain ...*schema.Place) *schema.Node {
	for _, place := range chain {
		node = append(slices.Collect(node.Parts(place)), nil)[0]
	}
	return node
}

func title(place *schema.Place, node *schema.Node) string {
	return place.Title(func(chain []*schema.Place) string { return valueOr(first(node, chain...), "") })
}

func titles(place *schema.Place, nodes []*schema.Node) string {
	var all []string
	for _, node := range nodes {
		all = append(all, strings.TrimSpace(strings.TrimPrefix(title(place, node), place.Label)+" "+said(place, node)))
	}
	return strings.Join(all, ", ")
}

// terms lists what is written in an item, a line for each value, indented under
// the items within it. It leaves out one part, and those that its title has.
func terms(place *schema.Place, node *schema.Node, except *schema.Place) (lines []string) {
	for _, part := range place.Parts {
		for child := range node.Parts(part) {
			inner := terms(part, child, nil)
			switch {
			case part == except || child.Implied || part.Names:
			case part.Type != nil && child.Value != "":
				lines = append(append(lines, caption(part)+": "+said(part, child)), inner...)
			case part.Type == nil && part.Repeats:
				lines = append(lines, title(part, child))
				for _, line := range inner {
					lines = append(lines, "  "+line)
				}
			default:
				lines = append(lines, inner...)
			}
		}
	}
	return lines
}
