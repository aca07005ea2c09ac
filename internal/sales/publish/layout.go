package publish

import (
	"path/filepath"
	"slices"
	"strings"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/model"
)

// write gives the layout of the site in a folder, with a contract's file placed
// in it. Comments stay.
func (p placement) write(folder, file string) []byte {
	doc := xmltree.Parse(p.layout)
	path := filepath.ToSlash(relative(folder, file))
	if p.replaces != "" {
		withdraw(doc.Root, func(path string) bool { return model.ContractFile(folder, path) == p.replaces }, path)
	}
	network := doc.Root.Named("Communications")[0]
	for _, name := range p.dispatchers {
		dispatcher := dispatcherIn(network, name)
		dispatcher.Children = insertBefore("Route", dispatcher.Children, &xmltree.Element{Name: "SLA", Text: path})
	}
	for _, r := range p.routes {
		attributes := []xmltree.Attribute{{Name: "SLA", Value: path}, {Name: "Service", Value: r.service}, {Name: "Pool", Value: r.pool}}
		if r.service == "" {
			attributes = slices.Delete(attributes, 1, 2)
		}
		doc.Root.Children = insertBefore("Certificate", doc.Root.Children, &xmltree.Element{Name: "Route", Attributes: attributes})
	}
	// A new site is excused for being empty only until it is not.
	if notes := doc.Root.Notes; notes != nil {
		notes.Before = slices.DeleteFunc(notes.Before, func(n xmltree.Note) bool { return strings.Contains(n.Markup, "esla:ignore empty-layout") })
	}
	return doc.Bytes()
}

// withdraw takes out the placements and routes of a contract, and passes its
// certificates on to its successor.
func withdraw(e *xmltree.Element, isContract func(path string) bool, successor string) {
	for _, child := range slices.Clone(e.Children) {
		switch owner := child.Attribute("SLA"); {
		case child.Name == "Certificate" && isContract(owner.Value):
			owner.Value = successor
		case child.Name == "SLA" && isContract(child.Text) || owner != nil && isContract(owner.Value):
			e.KeepNotes(child)
			e.Remove(child)
		}
		withdraw(child, isContract, successor)
	}
}

func dispatcherIn(network *xmltree.Element, name string) *xmltree.Element {
	for _, dispatcher := range network.Named("ND") {
		if known, _ := address.ParseMachine(strings.TrimSpace(dispatcher.Named("NdAddr")[0].Text)); known == name {
			return dispatcher
		}
	}
	added := &xmltree.Element{Name: "ND", Children: []*xmltree.Element{{Name: "NdAddr", Text: name}}}
	network.Children = insertBefore("Route", network.Children, added)
	return added
}

// insertBefore adds an element before the last siblings of a name, which keeps a
// canonical layout canonical.
func insertBefore(name string, siblings []*xmltree.Element, e *xmltree.Element) []*xmltree.Element {
	i := len(siblings)
	for i > 0 && siblings[i-1].Name == name {
		i--
	}
	return slices.Insert(siblings, i, e)
}
