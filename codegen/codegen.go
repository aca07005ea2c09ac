// Package codegen generates configuration files from a site's contracts.
//
// A target is a folder of text/template files for one program, such as the enforcer, HAProxy or Prometheus.
// [Generate] validates a site, runs the templates of some targets, and reports what each target does with
// each clause. [Plan] returns the enforcer's configuration without writing any file.
package codegen

import (
	"fmt"
	"time"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
	"example.com/esla/validator"
)

// Enforcer is the name of the target whose files the bundled enforcer reads.
const Enforcer = "enforcer"

// Request says what to generate.
type Request struct {
	// Site is the folder of the site's documents, and Out is the folder to write to.
	Site, Out string
	// At is the instant from which the site must be valid. A static file holds the levels in force at At.
	At time.Time
	// Targets names the targets. It defaults to those in Templates or, without Templates, to the Enforcer.
	Targets []string
	// Templates is a folder of the caller's own targets. Its files override built-in files of the same name.
	Templates string
	// ValueFiles names YAML or JSON files of values for the templates, and each of Settings is KEY=VALUE.
	// Settings override files, and a later entry overrides an earlier one.
	ValueFiles, Settings []string
	// Strict refuses a site that has a warning, or a clause that one target cannot express and no other
	// target enforces or approximates.
	Strict bool
	// Check compares the generated files with those in Out, and writes nothing.
	Check bool
}

// Generate validates a site and, unless the site is refused, writes the targets' files. A target's files
// replace its previous files all together or not at all, and no other file is touched.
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
	data := newSiteData(site, r.At)
	outputs := make([]output, len(targets))
	for i, t := range targets {
		result, files, err := t.render(data)
		if err != nil {
			return nil, err
		}
		outputs[i] = output{target: t, files: files}
		outcome.Targets = append(outcome.Targets, result)
	}
	outcome.Refused = r.Strict && outcome.dropsClause()
	if err := checkNoOverlap(outputs); err != nil {
		return outcome, err
	}
	if outcome.Refused {
		return outcome, nil
	}
	if r.Check {
		err = outcome.findStale(outputs)
	} else {
		err = writeOutputs(r.Out, outputs)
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

// output holds the files that one target has rendered.
type output struct {
	target *target
	files  []safefile.File
}

// checkNoOverlap returns an error if two targets would write the same file.
func checkNoOverlap(outputs []output) error {
	writers := map[string]string{}
	for _, o := range outputs {
		for _, file := range o.files {
			if other, taken := writers[file.Name]; taken {
				return fmt.Errorf("the targets %s and %s both write %s: rename one of the templates",
					other, o.target.name, file.Name)
			}
			writers[file.Name] = o.target.name
		}
	}
	return nil
}

// writeOutputs replaces each target's files in a folder. It writes nothing if any target's files would be refused.
func writeOutputs(folder string, outputs []output) error {
	for i, o := range outputs {
		if i == 0 { // ReplaceSet checks the first set itself, before anything is written
			continue
		}
		if err := safefile.CheckSet(folder, o.target.manifest(), o.files); err != nil {
			return err
		}
	}
	for _, o := range outputs {
		if err := safefile.ReplaceSet(folder, o.target.manifest(), o.files); err != nil {
			return err
		}
	}
	return nil
}
