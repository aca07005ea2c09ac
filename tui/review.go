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

// review lists what is left to do, and the ways to finish.
func (e *editor) review() {
	e.assessNow()
	v := e.assessment
	var entries []entry
	for _, r := range e.diagnostics {
		entries = append(entries, e.diagnosticEntry(r))
	}
	var actions []entry
	if v.valid && v.dryRun != nil && v.dryRun.Replaced != "" {
		actions = append(actions, entry{key: "r", label: "Replace", note: "Publish it in the place of " + filepath.Base(v.dryRun.Replaced) + ".", run: func() { e.save(e.publish) }})
	} else if v.valid && v.dryRun != nil && !v.published() {
		actions = append(actions, entry{key: "p", label: "Publish", note: "On " + v.dryRun.Where() + ".", run: func() { e.save(e.publish) }})
	}
	actions = append(actions,
		entry{key: "s", label: "Save", note: "As " + e.File + ".", run: func() { e.save(nil) }},
		entry{key: "v", label: "Preview", note: "As the customer will read it.", run: e.preview},
		entry{key: "k", label: "Keep editing", run: func() {}},
	)
	if e.Kind != schema.Contract {
		actions[1].note = ""
	}
	m := e.ask("Review", e.summary(), append(actions, entries...)...)
	m.isReview = true
	if entries != nil && (!v.valid || e.draft.Unitless() != nil) {
		m.cursor = len(actions)
	}
}

func (e *editor) diagnosticEntry(r diagnostic) entry {
	mark := "✗ "
	if r.warning {
		mark = "! "
	}
	if !r.local {
		return entry{group: "In " + r.file, label: mark + r.text, run: func() { e.notify("That is in another document: " + r.file) }}
	}
	if place := e.draft.At(r.path).Place; r.blank {
		r.text = place.Caption() + " is not filled in."
	} else if place != nil && place.Type != nil {
		r.text = place.Caption() + ": " + r.text
	}
	return entry{group: e.draft.Trail(r.path), label: mark + r.text, run: func() { e.jump(r.path) }}
}

func (e *editor) summary() []string {
	v := e.assessment
	switch {
	case v.trouble != nil:
		return []string{"The site could not be read: " + v.trouble.Error()}
	case !v.valid:
		return []string{"It is not ready: " + countSummary(e.diagnostics) + ". It can be saved as it is."}
	case v.published():
		return []string{"It is valid, and published on " + v.dryRun.Where() + ". Saving changes the site."}
	case v.dryRun != nil:
		return []string{"It is valid, and the farm can carry it."}
	case e.Kind == schema.Contract:
		return []string{"It is valid by itself. To hold it against a farm, edit it with --site."}
	}
	return []string{"It is valid."}
}

func (e *editor) publish() {
	request := e.request(e.draft.Content())
	request.Replace = e.assessment.dryRun != nil && e.assessment.dryRun.Replaced != ""
	outcome, err := publish.Publish(request)
	e.assessNow()
	if err != nil {
		e.complain(err)
		return
	}
	if !outcome.Report.Valid() {
		e.review()
		e.complain(errors.New("not published: the site has just changed"))
		return
	}
	e.draft.Fresh = false
	e.farewell = []string{strings.TrimSpace(outcome.String())}
	e.ask("Published", []string{
		fmt.Sprintf("%s is now in the site, on %s.", outcome.Contract.Name.Value, outcome.Where()),
		"For a copy to sign, run: esla render " + outcome.File + " --format html",
	}, entry{key: "q", label: "Quit", run: e.quit}, entry{key: "k", label: "Keep editing", run: func() {}})
	if !model.SameFile(outcome.File, e.File) { // go on with the site's own copy
		e.File = outcome.File
		e.file = &store.File{Path: outcome.File, Content: e.draft.Content()}
		e.recovery = e.file.NewRecovery()
	}
}

func (e *editor) preview() {
	e.assessNow()
	v := e.assessment
	var tabs []tab
	if v.contract != nil {
		tabs = append(tabs, tab{"Wording", render.Of(v.contract, nil, v.price).Lines()})
	}
	if v.price != nil {
		tabs = append(tabs, tab{"Price", strings.Split(v.price.String(), "\n")})
	}
	e.overlay = &pager{tabs: append(tabs, tab{"File", schema.Lines(v.content)})}
}
