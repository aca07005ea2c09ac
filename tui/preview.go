package tui

import (
	"strings"

	"example.com/esla/internal/sales/render"
	"example.com/esla/schema"
)

// openPreview shows the file's text and, for a contract, the customer's wording and the price. For a contract that is
// still to be published, it shows them as they will be then.
func (e *editor) openPreview() {
	e.assessNow()
	a := e.assessment
	var tabs []tab
	if a.final != nil {
		tabs = append(tabs, tab{title: "Wording", lines: a.wording()})
	}
	if a.price != nil {
		tabs = append(tabs, tab{title: "Price", lines: strings.Split(a.price.String(), "\n")})
	}
	tabs = append(tabs, tab{title: "File", lines: schema.Lines(a.finalContent)})
	e.overlay = &pager{tabs: tabs}
}

// wording returns the lines of the agreement, and its digest once the contract is valid.
func (a *assessment) wording() []string {
	canonical := schema.Read(a.file, a.finalContent, schema.Contract).Canonical()
	agreement := render.Of(a.final, canonical, a.price)
	if !a.valid {
		return agreement.Lines()
	}
	return append(agreement.Lines(), "", "SHA-256 of the contract:", agreement.Digest)
}
