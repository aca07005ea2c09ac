// Package validator checks the documents of a site, each alone and all
// together, and reports what it finds.
//
// A rule is one file, named after it, and one line in the list in rules.go.
package validator

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"example.com/esla/internal/base/parallel"
	"example.com/esla/model"
)

// Report is the outcome of a validation.
type Report struct {
	// Strict makes a warning count as an error for Valid and for CI systems.
	Strict   bool
	Findings []Finding
	Capacity []Capacity
	// Alone lists the files of the contracts that were held against no farm.
	Alone []string

	sites [][]string // the documents of each
}

// Valid reports whether the documents are fit to deploy.
func (r *Report) Valid() bool { return !slices.ContainsFunc(r.Findings, r.fails) }

// Oversold lists the limits that are exceeded.
func (r *Report) Oversold() []Capacity {
	return slices.DeleteFunc(slices.Clone(r.Capacity), func(c Capacity) bool { return c.Peak <= c.Limit })
}

// RoomAside gives the report without what it says of capacity.
func (r *Report) RoomAside() *Report {
	rest := *r
	rest.Findings = slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Oversold })
	rest.Capacity = nil
	return &rest
}

func (r *Report) fails(f Finding) bool { return f.Severity == Error || r.Strict }

// level is the severity for a CI system to show, which is what decides its verdict.
func (r *Report) level(f Finding) Severity {
	if r.fails(f) {
		return Error
	}
	return Warning
}

// Validate applies every rule to a site, for all time from the given instant on.
func Validate(site *model.Site, from time.Time) *Report {
	audits, _ := parallel.Map(rules, func(r *rule) (*audit, error) {
		a := &audit{Site: site, from: from.UTC().Truncate(time.Second), rules: rules, rule: r}
		r.check(a)
		return a, nil
	})
	var findings []Finding
	var capacity []Capacity
	for _, a := range audits {
		findings = append(findings, a.findings...)
		capacity = append(capacity, a.capacity...)
	}
	findings = dropSilenced(findings, site.Silences)
	slices.SortStableFunc(findings, byPlace)
	quoteSources(findings, site)
	report := &Report{Findings: findings, Capacity: capacity, sites: [][]string{site.Documents}}
	if site.Files.Farm == "" {
		for _, contract := range site.Contracts {
			report.Alone = append(report.Alone, contract.File)
		}
	}
	return report
}

// ErrNothingToCheck keeps a mistyped path from passing for a valid site.
var ErrNothingToCheck = errors.New("found no site, contract, farm or layout to check")

// ValidateAll loads and validates several sites or lone documents, and gives
// one report in which each finding stands once.
func ValidateAll(sites []model.Files, from time.Time) (*Report, error) {
	reports, errs := parallel.Map(sites, func(files model.Files) (*Report, error) {
		site, err := model.Load(files)
		if err != nil {
			return nil, err
		}
		found := slices.ContainsFunc(site.Documents, func(file string) bool { return file != files.Farm && file != site.Files.House })
		if files.Searched && files.Farm != "" && files.Layout == "" && !found {
			return nil, ErrNothingToCheck // the search found nothing to hold against the farm
		}
		return Validate(site, from), nil
	})
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	if all := merge(reports); len(all.sites) > 0 {
		return all, nil
	}
	return nil, ErrNothingToCheck
}

// merge leaves out a lone document that was also checked within a site.
func merge(reports []*Report) *Report {
	inSite := map[string]bool{}
	for _, report := range reports {
		if documents := report.sites[0]; len(documents) > 1 {
			for _, file := range documents {
				inSite[file] = true
			}
		}
	}
	all := &Report{}
	for _, report := range reports {
		if documents := report.sites[0]; len(documents) == 0 || len(documents) == 1 && inSite[documents[0]] {
			continue
		}
		all.Findings = append(all.Findings, report.Findings...)
		all.Capacity = append(all.Capacity, report.Capacity...)
		all.Alone = append(all.Alone, report.Alone...)
		all.sites = append(all.sites, report.sites...)
	}
	slices.SortStableFunc(all.Findings, byPlace)
	all.Findings = slices.CompactFunc(all.Findings, func(a, b Finding) bool {
		return byPlace(a, b) == 0 && slices.Equal(a.Details, b.Details)
	})
	return all
}

func byPlace(a, b Finding) int {
	return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Message, b.Message))
}
