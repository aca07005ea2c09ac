package diff

import (
	"slices"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// Kind is what happened to a part of a document.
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
	// Within holds the titles of the items that contain the change, outermost first.
	Within []string `json:"within"`
	Kind   Kind     `json:"kind"`
	// What names the value or item that changed.
	What string `json:"what"`
	Old  string `json:"old,omitempty"`
	New  string `json:"new,omitempty"`
	// Terms lists the contents of an item that was added or removed.
	Terms []string `json:"terms,omitempty"`
}

// comparer walks two documents of the same kind and collects their differences. It follows the document
// model, and knows no particular element but those in wholeTerms.
//
// In its methods, place is a part of the document model, and before and after are the nodes at that place in
// the two documents. A node is nil if its document leaves the part out. within is as in Change.
type comparer struct{ changes []Change }

// wholeTerms names the optional elements that have no main value, but mean something by being there at all.
var wholeTerms = []string{"Rates", "ProRata"}

func isWholeTerm(place *schema.Place) bool { return slices.Contains(wholeTerms, place.Name) }

func (c *comparer) add(within []string, change Change) {
	change.Within = append([]string{}, within...)
	c.changes = append(c.changes, change)
}

// compareChildren compares each part inside two nodes.
func (c *comparer) compareChildren(place *schema.Place, before, after *schema.Node, within []string) {
	for _, part := range place.Parts {
		if part.Repeats {
			c.compareLists(part, slices.Collect(before.Parts(part)), slices.Collect(after.Parts(part)), within)
		} else {
			c.compareNodes(part, firstChild(before, part), firstChild(after, part), within)
		}
	}
}

// compareNodes compares two nodes' own values and their contents. An optional container with a main value,
// such as a guarantee with its amount, is added or removed as one change.
func (c *comparer) compareNodes(place *schema.Place, before, after *schema.Node, within []string) {
	if place.Type != nil {
		c.compareValues(place, before, after, within)
	}
	if before == nil && after == nil {
		return
	}
	lead := place.Lead()
	switch {
	case lead != nil && before == nil:
		value := displayValue(lead, firstChild(after, lead))
		c.add(within, Change{Kind: Added, What: place.Label, New: value, Terms: listTerms(place, after, lead)})
	case lead != nil && after == nil:
		value := displayValue(lead, firstChild(before, lead))
		c.add(within, Change{Kind: Removed, What: place.Label, Old: value, Terms: listTerms(place, before, lead)})
	case isWholeTerm(place) && before == nil:
		c.add(within, itemChange(Added, place, after, place.Label))
	case isWholeTerm(place) && after == nil:
		c.add(within, itemChange(Removed, place, before, place.Label))
	case isWholeTerm(place):
		c.compareChildren(place, before, after, append(slices.Clip(within), place.Label))
	default:
		c.compareChildren(place, before, after, within)
	}
}

// compareValues compares two nodes' own values, by meaning and not by spelling.
func (c *comparer) compareValues(place *schema.Place, before, after *schema.Node, within []string) {
	// When a container is left out, the defaults within it still apply.
	oldValue := valueOr(before, place.Default)
	newValue := valueOr(after, place.Default)
	bothGiven := oldValue != "" && newValue != ""
	if oldValue == newValue || bothGiven && place.Type.Compare(oldValue, newValue) == 0 {
		return
	}
	change := Change{Kind: Changed, What: caption(place), Old: place.Type.Say(oldValue), New: place.Type.Say(newValue)}
	switch {
	case oldValue == "":
		change.Kind = Added
	case newValue == "":
		change.Kind = Removed
	}
	c.add(within, change)
}

// compareLists compares the items of a repeating part. It matches old items with new ones, and reports the
// rest as removed or added. It reports a new order only where the order has a meaning.
func (c *comparer) compareLists(place *schema.Place, oldItems, newItems []*schema.Node, within []string) {
	if place.Parent.Lead() != nil {
		within = append(slices.Clip(within), place.Parent.Label)
	}
	partners := matchItems(place, oldItems, newItems)
	var oldIndexes []int
	for i, after := range newItems {
		name := numberedTitle(place, after, i)
		before := partners[after]
		if before == nil {
			c.add(within, itemChange(Added, place, after, name))
			continue
		}
		oldIndexes = append(oldIndexes, slices.Index(oldItems, before))
		if isPlainValue(place) {
			c.compareValues(place, before, after, within)
		} else {
			c.compareNodes(place, before, after, append(slices.Clip(within), name))
		}
	}
	for i, before := range oldItems {
		if partners[before] == nil {
			c.add(within, itemChange(Removed, place, before, numberedTitle(place, before, i)))
		}
	}
	if place.Ordered && !slices.IsSorted(oldIndexes) {
		c.add(within, Change{
			Kind: Reordered,
			What: spelling.Plural(place.Label),
			Old:  joinTitles(place, oldItems),
			New:  joinTitles(place, newItems),
		})
	}
}

// matchItems pairs old items with new ones, and returns a map from each paired item to its partner.
// It pairs identical items first, then items with the same title, and then similar items in order,
// which count as renamed. Items that are known only by their number are paired in order.
func matchItems(place *schema.Place, oldItems, newItems []*schema.Node) map[*schema.Node]*schema.Node {
	partners := map[*schema.Node]*schema.Node{}
	passes := []func(place *schema.Place, before, after *schema.Node) bool{identical, sameTitle, similar}
	if isNumbered(place) {
		passes = passes[1:]
	}
	for _, matches := range passes {
		for _, after := range newItems {
			for _, before := range oldItems {
				if partners[after] == nil && partners[before] == nil && matches(place, before, after) {
					partners[after] = before
					partners[before] = after
				}
			}
		}
	}
	return partners
}

func identical(place *schema.Place, before, after *schema.Node) bool {
	return countDifferences(place, before, after) == 0
}

// sameTitle reports whether two items are named alike, by meaning: a tier below 0.95 is the tier below 95%.
func sameTitle(place *schema.Place, before, after *schema.Node) bool {
	if isPlainValue(place) {
		return false
	}
	same := true
	place.Title(func(path []*schema.Place) string {
		same = same && identical(path[len(path)-1], descendant(before, path), descendant(after, path))
		return ""
	})
	return same
}

// similar reports whether two items are plain values, have the same text, or differ in at most half of their terms.
func similar(place *schema.Place, before, after *schema.Node) bool {
	if place.Type != nil {
		return isPlainValue(place) || before.Value == after.Value
	}
	return 2*countDifferences(place, before, after) <= len(listTerms(place, before, nil))+1
}

// countDifferences returns the number of lines that the changes between two items would take.
func countDifferences(place *schema.Place, before, after *schema.Node) int {
	var c comparer
	c.compareNodes(place, before, after, nil)
	count := 0
	for _, change := range c.changes {
		count += 1 + len(change.Terms)
	}
	return count
}

// itemChange returns the change for a whole item that is Added or Removed.
func itemChange(kind Kind, place *schema.Place, item *schema.Node, name string) Change {
	change := Change{Kind: kind, What: name, Terms: listTerms(place, item, nil)}
	if kind == Added {
		change.New = displayValue(place, item)
	} else {
		change.Old = displayValue(place, item)
	}
	return change
}
