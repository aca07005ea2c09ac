package schema

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
)

// The rules that a Fault can break.
const (
	RuleSyntax    = "xml-syntax"
	RuleKind      = "document-kind"
	RuleVersion   = "format-version"
	RuleUnknown   = "unknown-name"
	RuleMissing   = "missing-part"
	RuleRepeated  = "repeated-part"
	RuleStrayText = "stray-text"
	RuleValue     = "bad-value"
)

// Fault is a place where a document departs from XML or from its model.
type Fault struct {
	At                 Position
	Rule, Message, Fix string
}

// Document is a file read against its model.
type Document struct {
	// Model is nil if the file is none of ours.
	Model *Model
	// Root is nil if the file could not be read as a whole.
	Root     *Node
	Faults   []Fault
	Silences []Silence
	// Foreign says that the root element belongs to some other format.
	Foreign bool

	tree *xmltree.Document
}

// Read checks a file's content against a model, or for a nil model against the
// one that it seems to follow. It finds every fault that it can in one pass.
func Read(file string, data []byte, model *Model) *Document {
	tree := xmltree.Parse(data)
	doc := &Document{Model: model, tree: tree}
	for _, fault := range tree.Faults {
		doc.Faults = append(doc.Faults, Fault{positionIn(file, fault.At), RuleSyntax, fault.Message, fault.Fix})
	}
	if tree.Root == nil {
		return doc
	}
	seems := recognise(file, tree.Root, model)
	if seems == nil {
		_, misspelt := nearestRoot(tree.Root.Name)
		doc.Foreign = !misspelt
	}
	if model == nil {
		doc.Model = seems
	}
	if !tree.Complete {
		return doc
	}
	if fault, found := unreadable(file, tree.Root, seems, doc.Model); found {
		doc.Faults = append(doc.Faults, fault)
		return doc
	}
	c := checker{Document: doc, file: file}
	doc.Root = &Node{}
	c.element(doc.Root, tree.Root, doc.Model.Root)
	return doc
}

// nearestRoot is strict about DOC, which is one letter from many other roots.
func nearestRoot(name string) (string, bool) {
	if strings.EqualFold(name, Farm.Root.Name) {
		return Farm.Root.Name, true
	}
	return spelling.Nearest(name, []string{Contract.Root.Name, House.Root.Name, Workload.Root.Name})
}

// unreadable finds a reason not to go on: every further fault would be noise.
func unreadable(file string, root *xmltree.Element, seems, want *Model) (Fault, bool) {
	at := positionIn(file, root.At)
	switch {
	case seems == nil:
		fix := "start a contract with <ESLA>, a farm or a layout with <DOC>, a house model with <HouseModel>, and a workload with <Workload>"
		if meant, ok := nearestRoot(root.Name); ok {
			fix = "did you mean " + meant + "?"
		}
		return Fault{at, RuleKind, root.Name + " does not start a contract, a farm, a layout, a house model or a workload", fix}, true
	case seems != want:
		return Fault{at, RuleKind, fmt.Sprintf("this is a %s, where a %s is expected", seems.Noun(), want.Noun()), ""}, true
	}
	for _, attribute := range root.Attributes {
		if attribute.Name != versionAttribute.Name {
			continue
		}
		if _, err := versionType.Canonical(attribute.Value); errors.Is(err, errNewerVersion) {
			return Fault{positionIn(file, attribute.At), RuleVersion, err.Error(), "use a newer esla"}, true
		}
	}
	return Fault{}, false
}

// recognise tells the kind of a document. Farms and layouts share a root, so it
// counts the elements that only one of them has; then the expected model and
// the file's name decide.
func recognise(file string, root *xmltree.Element, expected *Model) *Model {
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
	switch lead := fit(root, Farm.Root) - fit(root, Layout.Root); {
	case lead > 0:
		return Farm
	case lead < 0:
		return Layout
	case slices.Contains([]*Model{Farm, Layout}, expected):
		return expected
	case strings.Contains(strings.ToLower(filepath.Base(file)), Farm.Name):
		return Farm
	}
	return Layout
}

// fit counts the kinds of element below e that def has in the same place.
func fit(e *xmltree.Element, def *Element) int {
	count := 0
	for _, child := range def.Children {
		if i := slices.IndexFunc(e.Children, func(c *xmltree.Element) bool { return c.Name == child.Name }); i >= 0 {
			count += 1 + fit(e.Children[i], child.Element)
		}
	}
	return count
}
