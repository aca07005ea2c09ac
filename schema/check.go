package schema

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
)

// maxFaults ends the list for a file that is wrong throughout.
const maxFaults = 1000

// checker holds an XML tree against a model, and builds its Nodes.
type checker struct {
	*Document
	file   string
	faults int // counts those past maxFaults too
}

func (c *checker) fault(at xmltree.Position, rule, message, fix string) {
	c.faults++
	switch {
	case c.faults <= maxFaults:
		c.Faults = append(c.Faults, Fault{positionIn(c.file, at), rule, message, fix})
	case c.faults == maxFaults+1:
		c.Faults = append(c.Faults, Fault{
			positionIn(c.file, at), rule, fmt.Sprintf("the file has more than %d faults, and the rest are not listed", maxFaults), "",
		})
	}
}

func (c *checker) element(node *Node, e *xmltree.Element, def *Element) {
	before := c.faults
	node.Name = def.Name
	node.At = positionIn(c.file, e.At)
	c.silences(e)
	c.attributes(node, e, def)
	if def.Type != nil {
		c.value(node, def.Type, e.Text, e.At)
	} else if text := tidy(e.Text); text != "" {
		c.fault(e.TextAt, RuleStrayText, fmt.Sprintf("%s cannot hold the text %.40q", def.Name, text), strayTextFix(def))
	}
	if len(e.Children) > 0 || len(def.Children) > 0 {
		c.children(node, e, def)
	}
	node.Faulty = c.faults > before
}

func strayTextFix(def *Element) string {
	if len(def.Children) > 0 && def.Children[0].Type != nil {
		return "put it in an element such as " + def.Children[0].Name + ", or make it a comment"
	}
	return "delete it, or make it a comment"
}

func (c *checker) value(node *Node, t *Type, text string, at xmltree.Position) {
	value, err := t.Canonical(text)
	if err == nil {
		node.Value = value
		return
	}
	node.Faulty = true
	node.Unreadable = true
	if len(c.tree.Faults) > 0 && strings.Contains(text, "&") {
		c.faults++ // an entity in it has been reported already
		return
	}
	message, fix := spelling.Advice(err)
	c.fault(at, RuleValue, node.Name+": "+message, fix)
}

func (c *checker) attributes(node *Node, e *xmltree.Element, def *Element) {
	if len(def.Attributes) > 0 {
		node.attributes = make([]Node, 0, len(def.Attributes))
	}
	for _, attribute := range e.Attributes {
		i := def.attributeIndex(attribute.Name)
		if i < 0 {
			if IsSchemaHint(attribute.Name, attribute.Value) {
				continue
			}
			meant := c.unknown(attribute.At, "attribute", attribute.Name, def, def.attributeNames())
			i = def.attributeIndex(meant)
			if i < 0 || node.Attribute(meant) != nil {
				continue
			}
		}
		node.attributes = append(node.attributes, Node{Name: def.Attributes[i].Name, At: positionIn(c.file, attribute.At)})
		c.value(&node.attributes[len(node.attributes)-1], def.Attributes[i].Type, attribute.Value, attribute.At)
	}
	for _, attribute := range def.Attributes {
		switch {
		case node.Attribute(attribute.Name) != nil:
		case attribute.Required:
			c.fault(e.At, RuleMissing, fmt.Sprintf("%s has no %s attribute", def.Name, attribute.Name),
				fmt.Sprintf(`add %s="…": %s`, attribute.Name, asClause(attribute.Help)))
		case attribute.Default != "":
			node.attributes = append(node.attributes, Node{Name: attribute.Name, Value: attribute.Default, At: node.At, Implied: true})
		}
	}
}

// IsSchemaHint recognises the attributes that XML editors add to tie a file to an
// XSD, which any element may have.
func IsSchemaHint(name, value string) bool {
	return strings.HasPrefix(name, "xmlns:") || strings.HasPrefix(name, "xsi:") ||
		strings.HasSuffix(name, ":noNamespaceSchemaLocation") || name == "xmlns" && value == ""
}

