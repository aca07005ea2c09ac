package publish

import (
	"path/filepath"
	"slices"
	"strings"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/model"
)

// newLayout returns the content of a site's layout once a contract's file is placed in it.
// folder is the site's folder. The layout's comments are kept.
func (p placement) newLayout(folder, file string) []byte {
	doc := xmltree.Parse(p.layout)
	path := filepath.ToSlash(relativePath(folder, file))
	if p.replaces != "" {
		isReplaced := func(path string) bool { return model.ContractFile(folder, path) == p.replaces }
		removeContract(doc.Root, isReplaced, path)
	}
	communications := doc.Root.Named("Communications")[0]
	for _, name := range p.dispatchers {
		dispatcher := findOrAddDispatcher(communications, name)
		dispatcher.Children = insertBefore("Route", dispatcher.Children, &xmltree.Element{Name: "SLA", Text: path})
	}
	for _, r := range p.routes {
		doc.Root.Children = insertBefore("Certificate", doc.Root.Children, r.element(path))
	}
	// A new site's layout silences the warning that it is empty. It is no longer empty, so remove that comment.
	if notes := doc.Root.Notes; notes != nil {
		notes.Before = slices.DeleteFunc(notes.Before, func(n xmltree.Note) bool {
			return strings.Contains(n.Markup, "esla:ignore empty-layout")
		})
	}
	return doc.Bytes()
}

// element returns the layout's Route element for the contract at a path.
func (r route) element(path string) *xmltree.Element {
	attributes := []xmltree.Attribute{{Name: "SLA", Value: path}}
	if r.service != "" {
		attributes = append(attributes, xmltree.Attribute{Name: "Service", Value: r.service})
	}
	attributes = append(attributes, xmltree.Attribute{Name: "Pool", Value: r.pool})
	return &xmltree.Element{Name: "Route", Attributes: attributes}
}

// removeContract removes a contract's placements and routes from below an element, and assigns the
// contract's certificates to the contract at the path successor.
func removeContract(e *xmltree.Element, isContract func(path string) bool, successor string) {
	for _, child := range slices.Clone(e.Children) {
		owner := child.Attribute("SLA")
		switch {
		case child.Name == "Certificate" && isContract(owner.Value):
			owner.Value = successor
		case child.Name == "SLA" && isContract(child.Text) || owner != nil && isContract(owner.Value):
			e.KeepNotes(child)
			e.Remove(child)
		}
		removeContract(child, isContract, successor)
	}
}

// findOrAddDispatcher returns a dispatcher's ND element, which it adds if the layout has none.
func findOrAddDispatcher(communications *xmltree.Element, name string) *xmltree.Element {
	for _, dispatcher := range communications.Named("ND") {
		known, _ := address.ParseMachine(strings.TrimSpace(dispatcher.Named("NdAddr")[0].Text))
		if known == name {
			return dispatcher
		}
	}
	added := &xmltree.Element{Name: "ND", Children: []*xmltree.Element{{Name: "NdAddr", Text: name}}}
	communications.Children = insertBefore("Route", communications.Children, added)
	return added
}

// insertBefore adds an element to a list of siblings, before any trailing siblings that have a given name.
// That keeps a canonical layout in canonical order.
func insertBefore(name string, siblings []*xmltree.Element, e *xmltree.Element) []*xmltree.Element {
	i := len(siblings)
	for i > 0 && siblings[i-1].Name == name {
		i--
	}
	return slices.Insert(siblings, i, e)
}
