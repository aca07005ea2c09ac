package schema

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
)

// maxFaults limits the list of faults for a file that is wrong throughout.
const maxFaults = 1000

// checker checks one XML tree against a model. It builds the Document's Nodes, and collects its faults and silences.
type checker struct {
	*Document
	file       string
	faultCount int // includes the faults past maxFaults, which are not listed
}

// faultf returns a fault at a position in the checker's file. The caller completes it, and passes it to report.
func (c *checker) faultf(at xmltree.Position, rule, format string, args ...any) Fault {
	return Faultf(positionIn(c.file, at), rule, format, args...)
}

func (c *checker) report(fault Fault) {
	c.faultCount++
	switch {
	case c.faultCount <= maxFaults:
		c.Faults = append(c.Faults, fault)
	case c.faultCount == maxFaults+1:
		const format = "the file has more than %d faults, and the rest are not listed"
		c.Faults = append(c.Faults, Faultf(fault.At, fault.Rule, format, maxFaults))
	}
}

// checkElement checks e and everything in it against its definition, and fills in node.
func (c *checker) checkElement(node *Node, e *xmltree.Element, def *Element) {
	faultsBefore := c.faultCount
	node.Name = def.Name
	node.At = positionIn(c.file, e.At)
	c.collectSilences(e)
	c.checkAttributes(node, e, def)
	if def.Type != nil {
		c.checkValue(node, def.Type, e.Text, e.At)
	} else if text := collapseBlanks(e.Text); text != "" {
		fault := c.faultf(e.TextAt, RuleStrayText, "%s cannot hold the text %.40q", def.Name, text)
		fault.Fix = strayTextFix(def)
		c.report(fault)
	}
	if len(e.Children) > 0 || len(def.Children) > 0 {
		c.checkChildren(node, e, def)
	}
	node.Faulty = c.faultCount > faultsBefore
}

func strayTextFix(def *Element) string {
	if len(def.Children) > 0 && def.Children[0].Type != nil {
		return "put it in an element such as " + def.Children[0].Name + ", or make it a comment"
	}
	return "delete it, or make it a comment"
}

// checkValue sets the node's value to the canonical spelling of text, or reports why text is not of the type.
func (c *checker) checkValue(node *Node, t *Type, text string, at xmltree.Position) {
	value, err := t.Canonical(text)
	if err == nil {
		node.Value = value
		return
	}
	node.Faulty = true
	node.Unreadable = true
	if len(c.tree.Faults) > 0 && strings.Contains(text, "&") {
		c.faultCount++ // the parser has already reported an entity in the text
		return
	}
	message, fix := spelling.SplitAdvice(err)
	fault := c.faultf(at, RuleValue, "%s: %s", node.Name, message)
	fault.Fix = fix
	fault.Form.FieldMessage = message
	c.report(fault)
}

func (c *checker) checkAttributes(node *Node, e *xmltree.Element, def *Element) {
	if len(def.Attributes) > 0 {
		node.attributes = make([]Node, 0, len(def.Attributes))
	}
	for _, attribute := range e.Attributes {
		i := def.attributeIndex(attribute.Name)
		if i < 0 {
			if IsSchemaHint(attribute.Name, attribute.Value) {
				continue
			}
			meant := c.reportUnknown(attribute.At, "attribute", attribute.Name, def, def.attributeNames())
			i = def.attributeIndex(meant)
			if i < 0 || node.Attribute(meant) != nil {
				continue
			}
		}
		known := &def.Attributes[i]
		node.attributes = append(node.attributes, Node{Name: known.Name, At: positionIn(c.file, attribute.At)})
		c.checkValue(&node.attributes[len(node.attributes)-1], known.Type, attribute.Value, attribute.At)
	}
	for _, attribute := range def.Attributes {
		switch {
		case node.Attribute(attribute.Name) != nil:
		case attribute.Required:
			fault := c.faultf(e.At, RuleMissing, "%s has no %s attribute", def.Name, attribute.Name)
			fault.Fix = fmt.Sprintf(`add %s="…": %s`, attribute.Name, asClause(attribute.Help))
			fault.Form = missingPartText(def.Label, attribute.Label)
			c.report(fault)
		case attribute.Default != "":
			node.attributes = append(node.attributes, node.impliedPart(attribute.Name, attribute.Default))
		}
	}
}

// IsSchemaHint reports whether an attribute is one of those that XML editors add to tie a file to an XSD. Any
// element may have them.
func IsSchemaHint(name, value string) bool {
	return strings.HasPrefix(name, "xmlns:") || strings.HasPrefix(name, "xsi:") ||
		strings.HasSuffix(name, ":noNamespaceSchemaLocation") || name == "xmlns" && value == ""
}

// reportUnknown reports an element or attribute that the parent does not have, and returns the name that was probably
// meant, if any. The caller reads on as if that name were written. That finds the faults inside the misspelt part,
// and avoids a second fault for its absence.
func (c *checker) reportUnknown(at xmltree.Position, kind, name string, parent *Element, known []string) string {
	if c.faultCount > maxFaults {
		return ""
	}
	fault := c.faultf(at, RuleUnknown, "%s has no %s %s", parent.Name, kind, name)
	meant, near := spelling.Nearest(name, known)
	validParents := c.Model.parents(name)
	switch {
	case kind == "element" && parent.attributeIndex(name) >= 0:
		meant = ""
		fault.Fix = fmt.Sprintf(`write it as an attribute: <%s %s="…">`, parent.Name, name)
		fault.Form.FixIsXML = true
	case kind == "attribute" && parent.childIndex(name) >= 0:
		meant = ""
		fault.Fix = fmt.Sprintf("write it as an element inside %s: <%s>…</%[2]s>", parent.Name, name)
		fault.Form.FixIsXML = true
	case kind == "element" && len(validParents) > 0:
		meant = ""
		fault.Fix = "move it into " + spelling.Join(validParents, "or")
	case near:
		fault.Message += "; did you mean " + meant + "?"
	case len(known) > 0:
		fault.Fix = "delete it, or use " + spelling.Join(known, "or")
	default:
		fault.Fix = "delete it"
	}
	c.report(fault)
	return meant
}

