package schema

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
)

// Document is a file that has been read and checked against its model.
type Document struct {
	// Model is nil if no model was asked for and the file is not an esla document.
	Model *Model
	// Root is nil if the file could not be read as a whole.
	Root     *Node
	Faults   []Fault
	Silences []Silence
	// Foreign says that the root element belongs to some other format.
	Foreign bool

	tree *xmltree.Document
}

// Read parses a file's content and checks it against a model. If model is nil, Read uses the model that the content
// seems to follow. It finds every fault that it can in one pass. The file name is used for positions, and is not
// opened.
func Read(file string, data []byte, model *Model) *Document {
	tree := xmltree.Parse(data)
	doc := &Document{Model: model, tree: tree}
	for _, fault := range tree.Faults {
		doc.Faults = append(doc.Faults, syntaxFault(file, fault))
	}
	if tree.Root == nil {
		return doc
	}
	detected := detectModel(file, tree.Root, model)
	if detected == nil {
		_, misspelt := nearestRoot(tree.Root.Name)
		doc.Foreign = !misspelt
	}
	if model == nil {
		doc.Model = detected
	}
	if !tree.Complete {
		return doc
	}
	if fault, found := fatalFault(file, tree.Root, detected, doc.Model); found {
		doc.Faults = append(doc.Faults, fault)
		return doc
	}
	c := checker{Document: doc, file: file}
	doc.Root = &Node{}
	c.checkElement(doc.Root, tree.Root, doc.Model.Root)
	return doc
}

// syntaxFault converts a fault that the XML parser found. The parser's fixes quote markup with < or =".
func syntaxFault(file string, fault xmltree.Fault) Fault {
	return Fault{
		At:      positionIn(file, fault.At),
		Rule:    RuleSyntax,
		Message: fault.Message,
		Fix:     fault.Fix,
		Form:    FormText{FixIsXML: strings.Contains(fault.Fix, "<") || strings.Contains(fault.Fix, `="`)},
	}
}

// nearestRoot returns the root element that a misspelt name probably means. Only a difference of letter case counts
// for DOC, which is one letter away from the roots of many other formats.
func nearestRoot(name string) (string, bool) {
	if strings.EqualFold(name, Farm.Root.Name) {
		return Farm.Root.Name, true
	}
	return spelling.Nearest(name, []string{Contract.Root.Name, House.Root.Name, Workload.Root.Name})
}

// fatalFault returns a fault that makes further checks pointless, if there is one: the document is of the wrong kind,
// or of a newer format version.
func fatalFault(file string, root *xmltree.Element, detected, want *Model) (Fault, bool) {
	at := positionIn(file, root.At)
	if detected == nil {
		return unknownRootFault(at, root.Name), true
	}
	if detected != want {
		return Faultf(at, RuleKind, "this is a %s, where a %s is expected", detected.Noun(), want.Noun()), true
	}
	for _, attribute := range root.Attributes {
		if attribute.Name != versionAttribute.Name {
			continue
		}
		if _, err := versionType.Canonical(attribute.Value); errors.Is(err, errNewerVersion) {
			fault := Faultf(positionIn(file, attribute.At), RuleVersion, "%v", err)
			fault.Fix = "use a newer esla"
			return fault, true
		}
	}
	return Fault{}, false
}

func unknownRootFault(at Position, name string) Fault {
	fault := Faultf(at, RuleKind, "%s does not start a contract, a farm, a layout, a house model or a workload", name)
	if meant, ok := nearestRoot(name); ok {
		fault.Fix = "did you mean " + meant + "?"
		return fault
	}
	fault.Fix = "start a contract with <ESLA>, a farm or a layout with <DOC>, " +
		"a house model with <HouseModel>, and a workload with <Workload>"
	fault.Form.FixIsXML = true
	return fault
}

// detectModel returns the model that a document seems to follow, or nil. Farms and layouts share a root element, so
// the one with more matching elements wins. In a tie, the expected model decides, and then the file's name.
func detectModel(file string, root *xmltree.Element, expected *Model) *Model {
	switch root.Name {
	case Contract.Root.Name:
		return Contract
	case House.Root.Name:
		return House
	case Workload.Root.Name:
		return Workload
	case Farm.Root.Name:
	default:
		return nil
	}
	farmMatches := countMatches(root, Farm.Root)
	layoutMatches := countMatches(root, Layout.Root)
	switch {
	case farmMatches > layoutMatches:
		return Farm
	case farmMatches < layoutMatches:
		return Layout
	case slices.Contains([]*Model{Farm, Layout}, expected):
		return expected
	case strings.Contains(strings.ToLower(filepath.Base(file)), Farm.Name):
		return Farm
	}
	return Layout
}

// countMatches counts the kinds of element below e that def has in the same place.
func countMatches(e *xmltree.Element, def *Element) int {
	count := 0
	for _, child := range def.Children {
		i := slices.IndexFunc(e.Children, func(c *xmltree.Element) bool { return c.Name == child.Name })
		if i >= 0 {
			count += 1 + countMatches(e.Children[i], child.Element)
		}
	}
	return count
}
