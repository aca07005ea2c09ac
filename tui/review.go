package tui

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"example.com/esla/internal/sales/publish"
	"example.com/esla/internal/sales/render"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/tui/internal/store"
)

// openReview shows the ways to finish, followed by the diagnostics. The cursor starts on the first diagnostic if the
// document is invalid or a number lacks its unit.
func (e *editor) openReview() {
	e.assessNow()
	entries := e.reviewActions()
	firstDiagnostic := len(entries)
	for _, d := range e.diagnostics {
		entries = append(entries, e.diagnosticEntry(d))
	}
	m := e.ask("Review", []string{e.reviewSummary()}, entries...)
	m.isReview = true
	if len(e.diagnostics) > 0 && (!e.assessment.valid || e.draft.Unitless() != nil) {
		m.cursor = firstDiagnostic
	}
}

// reviewActions lists the ways to finish. Publishing is offered only for a valid contract in a site.
func (e *editor) reviewActions() (actions []entry) {
	a := e.assessment
	saveAndPublish := func() { e.save(e.publish) }
	if a.valid && a.replaces() != "" {
		detail := "Publish it in the place of " + filepath.Base(a.replaces()) + "."
		actions = append(actions, entry{key: "r", label: "Replace", detail: detail, run: saveAndPublish})
	} else if a.valid && a.dryRun != nil && !a.published() {
		detail := "On " + a.dryRun.DescribePlacement() + "."
		actions = append(actions, entry{key: "p", label: "Publish", detail: detail, run: saveAndPublish})
	}
	save := entry{key: "s", label: "Save", detail: "As " + e.File + ".", run: func() { e.save(nil) }}
	preview := entry{key: "v", label: "Preview", run: e.openPreview}
	if e.Kind == schema.Contract {
		preview.detail = "As the customer will read it."
	}
	return append(actions, save, preview, keepEditingEntry())
}

// diagnosticEntry returns a menu entry that shows a diagnostic and jumps to its field.
func (e *editor) diagnosticEntry(d diagnostic) entry {
	mark := "✗ "
	if d.warning {
		mark = "! "
	}
	if !d.local {
		explain := func() { e.notify("That is in another document: " + d.file) }
		return entry{group: "In " + d.file, label: mark + d.text, run: explain}
	}
	text := d.text
	place := e.draft.At(d.path).Place
	if d.blank {
		text = place.Caption() + " is not filled in."
	} else if place != nil && place.Type != nil {
		text = place.Caption() + ": " + text
	}
	return entry{group: e.draft.Breadcrumb(d.path), label: mark + text, run: func() { e.jump(d.path) }}
}

// reviewSummary says in a sentence or two whether the document is ready.
func (e *editor) reviewSummary() string {
	a := e.assessment
	switch {
	case a.siteErr != nil:
		return "The site could not be read: " + a.siteErr.Error()
	case !a.valid:
		return "It is not ready: " + countSummary(e.diagnostics) + ". It can be saved as it is."
	case a.published():
		return "It is valid, and published on " + a.dryRun.DescribePlacement() + ". Saving changes the site."
	case a.dryRun != nil:
		return "It is valid, and the farm can carry it."
	case e.Kind == schema.Contract:
		return "It is valid by itself. To check it against a farm, edit it with --site."
	}
	return "It is valid."
}

// publish adds the contract to the site. If that copies the contract into the site's folder, the editor continues
// with the copy.
func (e *editor) publish() {
	request := e.publishRequest(e.draft.Content())
	request.Replace = e.assessment.replaces() != ""
	outcome, err := publish.Publish(request)
	e.assessNow()
	if err != nil {
		e.showError(err)
		return
	}
	if !outcome.Report.Valid() {
		e.openReview()
		e.showError(errors.New("not published: the site has just changed"))
		return
	}
	e.draft.IsNew = false
	e.exitSummary = []string{strings.TrimSpace(outcome.String())}
	text := []string{
		fmt.Sprintf("%s is now in the site, on %s.", outcome.Contract.Name.Value, outcome.DescribePlacement()),
		"For a copy to sign, run: esla render " + outcome.File + " --format html",
	}
	e.ask("Published", text, entry{key: "q", label: "Quit", run: e.quit}, keepEditingEntry())
	if !model.SameFile(outcome.File, e.File) {
		e.switchFile(&store.File{Path: outcome.File, Content: e.draft.Content()})
	}
}

// openPreview shows the file's text and, for a contract, the customer's wording and the price.
func (e *editor) openPreview() {
	e.assessNow()
	a := e.assessment
	var tabs []tab
	if a.contract != nil {
		tabs = append(tabs, tab{title: "Wording", lines: render.Of(a.contract, nil, a.price).Lines()})
	}
	if a.price != nil {
		tabs = append(tabs, tab{title: "Price", lines: strings.Split(a.price.String(), "\n")})
	}
	tabs = append(tabs, tab{title: "File", lines: schema.Lines(a.content)})
	e.overlay = &pager{tabs: tabs}
}
