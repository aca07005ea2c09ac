// Package validator checks the documents of a site, each alone and all together, and reports what it finds. Its main
// job is to find any instant at which the contracts' guarantees add up to more than the farm, a dispatcher or a pool
// has. [Validate] returns a [Report], which a [Format] writes as text or for a CI system.
//
// A rule is one file, named after the rule, and one line in the list in rules.go.
package validator

import (
	"cmp"
	"errors"
	"slices"
	"sync"
	"time"

	"example.com/esla/internal/base/parallel"
	"example.com/esla/model"
)

// Report is the outcome of a validation.
type Report struct {
	// Strict makes a warning count as an error, in Valid and in the formats for CI systems.
	Strict   bool
	Findings []Finding
	// Capacity has the peak of each limit that was checked, whether or not it is exceeded.
	Capacity []Capacity
	// Alone lists the files of the contracts that were checked without a farm.
	Alone []string

	sites [][]string // the files of each site that was checked
}

// Valid reports whether the documents are fit to deploy.
func (r *Report) Valid() bool { return !slices.ContainsFunc(r.Findings, r.fails) }

// Oversold returns the limits that are exceeded.
func (r *Report) Oversold() []Capacity {
	return slices.DeleteFunc(slices.Clone(r.Capacity), func(c Capacity) bool { return c.Peak <= c.Limit })
}

// RoomAside returns a copy of the report without its capacity figures, and without the findings about overselling.
func (r *Report) RoomAside() *Report {
	rest := *r
	rest.Findings = slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Oversold })
	rest.Capacity = nil
	return &rest
}

func (r *Report) fails(f Finding) bool { return f.Severity == Error || r.Strict }

// level returns the severity that a CI system should show. CI systems pass or fail a build by it, so in a strict
// report a warning becomes an error.
func (r *Report) level(f Finding) Severity {
	if r.fails(f) {
		return Error
	}
	return Warning
}

// Validate applies every rule to a site, for all time from the given instant on.
func Validate(site *model.Site, from time.Time) *Report {
	common := audit{Site: site, from: from.UTC().Truncate(time.Second), rules: rules}
	common.responseMisses = sync.OnceValue(func() []responseMiss { return findResponseMisses(&common) })
	audits, _ := parallel.Map(rules, func(r *rule) (*audit, error) {
		a := common
		a.rule = r
		r.check(&a)
		return &a, nil
	})
	var findings []Finding
	var capacity []Capacity
	for _, a := range audits {
		findings = append(findings, a.findings...)
		capacity = append(capacity, a.capacity...)
	}
	findings = dropSilenced(findings, site.Silences)
	slices.SortStableFunc(findings, compareFindings)
	quoteSources(findings, site)
	report := &Report{Findings: findings, Capacity: capacity, sites: [][]string{site.Documents}}
	if site.Files.Farm == "" {
		for _, contract := range site.Contracts {
			report.Alone = append(report.Alone, contract.File)
		}
	}
	return report
}

// ErrNothingToCheck is returned when no document is found, so that a mistyped path does not pass for a valid site.
var ErrNothingToCheck = errors.New("found no site, contract, farm or layout to check")

// ValidateAll loads and validates several sites or lone documents, and returns one report with no duplicate findings.
func ValidateAll(sites []model.Files, from time.Time) (*Report, error) {
	reports, errs := parallel.Map(sites, func(files model.Files) (*Report, error) {
		site, err := model.Load(files)
		if err != nil {
			return nil, err
		}
		foundOthers := slices.ContainsFunc(site.Documents, func(file string) bool {
			return file != files.Farm && file != site.Files.House
		})
		if files.Searched && files.Farm != "" && files.Layout == "" && !foundOthers {
			return nil, ErrNothingToCheck // the search found nothing to check against the farm
		}
		return Validate(site, from), nil
	})
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	all := merge(reports)
	if len(all.sites) == 0 {
		return nil, ErrNothingToCheck
	}
	return all, nil
}

// merge combines reports on one site each. It leaves out the report on a lone document that was also checked as part
// of a site.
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
		documents := report.sites[0]
		if len(documents) == 0 || len(documents) == 1 && inSite[documents[0]] {
			continue
		}
		all.Findings = append(all.Findings, report.Findings...)
		all.Capacity = append(all.Capacity, report.Capacity...)
		all.Alone = append(all.Alone, report.Alone...)
		all.sites = append(all.sites, report.sites...)
	}
	slices.SortStableFunc(all.Findings, compareFindings)
	all.Findings = slices.CompactFunc(all.Findings, func(a, b Finding) bool {
		return compareFindings(a, b) == 0 && slices.Equal(a.Details, b.Details)
	})
	return all
}

// compareFindings orders findings by position, then by rule and message.
func compareFindings(a, b Finding) int {
	return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Message, b.Message))
}
