package codegen

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/diff"

	"example.com/esla/codegen/internal/coverage"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/validator"
)

// Outcome is what came of generating.
type Outcome struct {
	// Refused says that nothing was written, for a finding or, if strict, a clause.
	Refused bool              `json:"refused"`
	Targets []TargetOutcome   `json:"targets"`
	Report  *validator.Report `json:"report"`

	out     string
	checked bool
}

// TargetOutcome is one target's part of an Outcome.
type TargetOutcome struct {
	Name string `json:"name"`
	// Files are named within the output folder.
	Files []string `json:"files"`
	// Static says that the files hold only the levels in force, and Expires is when
	// the first goes out of date, or zero if none does.
	Static  bool      `json:"static"`
	Expires time.Time `json:"expires,omitzero"`
	Clauses []Clause  `json:"clauses"`
	// Stale has a unified diff for each file that a check finds different.
	Stale []string `json:"stale,omitempty"`
}

// Clause is what a target does with one kind of clause in some services.
type Clause struct {
	Name string `json:"clause"`
	// Verdict is "enforces", "states", "approximates", "ignores" or "cannot".
	Verdict  string             `json:"verdict"`
	Note     string             `json:"note,omitempty"`
	Services []config.ServiceID `json:"services"`
}

func clausesOf(findings []coverage.Finding) []Clause {
	clauses := []Clause{}
	for _, f := range findings {
		ids := make([]config.ServiceID, len(f.Services))
		for i, service := range f.Services {
			ids[i] = config.ServiceID{Contract: service.Contract, Service: service.Name}
		}
		clauses = append(clauses, Clause{f.Clause, f.Verdict, f.Note, ids})
	}
	return clauses
}

func (t *TargetOutcome) gaps() []Clause {
	return slices.DeleteFunc(slices.Clone(t.Clauses), func(c Clause) bool { return c.Verdict != coverage.Cannot })
}

// dropsAClause reports whether some target cannot express a clause that no other keeps.
func (o *Outcome) dropsAClause() bool {
	type use struct {
		clause  string
		service config.ServiceID
	}
	dropped := map[use]bool{}
	kept := map[use]bool{}
	for _, t := range o.Targets {
		for _, c := range t.Clauses {
			for _, service := range c.Services {
				switch c.Verdict {
				case coverage.Cannot:
					dropped[use{c.Name, service}] = true
				case coverage.Enforces, coverage.Approximates:
					kept[use{c.Name, service}] = true
				}
			}
		}
	}
	maps.DeleteFunc(dropped, func(u use, _ bool) bool { return kept[u] })
	return len(dropped) > 0
}

// OK is false if the run was refused, or a check found a stale file.
func (o *Outcome) OK() bool {
	return !o.Refused && !slices.ContainsFunc(o.Targets, func(t TargetOutcome) bool { return t.Stale != nil })
}

func differences(folder, manifest string, files []safefile.File) (diffs []string, err error) {
	changes, err := safefile.CompareSet(folder, manifest, files)
	for _, change := range changes {
		name := filepath.Join(folder, change.Name)
		diffs = append(diffs, string(diff.Diff(name, change.Old, name+" (generated now)", change.New)))
	}
	return diffs, err
}

// String gives each target's clauses and files, to follow the report.
func (o *Outcome) String() string {
	var lines []string
	for _, t := range o.Targets {
		lines = slices.Concat(lines, t.account(), o.fate(t))
	}
	if o.Refused && o.Report.Valid() {
		lines = append(lines, "", "nothing was written: --strict allows no clause that a target cannot express, unless another keeps it")
	}
	for i := range lines {
		lines[i] = terminal.Printable(lines[i]) + "\n"
	}
	return strings.Join(lines, "")
}

func (t *TargetOutcome) account() (lines []string) {
	for i, c := range t.Clauses {
		if i == 0 || c.Verdict != t.Clauses[i-1].Verdict {
			lines = append(lines, "", t.Name+" "+strings.Replace(c.Verdict, coverage.Cannot, "cannot express", 1))
		}
		line := fmt.Sprintf("  %-22s %s", c.Name, c.Services[0])
		if others := len(c.Services) - 1; others > 0 {
			line += fmt.Sprintf(", and %d more", others)
		}
		// Clauses in a row that have one reason share it.
		lines = append(lines, line)
		if c.Note != "" && (i == len(t.Clauses)-1 || t.Clauses[i+1].Note != c.Note) {
			lines = append(lines, "      "+c.Note)
		}
	}
	return append(lines, "")
}

func (o *Outcome) fate(t TargetOutcome) (lines []string) {
	const mostListed = 20
	switch {
	case o.Refused:
		return nil
	case t.Stale != nil:
		lines = strings.Split(strings.Join(t.Stale, "")+t.Name+" is stale in "+spelling.Count(len(t.Stale), "file"), "\n")
		return lines
	case o.checked:
		lines = []string{t.Name + " is up to date"}
	case len(t.Files) > mostListed || len(t.Files) == 0:
		lines = []string{fmt.Sprintf("wrote %s for %s in %s", spelling.Count(len(t.Files), "file"), t.Name, o.out)}
	default:
		for _, file := range t.Files {
			lines = append(lines, "wrote "+filepath.Join(o.out, file))
		}
	}
	switch {
	case !t.Static:
		return lines
	case t.Expires.IsZero():
		return append(lines, t.Name+" never goes out of date by the calendar")
	}
	return append(lines, t.Name+" goes out of date at "+t.Expires.Format(time.RFC3339))
}
