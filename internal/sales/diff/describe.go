package diff

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/schema"
)

// firstChild returns a node's first child at a place, or nil. The node may be nil.
func firstChild(node *schema.Node, place *schema.Place) *schema.Node {
	children := slices.Collect(node.Parts(place))
	if len(children) == 0 {
		return nil
	}
	return children[0]
}

func valueOr(node *schema.Node, fallback string) string {
	if node == nil {
		return fallback
	}
	return node.Value
}

// displayValue returns a node's value as a person reads it, or "" if there is no value.
func displayValue(place *schema.Place, node *schema.Node) string {
	if place.Type == nil || node == nil {
		return ""
	}
	return place.Type.Say(node.Value)
}

// caption returns the name by which a change refers to a value. Several optional containers have fields with
// the same labels, so the name of such a field starts with its container's label.
func caption(place *schema.Place) string {
	if place.Repeats && !isPlainValue(place) {
		return "Text" // The item's title stands above it.
	}
	for container := place.Parent; container != nil && !container.Repeats; container = container.Parent {
		if isWholeTerm(container) {
			break
		}
		lead := container.Lead()
		if lead == nil {
			continue
		}
		if lead == place && place.Caption() == container.Label {
			break
		}
		return container.Label + ", " + strings.ToLower(place.Label)
	}
	return place.Caption()
}

// title returns the name of an item in a list, such as "Web site shop".
func title(place *schema.Place, item *schema.Node) string {
	return place.Title(func(path []*schema.Place) string { return valueOr(descendant(item, path), "") })
}

// numberedTitle is like title, but adds the number of an item that has no name, such as "Overage band 2".
func numberedTitle(place *schema.Place, item *schema.Node, index int) string {
	if isNumbered(place) {
		return fmt.Sprintf("%s %d", place.Label, index+1)
	}
	return title(place, item)
}

// isNumbered reports whether the items of a list have nothing but their order to tell them apart.
func isNumbered(place *schema.Place) bool {
	isName := func(part *schema.Place) bool { return part.Names }
	return place.Ordered && place.Type == nil && !slices.ContainsFunc(place.Parts, isName)
}

// isPlainValue reports whether a place holds a value and nothing else.
func isPlainValue(place *schema.Place) bool { return len(place.Parts) == 0 }

// descendant returns the first node at the end of a path from a node, or nil.
func descendant(node *schema.Node, path []*schema.Place) *schema.Node {
	for _, step := range path {
		node = firstChild(node, step)
	}
	return node
}

// joinTitles returns a list of items' names without their common label, such as "Initial, Night".
func joinTitles(place *schema.Place, items []*schema.Node) string {
	var names []string
	for _, item := range items {
		name := strings.TrimPrefix(title(place, item), place.Label)
		names = append(names, strings.TrimSpace(name+" "+displayValue(place, item)))
	}
	return strings.Join(names, ", ")
}

// listTerms returns a line for each value that is written in a node. The values of a nested item are indented
// under its title. It leaves out the part except, which may be nil, and the parts that are in the node's title.
func listTerms(place *schema.Place, node *schema.Node, except *schema.Place) []string {
	var lines []string
	for _, part := range place.Parts {
		for child := range node.Parts(part) {
			if part == except || child.Implied || part.Names {
				continue
			}
			indent := ""
			switch {
			case part.Type != nil && child.Value != "":
				lines = append(lines, caption(part)+": "+displayValue(part, child))
			case part.Type == nil && part.Repeats || isWholeTerm(part):
				lines = append(lines, title(part, child))
				indent = "  "
			}
			for _, line := range listTerms(part, child, nil) {
				lines = append(lines, indent+line)
			}
		}
	}
	return lines
}
