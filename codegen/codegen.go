// Package codegen turns a site into the files of some targets, each of which is a
// folder of templates.
package codegen

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/esla/codegen/internal/coverage"
	"example.com/esla/codegen/internal/funcs"
	"example.com/esla/codegen/internal/view"
	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
	"example.com/esla/validator"
)

// Enforcer is the target whose files the bundled enforcer reads.
const Enforcer = "enforcer"

// Request says what to generate.
type Request struct {
	// Site and Out are folders.
	Site, Out string
	// At is the instant from which the site must be valid, and whose levels a
	// static file holds.
	At time.Time
	// Targets defaults to those in Templates or, with none, to the Enforcer.
	Targets []string
	// Templates is a folder of targets to lay over the built-in ones.
	Templates string
	// ValueFiles are YAML or JSON, and Settings are each KEY=VALUE. The later wins.
	ValueFiles, Settings []string
	// Strict refuses a warning, and a clause that a target cannot express and no other keeps.
	Strict bool
	// Check compares the files with those in Out, and writes nothing.
	Check bool
}

// Generate validates a site and, unless it is refused, writes the targets' files.
// A target's files replace its last ones all together or not at all, and no other
// file is touched.
func Generate(r Request) (*Outcome, error) {
	targets, err := r.loadTargets()
	if err != nil {
		return nil, err
	}
	site, report, err := r.validate()
	if err != nil || !report.Valid() {
		return &Outcome{Report: report, Refused: true}, err
	}
	outcome := &Outcome{Report: report, out: r.Out, checked: r.Check}
	j := newJob(site, r.At)
	sets := make([][]safefile.File, len(targets))
	for i, t := range targets {
		result, files, err := t.render(j)
		if err != nil {
			return nil, err
		}
		sets[i] = files
		outcome.Targets = append(outcome.Targets, result)
	}
	outcome.Refused = r.Strict && outcome.dropsAClause()
	if err := distinct(targets, sets); err != nil || outcome.Refused {
		return outcome, err
	}
	for i, t := range targets {
		if r.Check {
			outcome.Targets[i].Stale, err = differences(r.Out, t.manifest(), sets[i])
		} else if i > 0 { // before the first is written
			err = safefile.CheckSet(r.Out, t.manifest(), sets[i])
		}
		if err != nil {
			return nil, err
		}
	}
	for i := 0; i < len(targets) && !r.Check && err == nil; i++ {
		err = safefile.ReplaceSet(r.Out, targets[i].manifest(), sets[i])
	}
	if err != nil {
		return nil, err
	}
	return outcome, nil
}

func (r Request) validate() (*model.Site, *validator.Report, error) {
	site, err := model.LoadSite(r.Site)
	if err != nil {
		return nil, nil, err
	}
	report := validator.Validate(site, r.At)
	report.Strict = r.Strict
	return site, report, nil
}

func distinct(targets []*target, sets [][]safefile.File) error {
	writers := map[string]string{}
	for i, files := range sets {
		for _, file := range files {
			if other, taken := writers[file.Name]; taken {
				return fmt.Errorf("the targets %s and %s both write %s: rename one of the templates", other, targets[i].name, file.Name)
			}
			writers[file.Name] = targets[i].name
		}
	}
	return nil
}

// Data gives, as JSON, what the templates of the first target would see: for the
// farm or, if named, for a dispatcher, a contract, or a contract's service. It
// gives nil for a site that is not valid.
func Data(r Request, dispatcher, contract, service string) ([]byte, *validator.Report, error) {
	targets, err := r.loadTargets()
	if err != nil {
		return nil, nil, err
	}
	site, report, err := r.validate()
	if err != nil || !report.Valid() {
		return nil, report, err
	}
	j := newJob(site, r.At)
	_, base, err := targets[0].begin(j)
	if err != nil {
		return nil, nil, err
	}
	for _, level := range slices.Concat([]string{""}, scopeFolders) {
		for _, s := range j.scopes(base, level) {
			if names(s.Scope) == [3]string{dispatcher, contract, service} {
				return s.JSON(), report, nil
			}
		}
	}
	return nil, nil, errors.New("the site has no such dispatcher, contract or service; name a dispatcher, a contract, or a contract and its service")
}

func names(s *view.Scope) (names [3]string) {
	if s.Dispatcher != nil {
		names[0] = s.Dispatcher.Name
	}
	if s.Contract != nil {
		names[1] = s.Contract.Name
	}
	if s.Service != nil {
		names[2] = s.Service.Name
	}
	return names
}

// Reference describes what templates see and may call, in Markdown.
func Reference() string {
	return "# Template reference\n\n<!-- Written by `esla templates reference`. -->\n\n" +
		"[Your own templates](../templates.md) says how these are used. A field that may be absent is false to `if` and `with`, and a maximum of 0 is true.\n\n" +
		"## Data\n" + view.Reference() + "\n## Functions\n\n" + funcs.Reference() + "\n## Clauses\n" + coverage.Reference()
}
