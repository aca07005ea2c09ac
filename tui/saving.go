package tui

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
	"example.com/esla/tui/internal/store"
)

// updateRecoveryFile writes the draft to the recovery file, or removes that file if there are no unsaved edits.
func (e *editor) updateRecoveryFile() {
	content := e.draft.Content()
	if e.done || bytes.Equal(content, e.recoveryContent) {
		return
	}
	e.recoveryContent = content
	if !e.draft.HasUnsavedEdits() {
		e.recovery.Discard()
		return
	}
	if err := e.recovery.Write(e.file, content); err != nil {
		e.showError(fmt.Errorf("no copy can be kept for recovery: %w", safefile.Cause(err)))
	}
}

// offerRecovery asks whether to restore the changes that an earlier editor did not save.
func (e *editor) offerRecovery(snapshot *store.Snapshot) {
	when := snapshot.At.Local().Format("Mon 2 Jan at 15:04")
	text := []string{"An editor ended on " + when + " without saving its changes to " + e.File + "."}
	if snapshot.Stale(e.file) {
		text = append(text, "The file has changed since then, and the recovered version does not have those changes.")
	}
	restore := func() {
		e.draft.Replace(snapshot.Content)
		e.show("")
		e.notify("Recovered. ^S saves it.")
	}
	question := e.ask("Recover unsaved work?", text,
		entry{key: "r", label: "Recover it", detail: "The file stays as it is until you save.", run: restore},
		entry{key: "d", label: "Discard it", run: e.recovery.Discard},
	)
	question.onCancel = func() { e.done = true } // quitting keeps the recovery file for the next editor
}

// save writes the file, but asks first if that would make the site invalid. Once the file is written, it calls then,
// which may be nil.
func (e *editor) save(then func()) {
	e.assessNow()
	if !e.draft.DiffersFromFile() || !e.isPartOfSite() || e.assessment.valid {
		e.writeFile(then)
		return
	}
	const warning = "With these changes the site would not be valid, and could not be deployed until it is fixed."
	e.ask("The site uses this "+e.Kind.Noun(), []string{warning},
		e.saveCopyEntry(then),
		entry{key: "s", label: "Save it anyway", run: func() { e.writeFile(then) }},
		keepEditingEntry(),
	)
}

// isPartOfSite reports whether the file is a published contract, or the site's farm, layout or house model.
func (e *editor) isPartOfSite() bool {
	if e.assessment.published() {
		return true
	}
	if e.Site == "" || e.assessment.siteErr != nil {
		return false
	}
	site := model.SiteFiles(e.Site)
	files := []string{site.Farm, site.Layout, filepath.Join(e.Site, model.HouseName)}
	return slices.ContainsFunc(files, func(file string) bool { return model.SameFile(file, e.File) })
}

// writeFile writes the draft, and calls then if it is not nil. If the write fails, writeFile asks what to do.
func (e *editor) writeFile(then func()) {
	err := e.file.Save(e.draft.Content())
	if errors.Is(err, store.ErrChanged) {
		e.resolveConflict(then)
		return
	}
	if err != nil {
		reason := e.File + " cannot be written: " + safefile.Cause(err).Error() + "."
		e.ask("Not saved", []string{reason}, keepEditingEntry(), e.saveCopyEntry(then))
		return
	}
	e.draft.MarkSaved()
	e.recovery.Discard()
	e.exitSummary = []string{"saved " + e.File}
	e.notify("Saved " + e.File + ".")
	if then != nil {
		then()
	}
}

// resolveConflict asks what to do about a file that another program has changed.
func (e *editor) resolveConflict(then func()) {
	load := func() {
		if err := e.file.Reload(); err != nil {
			e.showError(err)
			return
		}
		e.draft.Replace(e.file.Content)
		e.draft.MarkSaved()
		e.show("")
	}
	overwrite := func() {
		if err := e.file.Reload(); err != nil {
			e.showError(err)
			return
		}
		e.writeFile(then)
	}
	e.ask(e.File+" has changed on disk", []string{"Something else has written or removed it since it was opened here."},
		e.saveCopyEntry(then),
		entry{key: "l", label: "Load the one on disk", detail: "^Z brings yours back.", run: load},
		entry{key: "o", label: "Overwrite it", detail: "The other changes are lost.", run: overwrite},
		keepEditingEntry(),
	)
}

// saveCopyEntry returns the answer that saves the draft under an unused name and continues with that copy. The
// original file is left alone.
func (e *editor) saveCopyEntry(then func()) entry {
	path := safefile.FreeName(e.File)
	saveCopy := func() {
		e.recovery.Discard()
		e.switchFile(&store.File{Path: path})
		e.assessment = &assessment{}
		e.recoveryContent = nil
		e.writeFile(then)
	}
	detail := "As " + filepath.Base(path) + ", and go on with that."
	return entry{key: "c", label: "Save a copy", detail: detail, run: saveCopy}
}

// switchFile makes the editor save to a different file from now on.
func (e *editor) switchFile(file *store.File) {
	e.File = file.Path
	e.file = file
	e.recovery = file.NewRecovery()
}

// quit ends the session, but asks first if there are unsaved edits.
func (e *editor) quit() {
	exit := func() {
		e.recovery.Discard()
		e.done = true
	}
	if !e.draft.HasUnsavedEdits() {
		exit()
		return
	}
	e.ask("Save before quitting?", []string{e.File + " has changes that are not saved."},
		entry{key: "s", label: "Save and quit", run: func() { e.save(exit) }},
		entry{key: "d", label: "Discard them and quit", run: exit},
		keepEditingEntry(),
	)
}