// unknown reports a name that the parent does not have, and gives the one that
// was probably meant, if any. Reading on as if that were written finds the
// faults inside it, and spares the user a second one for its absence.
func (c *checker) unknown(at xmltree.Position, kind, name string, parent *Element, known []string) (meant string) {
	if c.faults > maxFaults {
		return ""
	}
	message := fmt.Sprintf("%s has no %s %s", parent.Name, kind, name)
	meant, near := spelling.Nearest(name, known)
	var fix string
	switch homes := c.Model.parents(name); {
	case kind == "element" && parent.attributeIndex(name) >= 0:
		meant = ""
		fix = fmt.Sprintf(`write it as an attribute: <%s %s="…">`, parent.Name, name)
	case kind == "attribute" && parent.childIndex(name) >= 0:
		meant = ""
		fix = fmt.Sprintf("write it as an element inside %s: <%s>…</%[2]s>", parent.Name, name)
	case kind == "element" && len(homes) > 0:
		meant = ""
		fix = "move it into " + spelling.Join(homes, "or")
	case near:
		message += "; did you mean " + meant + "?"
	case len(known) > 0:
		fix = "delete it, or use " + spelling.Join(known, "or")
	default:
		fix = "delete it"
	}
	c.fault(at, RuleUnknown, message, fix)
	return meant
}

func (c *checker) children(node *Node, e *xmltree.Element, def *Element) {
	node.children = make([]Node, 0, len(e.Children))
	for _, child := range e.Children {
		if c.faults > maxFaults {
			c.faults++ // so that the node is Faulty
			return
		}
		i := def.childIndex(child.Name)
		if i < 0 {
			meant := c.unknown(child.At, "element", child.Name, def, def.childNames())
			written := func(sibling *xmltree.Element) bool { return sibling.Name == meant }
			i = def.childIndex(meant)
			if i < 0 || !def.Children[i].Repeats && slices.ContainsFunc(e.Children, written) {
				continue
			}
		}
		if !def.Children[i].Repeats {
			if first := node.Child(def.Children[i].Name); first != nil {
				c.fault(child.At, RuleRepeated, fmt.Sprintf("%s already has %s, on line %d", def.Name, first.Name, first.At.Line), "keep one")
				continue
			}
		}
		node.children = append(node.children, Node{})
		c.element(&node.children[len(node.children)-1], child, def.Children[i].Element)
	}
	for _, group := range def.Groups {
		c.group(node, e.At, group)
	}
	for _, child := range def.Children {
		switch {
		case !child.Required && child.Default == "", node.Child(child.Name) != nil:
		case child.Required:
			c.fault(e.At, RuleMissing, fmt.Sprintf("%s has no %s", def.Name, child.Name), adviceToAdd(child.Element))
		default:
			node.children = append(node.children, Node{Name: child.Name, Value: child.Default, At: node.At, Implied: true})
		}
	}
}

func (c *checker) group(node *Node, at xmltree.Position, group Group) {
	given := make([]string, 0, 4) // which stays off the heap
	for _, name := range group.Names {
		if node.Child(name) != nil {
			given = append(given, name)
		}
	}
	switch present := len(given); {
	case present == 0 && group.Rule != AllOrNone:
		c.fault(at, RuleMissing, fmt.Sprintf("%s has no %s", node.Name, spelling.Join(group.Names, "or")), "add one")
	case present > 1 && group.Rule == ExactlyOne:
		c.fault(at, RuleRepeated, fmt.Sprintf("%s has both %s and %s", node.Name, given[0], given[1]), "keep one")
	case present > 0 && present < len(group.Names) && group.Rule == AllOrNone:
		c.fault(at, RuleMissing, fmt.Sprintf("%s has only one of %s", node.Name, spelling.Join(group.Names, "and")), "give both, or neither")
	}
}

// adviceToAdd says what a value is for, or what a container needs.
func adviceToAdd(e *Element) string {
	var needed []string
	for _, child := range e.Children {
		leadsGroup := slices.ContainsFunc(e.Groups, func(g Group) bool { return g.Rule != AllOrNone && g.Names[0] == child.Name })
		if child.Required || leadsGroup {
			needed = append(needed, child.Name)
		}
	}
	if needed == nil {
		return fmt.Sprintf("add <%s>: %s", e.Name, asClause(e.Help))
	}
	return fmt.Sprintf("add <%s> with %s", e.Name, spelling.Join(needed, "and"))
}

// asClause turns the first sentence of a help text into part of another.
func asClause(help string) string {
	sentence, _, _ := strings.Cut(strings.ReplaceAll(help, "`", "")+" ", ". ")
	return strings.ToLower(sentence[:1]) + sentence[1:]
}
