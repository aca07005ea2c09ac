// Package tui is the guided terminal editor for contracts, farms, layouts, house models and workloads.
//
// No form is written by hand. Package internal/draft derives rows and actions from the document model and the house
// model, and this package draws them and handles keys. The findings and figures on screen come from the same code as
// those of the validate, publish and quote commands.
package tui

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
	"example.com/esla/tui/internal/store"
	"example.com/esla/validator"
)

// Options says which document to edit.
type Options struct {
	// File is the document's path. The file need not exist, but its folder must.
	File string
	// Site is the folder of the site that the document belongs to, or "" to edit the document alone.
	Site string
	// Kind is the kind of document. If it is nil, the file's content decides, or else the file's name.
	Kind *schema.Model
	// From is the time from which capacity and prices are computed.
	From time.Time
}

// Refusal is the error that Edit returns when it cannot safely open a document: the document's format is too new, or
// the site's house model is invalid.
type Refusal struct {
	// Report has the findings that caused the refusal.
	Report *validator.Report
	reason string
}

func (r *Refusal) Error() string { return r.reason }

// Edit runs the editor on the terminal until the user quits. It returns lines for the caller to print, which say what
// was saved or published.
func Edit(o Options) (summary string, err error) {
	e, err := newEditor(o)
	if err != nil {
		return "", err
	}
	defer e.recovery.Release()
	_, err = tea.NewProgram(e).Run()
	if !e.done && e.draft.HasUnsavedEdits() {
		e.exitSummary = append(e.exitSummary, "not saved; to recover the changes, run esla edit "+e.File)
	}
	for _, line := range e.exitSummary {
		summary += terminal.Printable(line) + "\n"
	}
	return summary, err
}

// newEditor opens the document, and returns an editor that is ready to draw its first screen.
func newEditor(o Options) (*editor, error) {
	file, err := store.Open(o.File)
	if err != nil {
		return nil, err
	}
	if len(file.Content) > xmltree.MaxBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB", o.File, xmltree.MaxBytes>>20)
	}
	doc := schema.Read(o.File, file.Content, o.Kind)
	if slices.ContainsFunc(doc.Faults, func(f schema.Fault) bool { return f.Rule == schema.RuleVersion }) {
		return nil, refuseIfInvalid(o.File, o.From, "the editor would lose what it does not know of this format")
	}
	o.Kind = doc.Model
	if o.Kind == nil {
		o.Kind = kindByName(o.File)
	}
	e := &editor{Options: o, file: file, cache: &model.Cache{}, width: 80, height: 24, input: newInput()}
	draftOptions := draft.Options{Model: o.Kind, Now: o.From, Lookup: e.lookup}
	if o.Kind == schema.Contract && o.Site != "" {
		draftOptions.House, err = readHouse(model.SiteFiles(o.Site).HouseFile(), o.From)
		if err != nil {
			return nil, err
		}
	}
	if isBlank(file.Content) {
		e.draft = draft.New(draftOptions)
		e.guided = true
	} else {
		e.draft = draft.Open(draftOptions, file.Content)
	}
	e.showFirstScreen()
	return e, nil
}

func isBlank(content []byte) bool {
	return strings.TrimSpace(strings.Join(schema.Lines(content), "")) == ""
}

// kindByName guesses a document's kind from a file name such as farm.xml. Any other name means a contract.
func kindByName(file string) *schema.Model {
	name := strings.TrimSuffix(strings.ToLower(filepath.Base(file)), ".xml")
	if kind, err := schema.ModelNamed(name); err == nil {
		return kind
	}
	return schema.Contract
}

// readHouse reads and validates a house model. It returns nil if file is "".
func readHouse(file string, from time.Time) (*house.Model, error) {
	if file == "" {
		return nil, nil
	}
	if err := refuseIfInvalid(file, from, "the house model has faults; fix them with esla edit "+file); err != nil {
		return nil, err
	}
	content, err := schema.ReadFile(file)
	doc := schema.Read(file, content, schema.House)
	if err != nil || doc.Root == nil {
		return nil, errors.Join(fmt.Errorf("%s cannot be read as a house model", file), err)
	}
	rules, _ := house.Read(doc.Root) // the file has just been validated
	return rules, nil
}

// refuseIfInvalid validates a document alone, and returns a Refusal with the given reason if it is invalid.
func refuseIfInvalid(file string, from time.Time, reason string) error {
	report, err := validator.ValidateAll([]model.Files{{Others: []string{file}}}, from)
	if err != nil {
		return err
	}
	if report.Valid() {
		return nil
	}
	return &Refusal{Report: report, reason: reason}
}
