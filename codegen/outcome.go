package codegen

import (
	"fmt"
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

// Outcome is the result of Generate.
type Outcome struct {
	// Refused means that nothing was written, because the site is not valid or, under Request.Strict,
	// because a clause would be dropped.
	Refused bool            `json:"refused"`
	Targets []TargetOutcome `json:"targets"`
	// Report holds the validator's findings.
	Report *validator.Report `json:"report"`

	// out and checked are the request's Out and Check.
	out     string
	checked bool
}

// TargetOutcome is one target's part of an Outcome.
type TargetOutcome struct {
	Name string `json:"name"`
	// Files lists the target's files, by their paths within the output folder.
	Files []string `json:"files"`
	// Static means that the files hold only the levels in force at Request.At.
	Static bool `json:"static"`
	// Expires is when the first static file goes out of date, or zero if none does.
	Expires time.Time `json:"expires,omitzero"`
	// Clauses has the target's verdict on every clause in the site, best verdicts first.
	Clauses []Clause `json:"clauses"`
	// Stale has a unified diff for each file that differs from the one on disk. It is set only under Request.Check.
	Stale []string `json:"stale,omitempty"`
}

// Clause says what a target does with one kind of clause in some services.
type Clause struct {
	Name string `json:"clause"`
	// Verdict is "enforces", "states", "approximates", "ignores" or "cannot".
	Verdict string `json:"verdict"`
	// Note explains the verdict.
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
		clauses = append(clauses, Clause{Name: f.Clause, Verdict: f.Verdict, Note: f.Note, Services: ids})
	}
	return clauses
}

// dropsClause reports whether some target cannot express a clause that no other target enforces or approximates.
func (o *Outcome) dropsClause() bool {
	type serviceClause struct {
		service config.ServiceID
		clause  string
	}
	var inexpressible []serviceClause
	enforced := map[serviceClause]bool{}
	for _, t := range o.Targets {
		for _, c := range t.Clauses {
			for _, service := range c.Services {
				key := serviceClause{service: service, clause: c.Name}
				switch c.Verdict {
				case coverage.Cannot:
					inexpressible = append(inexpressible, key)
				case coverage.Enforces, coverage.Approximates:
					enforced[key] = true
				}
			}
		}
	}
	return slices.ContainsFunc(inexpressible, func(key serviceClause) bool { return !enforced[key] })
}

// OK reports whether the run succeeded: it was not refused, and a check found no stale file.
func (o *Outcome) OK() bool {
	return !o.Refused && !slices.ContainsFunc(o.Targets, func(t TargetOutcome) bool { return t.Stale != nil })
}

// findStale compares each target's output with the files on disk, and records the differences in Stale.
func (o *Outcome) findStale(outputs []output) error {
	for i, output := range outputs {
		changes, err := safefile.CompareSet(o.out, output.target.manifest(), output.files)
		if err != nil {
			return err
		}
		for _, change := range changes {
			name := filepath.Join(o.out, change.Name)
			unified := diff.Diff(name, change.Old, name+" (generated now)", change.New)
			o.Targets[i].Stale = append(o.Targets[i].Stale, string(unified))
		}
	}
	return nil
}

// String returns each target's clauses and files, as esla generate prints them after the validator's report.
func (o *Outcome) String() string {
	var lines []string
	for _, t := range o.Targets {
		lines = append(lines, t.clauseLines()...)
		lines = append(lines, o.fileLines(t)...)
	}
	if o.Refused && o.Report.Valid() {
		lines = append(lines, "",
			"nothing was written: --strict allows no clause that a target cannot express, unless another keeps it")
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(terminal.Printable(line) + "\n")
	}
	return text.String()
}

// clauseLines lists the target's clauses, under a heading for each verdict.
func (t *TargetOutcome) clauseLines() []string {
	var lines []string
	for i, c := range t.Clauses {
		if i == 0 || c.Verdict != t.Clauses[i-1].Verdict {
			lines = append(lines, "", t.Name+" "+strings.Replace(c.Verdict, coverage.Cannot, "cannot express", 1))
		}
		line := fmt.Sprintf("  %-22s %s", c.Name, c.Services[0])
		if others := len(c.Services) - 1; others > 0 {
			line += fmt.Sprintf(", and %d more", others)
		}
		lines = append(lines, line)
		// Consecutive clauses with the same note print it once, after the last of them.
		nextHasSameNote := i+1 < len(t.Clauses) && t.Clauses[i+1].Note == c.Note
		if c.Note != "" && !nextHasSameNote {
			lines = append(lines, "      "+c.Note)
		}
	}
	return append(lines, "")
}

// fileLines says what was written or checked for a target, and when its files go out of date.
func (o *Outcome) fileLines(t TargetOutcome) []string {
	const maxListed = 20
	var lines []string
	switch {
	case o.Refused:
		return nil
	case t.Stale != nil:
		summary := t.Name + " is stale in " + spelling.Count(len(t.Stale), "file")
		return strings.Split(strings.Join(t.Stale, "")+summary, "\n")
	case o.checked:
		lines = []string{t.Name + " is up to date"}
	case len(t.Files) > maxListed || len(t.Files) == 0:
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