func (c *checker) checkChildren(node *Node, e *xmltree.Element, def *Element) {
	node.children = make([]Node, 0, len(e.Children))
	for _, child := range e.Children {
		if c.faultCount > maxFaults {
			c.faultCount++ // so that the node is Faulty
			return
		}
		i := def.childIndex(child.Name)
		if i < 0 {
			meant := c.reportUnknown(child.At, "element", child.Name, def, def.childNames())
			hasMeantName := func(sibling *xmltree.Element) bool { return sibling.Name == meant }
			i = def.childIndex(meant)
			if i < 0 || !def.Children[i].Repeats && slices.ContainsFunc(e.Children, hasMeantName) {
				continue
			}
		}
		known := def.Children[i]
		if !known.Repeats {
			if first := node.Child(known.Name); first != nil {
				c.reportRepeated(child.At, def, known.Element, first.At)
				continue
			}
		}
		node.children = append(node.children, Node{})
		c.checkElement(&node.children[len(node.children)-1], child, known.Element)
	}
	for _, group := range def.Groups {
		c.checkGroup(node, e.At, def, group)
	}
	for _, child := range def.Children {
		switch {
		case !child.Required && child.Default == "", node.Child(child.Name) != nil:
		case child.Required:
			fault := c.faultf(e.At, RuleMissing, "%s has no %s", def.Name, child.Name)
			fault.Fix = missingChildFix(child.Element)
			fault.Form = missingPartText(def.Label, child.Label)
			c.report(fault)
		default:
			node.children = append(node.children, node.impliedPart(child.Name, child.Default))
		}
	}
}

// reportRepeated reports the second occurrence of a child that its parent may have only once.
func (c *checker) reportRepeated(at xmltree.Position, parent, child *Element, first Position) {
	onLine := Citation(fmt.Sprintf(", on line %d", first.Line))
	fault := c.faultf(at, RuleRepeated, "%s already has %s%s", parent.Name, child.Name, onLine)
	fault.Fix = "keep one"
	fault.Form.FieldMessage = parent.Name + " already has " + quoteLabel(child.Label)
	c.report(fault)
}

// checkGroup reports a node that has too few or too many of a group's children.
func (c *checker) checkGroup(node *Node, at xmltree.Position, def *Element, group Group) {
	given := make([]string, 0, 4) // a constant capacity keeps the slice off the heap
	for _, name := range group.Names {
		if node.Child(name) != nil {
			given = append(given, name)
		}
	}
	// newFault words the fault twice: with the XML names of the element and some children, and with their labels.
	newFault := func(rule, verb string, names []string, conjunction string) Fault {
		fault := c.faultf(at, rule, "%s %s %s", def.Name, verb, spelling.Join(names, conjunction))
		labels := spelling.Join(def.quotedLabels(names), conjunction)
		fault.Form.FieldMessage = quoteLabel(def.Label) + " " + verb + " " + labels
		return fault
	}
	var fault Fault
	switch {
	case len(given) == 0 && group.Rule != AllOrNone:
		fault = newFault(RuleMissing, "has no", group.Names, "or")
		fault.Fix = "add one"
	case len(given) > 1 && group.Rule == ExactlyOne:
		fault = newFault(RuleRepeated, "has both", []string{given[0], given[1]}, "and")
		fault.Fix = "keep one"
	case len(given) > 0 && len(given) < len(group.Names) && group.Rule == AllOrNone:
		fault = newFault(RuleMissing, "has only one of", group.Names, "and")
		fault.Fix = "give both, or neither"
	default:
		return
	}
	c.report(fault)
}

func quoteLabel(label string) string { return "“" + label + "”" }

// quotedLabels returns the labels of the named children, each in quotation marks.
func (e *Element) quotedLabels(names []string) []string {
	labels := make([]string, len(names))
	for i, name := range names {
		labels[i] = quoteLabel(e.Children[e.childIndex(name)].Label)
	}
	return labels
}

// missingPartText returns a form's wording for a required attribute or child that is left out.
func missingPartText(parentLabel, partLabel string) FormText {
	return FormText{FieldMessage: quoteLabel(parentLabel) + " has no " + quoteLabel(partLabel), FixIsXML: true}
}

// missingChildFix returns the fix for a missing element. It says what a value is for, or what a container needs.
func missingChildFix(e *Element) string {
	var needed []string
	for _, child := range e.Children {
		firstOfGroup := slices.ContainsFunc(e.Groups, func(g Group) bool {
			return g.Rule != AllOrNone && g.Names[0] == child.Name
		})
		if child.Required || firstOfGroup {
			needed = append(needed, child.Name)
		}
	}
	if needed == nil {
		return fmt.Sprintf("add <%s>: %s", e.Name, asClause(e.Help))
	}
	return fmt.Sprintf("add <%s> with %s", e.Name, spelling.Join(needed, "and"))
}

// asClause returns the first sentence of a help text, in a form that can continue another sentence.
func asClause(help string) string {
	sentence, _, _ := strings.Cut(strings.ReplaceAll(help, "`", "")+" ", ". ")
	return strings.ToLower(sentence[:1]) + sentence[1:]
}
