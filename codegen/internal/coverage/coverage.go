// Package coverage reports, clause by clause, what a target does with a site's contracts.
//
// Each target has a table, its clauses.part, that gives a verdict on each clause. The clauses to report
// come from the site and not from the table. So a clause that the table leaves out is still reported, as
// one that the target cannot express or, if it asks nothing of a target, as one that the target ignores.
package coverage

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/internal/base/spelling"
)

// The verdicts, from best to worst.
const (
	Enforces     = "enforces"
	States       = "states"
	Approximates = "approximates"
	// Ignores is for a setting that is not a promise, and that another program handles.
	Ignores = "ignores"
	Cannot  = "cannot"
)

var verdicts = []string{Enforces, States, Approximates, Ignores, Cannot}

// Finding is a target's verdict on one clause of some services.
type Finding struct {
	Clause, Verdict, Note string
	Services              []*view.Service
}

// Table is a target's parsed clauses.part. For each clause of each service, the first row that matches decides.
type Table []row

// row gives one verdict on some clauses, for the services that meet all its conditions.
type row struct {
	// clauses holds names of clauses, or "*" for every one of serviceClauses.
	clauses       []string
	conditions    []func(subject) bool
	verdict, note string
}

// inexpressible is the verdict on a clause that a table does not cover.
var inexpressible = &row{verdict: Cannot, note: "The target has nothing like it."}

func (r row) covers(clause property) bool {
	return r.clauses[0] == "*" && clause.unnamed == nil || slices.Contains(r.clauses, clause.name)
}

func (r row) appliesTo(s subject) bool {
	for _, holds := range r.conditions {
		if !holds(s) {
			return false
		}
	}
	return true
}

// rowPattern captures a row's clauses, conditions, verdict and note.
var rowPattern = regexp.MustCompile(`^([\w*, -]+?)(?:\s+if\s+([\w !-]+))?:\s*(\w+)(?:\s*[.:]?\s+(.*))?$`)

// Parse reads a table whose lines have the form "clause, clause if condition !condition: verdict. A note".
// It skips blank lines, and lines that start with "#".
func Parse(text string) (Table, error) {
	var table Table
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		r, err := parseRow(line)
		if err != nil {
			return nil, fmt.Errorf("%q: %w", line, err)
		}
		table = append(table, r)
	}
	return table, nil
}

func parseRow(line string) (row, error) {
	match := rowPattern.FindStringSubmatch(line)
	if match == nil || !slices.Contains(verdicts, match[3]) {
		choices := spelling.Join(verdicts, "or")
		return row{}, fmt.Errorf(`write a row like "hosts if http: VERDICT. A note", with %s`, choices)
	}
	r := row{clauses: strings.Fields(strings.ReplaceAll(match[1], ",", " ")), verdict: match[3], note: match[4]}
	for _, name := range r.clauses {
		if name == "*" {
			continue
		}
		if _, err := findProperty("clause", name, clauses); err != nil {
			return row{}, err
		}
	}
	for word := range strings.FieldsSeq(match[2]) {
		name, negated := strings.CutPrefix(word, "!")
		condition, err := findProperty("condition", name, slices.Concat(conditions, clauses))
		if err != nil {
			return row{}, err
		}
		if negated {
			condition.holds = not(condition.holds)
		}
		r.conditions = append(r.conditions, condition.holds)
	}
	return r, nil
}

// findProperty returns the named property. noun is what the error calls a property that is not there.
func findProperty(noun, name string, among []property) (property, error) {
	var names []string
	for _, p := range among {
		if p.name == name {
			return p, nil
		}
		names = append(names, p.name)
	}
	if suggestion, ok := spelling.Nearest(name, names); ok {
		return property{}, fmt.Errorf("there is no %s %s; did you mean %s?", noun, name, suggestion)
	}
	return property{}, fmt.Errorf("there is no %s %s; esla templates reference lists them", noun, name)
}

// Judge returns the table's verdict on every clause of every service in the farm, best verdicts first.
func (t Table) Judge(farm *view.Farm) []Finding {
	subjects := subjectsOf(farm)
	var findings []Finding
	for _, clause := range clauses {
		findings = append(findings, t.judgeClause(clause, subjects)...)
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return slices.Index(verdicts, a.Verdict) - slices.Index(verdicts, b.Verdict)
	})
	return findings
}

// judgeClause returns a finding for each row that decides the clause for some service.
func (t Table) judgeClause(clause property, subjects []subject) []Finding {
	rows := slices.DeleteFunc(slices.Clone(t), func(r row) bool { return !r.covers(clause) })
	rows = append(rows, *cmp.Or(clause.unnamed, inexpressible))
	findings := make([]Finding, len(rows))
	for i, r := range rows {
		findings[i] = Finding{Clause: clause.name, Verdict: r.verdict, Note: r.note}
	}
	for _, s := range subjects {
		if clause.holds(s) {
			i := slices.IndexFunc(rows, func(r row) bool { return r.appliesTo(s) })
			findings[i].Services = append(findings[i].Services, s.Service)
		}
	}
	return slices.DeleteFunc(findings, func(f Finding) bool { return f.Services == nil })
}

func subjectsOf(farm *view.Farm) []subject {
	pools := map[string]*view.Pool{}
	for _, pool := range farm.Pools {
		pools[pool.Name] = pool
	}
	var subjects []subject
	priorities := map[int]bool{} // all the subjects share this set
	for _, contract := range farm.Contracts {
		for _, service := range contract.Services {
			s := subject{
				Service:    service,
				contract:   contract,
				pool:       pools[service.Pool],
				farm:       farm,
				priorities: priorities,
			}
			subjects = append(subjects, s)
			if hasAddress(s) {
				priorities[service.Priority] = true
			}
		}
	}
	return subjects
}

// Reference returns Markdown tables of the clauses and of the conditions.
func Reference() string {
	return referenceTable("Clause", serviceClauses) +
		"\n`*` does not stand for these clauses. A target cannot express them, unless a line names them:\n" +
		referenceTable("Clause", meteredClauses) +
		"\nNor does it stand for these. A target ignores them, unless a line names them:\n" +
		referenceTable("Clause", paperClauses) + referenceTable("Condition", conditions)
}

func referenceTable(heading string, properties []property) string {
	var out strings.Builder
	fmt.Fprintf(&out, "\n| %s | Applies to a service that |\n|---|---|\n", heading)
	for _, p := range properties {
		fmt.Fprintf(&out, "| `%s` | %s |\n", p.name, p.description)
	}
	return out.String()
}
