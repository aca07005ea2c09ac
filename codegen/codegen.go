// Package codegen turns a site into a deployment plan, and the plan into files.
package codegen

import (
	"errors"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/parallel"
	"example.com/esla/internal/safefile"
	"example.com/esla/model"
	"example.com/esla/validator"
)

// Outcome is what came of generating.
type Outcome struct {
	Report *validator.Report
	// Plan is nil, and Files empty, if the site is not valid.
	Plan *config.Deployment
	// Files has the names of the files written, within the output folder.
	Files []string
}

// Generate validates the site in one folder from an instant on and, if it is
// valid, writes the targets' files into another. A target's files replace its
// last ones all together or not at all, and no other file is touched.
func Generate(siteFolder string, from time.Time, targetNames []string, out string) (Outcome, error) {
	targets, errs := parallel.Map(slices.Compact(slices.Sorted(slices.Values(targetNames))), loadTarget)
	if err := errors.Join(errs...); err != nil {
		return Outcome{}, err
	}
	site, err := model.LoadSite(siteFolder)
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Report: validator.Validate(site, from)}
	if !outcome.Report.Valid() {
		return outcome, nil
	}
	if outcome.Plan, err = plan(site, from); err != nil {
		return Outcome{}, err
	}
	for _, target := range targets {
		files, err := target.render(outcome.Plan)
		if err == nil {
			err = safefile.ReplaceSet(out, ".esla-"+target.set.Name(), files)
		}
		if err != nil {
			return Outcome{}, err
		}
		for _, file := range files {
			outcome.Files = append(outcome.Files, file.Name)
		}
	}
	return outcome, nil
}
