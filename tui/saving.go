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

// keepWork brings the recovery file up to date.
func (e *editor) keepWork() {
	content := e.draft.Content()
	if e.done || bytes.Equal(content, e.kept) {
		return
	}
	e.kept = content
	if !e.draft.Touched() {
		e.recovery.Discard()
	} else if err := e.recovery.Keep(e.file, content); err != nil {
		e.complain(fmt.Errorf("no copy can be kept for recovery: %w", safefile.Cause(err)))
	}
}

func (e *editor) offerRecovery(work *store.Work) {
	text := []string{"An editor ended on " + work.At.Local().Format("Mon 2 Jan at 15:04") + " without saving its changes to " + e.File + "."}
	if work.Stale(e.file) {
		text = append(text, "The file has changed since then, and the recovered version does not have those changes.")
	}
	e.ask("Recover unsaved work?", text,
		entry{key: "r", label: "Recover it", note: "The file stays as it is until you save.", run: func() {
			e.draft.Replace(work.Content)
			e.show("")
			e.notify("Recovered. ^S saves it.")
		}},
		entry{key: "d", label: "Discard it", run: e.recovery.Discard},
	).cancel = func() { e.done = true } // and so leave the choice for another time
}

// save writes the file, asking first if that could do harm, and then goes on.
func (e *editor) save(then func()) {
	e.assessNow()
	if !e.draft.Unsaved() || !e.inUse() || e.assessment.valid {
		e.write(then)
		return
	}
	e.ask("The site uses this "+e.Kind.Noun(), []string{"With these changes the site would not be valid, and could not be deployed until it is mended."},
		e.saveCopy(then),
		entry{key: "s", label: "Save it anyway", run: func() { e.write(then) }},
		entry{key: "k", label: "Keep editing", run: func() {}},
	)
}

// inUse reports whether saving changes the site itself.
func (e *editor) inUse() bool {
	own := model.SiteFiles(e.Site)
	return e.assessment.published() || e.Site != "" && e.assessment.trouble == nil && slices.ContainsFunc(
		[]string{own.Farm, own.Layout, filepath.Join(e.Site, model.HouseName)}, func(file string) bool { return model.SameFile(file, e.File) })
}

func (e *editor) write(then func()) {
	switch err := e.file.Save(e.draft.Content()); {
	case errors.Is(err, store.ErrChanged):
		e.resolveConflict(then)
	case err != nil:
		e.ask("Not saved", []string{e.File + " cannot be written: " + safefile.Cause(err).Error() + "."}, entry{key: "k", label: "Keep editing", run: func() {}}, e.saveCopy(then))
	default:
		e.draft.MarkSaved()
		e.recovery.Discard()
		e.farewell = []string{"saved " + e.File}
		e.notify("Saved " + e.File + ".")
		if then != nil {
			then()
		}
	}
}

func (e *editor) resolveConflict(then func()) {
	reloaded := func(next func()) func() {
		return func() {
			if err := e.file.Reload(); err != nil {
				e.complain(err)
			} else {
				next()
			}
		}
	}
	e.ask(e.File+" has changed on disk", []string{"Something else has written or removed it since it was opened here."},
		e.saveCopy(then),
		entry{key: "l", label: "Load the one on disk", note: "^Z brings yours back.", run: reloaded(func() {
			e.draft.Replace(e.file.Content)
			e.draft.MarkSaved()
			e.show("")
		})},
		entry{key: "o", label: "Overwrite it", note: "The other changes are lost.", run: reloaded(func() { e.write(then) })},
		entry{key: "k", label: "Keep editing", run: func() {}},
	)
}

// saveCopy is the choice to go on under a free name, and leave the file alone.
func (e *editor) saveCopy(then func()) entry {
	path := safefile.FreeName(e.File)
	return entry{key: "c", label: "Save a copy", note: "As " + filepath.Base(path) + ", and go on with that.", run: func() {
		e.recovery.Discard()
		e.File = path
		e.file = &store.File{Path: path}
		e.assessment = &assessment{}
		e.recovery = e.file.NewRecovery()
		e.kept = nil
		e.write(then)
	}}
}

func (e *editor) quit() {
	leave := func() {
		e.recovery.Discard()
		e.done = true
	}
	if !e.draft.Touched() {
		leave()
		return
	}
	e.ask("Save before quitting?", []string{e.File + " has changes that are not saved."},
		entry{key: "s", label: "Save and quit", run: func() { e.save(leave) }},
		entry{key: "d", label: "Discard them and quit", run: leave},
		entry{key: "k", label: "Keep editing", run: func() {}},
	)
}
