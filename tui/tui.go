// Package tui is the guided editor for contracts, farms, layouts, house models and workloads.
//
// It has no form for any one element. internal/draft turns the document model and
// the house model into rows and offers, and this package draws those and takes keys.
// Its findings and figures are those of validate, publish and quote.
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

// Options say what to edit.
type Options struct {
	File string
	// Site is the folder of the site that the document is for, or "".
	Site string
	// Kind is what the document is. If nil, its content or its name says.
	Kind *schema.Model
	// From is the instant from which capacity counts.
	From time.Time
}

// Refusal is the error for documents that the editor cannot work with.
type Refusal struct {
	Report *validator.Report
	advice string
}

func (r *Refusal) Error() string { return r.advice }

// Edit runs the editor on the terminal, and gives some lines on what came of it.
func Edit(o Options) (farewell string, err error) {
	e, err := open(o)
	if err != nil {
		return "", err
	}
	defer e.recovery.Release()
	_, err = tea.NewProgram(e).Run()
	if !e.done && e.draft.Touched() {
		e.farewell = append(e.farewell, "not saved; to recover the changes, run esla edit "+e.File)
	}
	for _, line := range e.farewell {
		farewell += terminal.Printable(line) + "\n"
	}
	return farewell, err
}

func open(o Options) (*editor, error) {
	file, err := store.Open(o.File)
	if err != nil {
		return nil, err
	}
	if len(file.Content) > xmltree.MaxBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB", o.File, xmltree.MaxBytes>>20)
	}
	isNew := strings.TrimSpace(strings.Join(schema.Lines(file.Content), "")) == ""
	read := schema.Read(o.File, file.Content, o.Kind)
	if slices.ContainsFunc(read.Faults, func(f schema.Fault) bool { return f.Rule == schema.RuleVersion }) {
		return nil, refuse(o.File, o.From, "the editor would lose what it does not know of this format")
	}
	o.Kind = read.Model
	if o.Kind == nil {
		o.Kind = kindByName(o.File)
	}
	e := &editor{Options: o, file: file, cache: &model.Cache{}, width: 80, height: 24, input: newInput()}
	setting := draft.Setting{Model: o.Kind, Now: o.From, Lookup: e.lookup}
	if o.Kind == schema.Contract && o.Site != "" {
		setting.House, err = readHouse(model.SiteFiles(o.Site).HouseFile(), o.From)
		if err != nil {
			return nil, err
		}
	}
	e.guided = isNew
	if isNew {
		e.draft = draft.New(setting)
	} else {
		e.draft = draft.Open(setting, file.Content)
	}
	e.begin()
	return e, nil
}

func kindByName(file string) *schema.Model {
	if kind, err := schema.ModelNamed(strings.TrimSuffix(strings.ToLower(filepath.Base(file)), ".xml")); err == nil {
		return kind
	}
	return schema.Contract
}

func readHouse(file string, from time.Time) (*house.Model, error) {
	if file == "" {
		return nil, nil
	}
	if err := refuse(file, from, "the house model has faults; mend them with esla edit "+file); err != nil {
		return nil, err
	}
	content, err := schema.ReadFile(file)
	doc := schema.Read(file, content, schema.House)
	if err != nil || doc.Root == nil {
		return nil, errors.Join(fmt.Errorf("%s cannot be read as a house model", file), err)
	}
	rules, _ := house.Read(doc.Root)
	return rules, nil
}

// refuse gives a Refusal if a document is not valid by itself.
func refuse(file string, from time.Time, advice string) error {
	report, err := validator.ValidateAll([]model.Files{{Others: []string{file}}}, from)
	if err != nil || report.Valid() {
		return err
	}
	return &Refusal{report, advice}
}
