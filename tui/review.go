package tui

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/esla/internal/sales/publish"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/tui/internal/store"
	"example.com/esla/validator"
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
	m := e.ask("Review", e.reviewText(), entries...)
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

// reviewText returns the paragraphs above the review's entries.
func (e *editor) reviewText() []string {
	a := e.assessment
	text := []string{e.reviewSummary()}
	if a.price == nil {
		return text
	}
	price := fmt.Sprintf("It costs %s a month, and %s in all %s.",
		a.amount(a.price.Monthly), a.amount(a.price.Total), a.quotedPeriod())
	return append(text, strings.TrimSpace(price+" "+a.priceNote()))
}

// priceNote says where the price comes from, if that is not the draft itself.
func (a *assessment) priceNote() string {
	switch {
	case a.dryRun == nil:
		return ""
	case a.dryRun.PriceSource == publish.HeldPrice:
		return "That is by today's rate card. It is billed by the card that it started under."
	case a.published():
		return ""
	case a.dryRun.PriceSource == publish.CardPrice:
		return "Publishing writes today's rates into it."
	case a.dryRun.PriceSource == publish.ReplacedPrice:
		return "It keeps the price of " + filepath.Base(a.replaces()) + "."
	}
	return ""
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

// publish adds the contract to the site. The editor continues with the published file, which now has its price in it,
// and may be a copy in the site's folder.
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
		e.showError(whyNotPublished(outcome, e.assessment))
		return
	}
	e.switchToPublished(outcome)
	e.exitSummary = []string{strings.TrimSpace(outcome.String())}
	text := []string{
		fmt.Sprintf("%s is now in the site, on %s.", outcome.Contract.Name.Value, outcome.DescribePlacement()),
		"For a copy to sign, run: esla render " + outcome.File + " --format html",
	}
	e.ask("Published", text, entry{key: "q", label: "Quit", run: e.quit}, keepEditingEntry())
}

// whyNotPublished explains a refusal to publish a draft that the review found valid. If the draft is still valid, the
// fault is in the price that was to be written, and no diagnostic shows it.
func whyNotPublished(outcome *publish.Outcome, now *assessment) error {
	findings := outcome.Report.Findings
	i := slices.IndexFunc(findings, func(f validator.Finding) bool { return f.Severity != validator.Warning })
	if !now.valid || i < 0 {
		return errors.New("not published: the site has just changed")
	}
	return errors.New("not published with the rate card's price. " + findingText(&findings[i], false))
}

// switchToPublished makes the published text the draft. It forgets the undo history, because an undo would take the
// signed price out again.
func (e *editor) switchToPublished(outcome *publish.Outcome) {
	if model.SameFile(outcome.File, e.File) {
		e.file.Content = outcome.Content
	} else {
		e.switchFile(&store.File{Path: outcome.File, Content: outcome.Content})
	}
	e.draft.Restart(outcome.Content)
	e.assessNow()
	e.placeCursor(e.cursor, +1)
}
